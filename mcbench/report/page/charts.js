// Drawing with Plotly what report/figures/chart.py has worked out.
"use strict";

// For each of matplotlib's markers: Plotly's, and a sign for the legend.
const MARKERS = {
  "o": ["circle", "●"], "s": ["square", "■"], "*": ["star", "★"], "8": ["octagon", "●"],
  "^": ["triangle-up", "▲"], "v": ["triangle-down", "▼"], "<": ["triangle-left", "◀"], ">": ["triangle-right", "▶"],
  "D": ["diamond", "◆"], "d": ["diamond-tall", "⧫"], "P": ["cross", "✚"], "X": ["x", "✖"],
  "p": ["pentagon", "⬟"], "h": ["hexagon", "⬢"], "H": ["hexagon2", "⬣"],
  "x": ["x-thin", "×"], "+": ["cross-thin", "+"], "|": ["line-ns", "|"],
  "1": ["y-down", "Y"], "2": ["y-up", "⅄"], "3": ["y-left", "≺"], "4": ["y-right", "≻"],
};
const LINE_WIDTH = 1.7;
const PLOTLY = {
  responsive: true, displaylogo: false, showTips: false, doubleClick: "reset",
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"]],
};
// How far a key moves the two ends of an axis, in its spans.
const KEYS = {
  "+": { xaxis: [0.15, -0.15], yaxis: [0.15, -0.15] }, "-": { xaxis: [-0.2, 0.2], yaxis: [-0.2, 0.2] },
  "ArrowLeft": { xaxis: [-0.1, -0.1] }, "ArrowRight": { xaxis: [0.1, 0.1] },
  "ArrowDown": { yaxis: [-0.1, -0.1] }, "ArrowUp": { yaxis: [0.1, 0.1] },
};

// Plotly reads some HTML in its labels.
const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll("\n", "<br>");
const fillOf = style => ({ full: style.color, none: "#ffffff", left: `${style.color}66` })[style.fill];
const dashesOf = style => style.dashes.map(length => length * LINE_WIDTH);

function tracesOf(line, style, plot) {
  const { color } = style, unread = { hoverinfo: "skip", mode: "lines" }, traces = [];
  const marker = { symbol: MARKERS[style.marker][0], size: 1.4 * style.size, color: fillOf(style), line: { color, width: 1.2 } };
  const read = { name: plain(line.name), hovertemplate: `%{fullData.name}<br>${plot.x.categories.length ? "" : "%{x:.4~g}, "}%{y:.5~g}<extra></extra>` };
  if (line.low) {
    const [x, y] = [[...line.x, ...line.x.toReversed()], [...line.high, ...line.low.toReversed()]];
    traces.push({ ...unread, x, y, fill: "toself", fillcolor: `${color}29`, line: { color: `${color}80`, width: line.x.length > 1 ? 0 : 1.5 } });
  }
  const dash = dashesOf(style).map(length => `${length}px`).join(",") || "solid";
  traces.push({
    ...read, x: line.x, y: line.y, mode: "lines+markers", marker: { ...marker, maxdisplayed: line.x.length > 20 ? 6 : 0 },
    line: { color, dash, width: LINE_WIDTH, shape: line.has_steps ? "hv" : "linear" },
  });
  if (line.final !== null) {
    const x = line.x.at(-1);
    traces.push({ ...unread, x: [x, x], y: [line.y.at(-1), line.final], line: { color, width: 1, dash: "dot" } });
    traces.push({ ...read, x: [x], y: [line.final], mode: "markers", marker: { symbol: "circle-open", size: 15, color } });
  }
  return traces;
}

// Plotly takes limits and notes on a log axis by their logarithms.
const placed = (value, isLog) => value === null || !isLog ? value : value > 0 ? Math.log10(value) : null;

function axisOf(axis, isLog, values) {
  const range = axis.limits.map(limit => placed(limit, isLog)), hasEnd = range.map(end => end !== null);
  const settings = {
    title: { text: plain(axis.label), standoff: 6 }, type: isLog ? "log" : "linear", exponentformat: "power",
    gridcolor: "#e6e6e6", zeroline: false, showline: true, linecolor: "#444", ticks: "outside", automargin: true,
    autorange: hasEnd[0] ? !hasEnd[1] && "max" : hasEnd[1] ? "min" : true,
  };
  if (hasEnd.includes(true)) settings.range = range;
  const least = values.reduce((a, b) => Math.min(a, b), Infinity), most = values.reduce((a, b) => Math.max(a, b), -Infinity);
  if (axis.is_whole && !isLog && most - least < 6) settings.dtick = 1;
  if (isLog) settings.nticks = 4;
  // Or the ticks between two powers of ten would show a bare digit.
  if (isLog && least >= 1e-3 && most < 1e5) settings.tickformat = "~g";
  if (axis.categories.length) return { ...settings, tickvals: [...axis.categories.keys()], ticktext: axis.categories.map(plain) };
  return settings;
}

function layoutOf(plot, lines, styles, logs) {
  const shapes = [], annotations = [], acrossAll = { xref: "paper", x0: 0, x1: 1 };
  for (const line of lines) {
    const { color } = styles.get(line.name);
    if (line.selected !== null) {
      shapes.push({ type: "line", x0: line.selected, x1: line.selected, yref: "paper", y0: 0, y1: 1, line: { color, width: 1, dash: "dot" } });
    }
    for (const [x, y, [right, up]] of line.bounds) {
      const from = { x: placed(x, logs.x), y: placed(y, logs.y), ax: 20 * right, ay: -20 * up };
      annotations.push({ ...from, text: "", arrowside: "start", startarrowhead: 2, arrowcolor: color, arrowwidth: 1.3 });
    }
  }
  if (plot.is_ratio) shapes.push({ ...acrossAll, type: "line", y0: 1, y1: 1, line: { color: "grey", width: 1 }, layer: "below" });
  const yaxis = axisOf(plot.y, logs.y, lines.flatMap(line => line.y));
  if (plot.veil) {
    const { floor, note } = plot.veil, low = logs.y ? floor / 5 : 0;
    const label = { text: note, textposition: "top center", font: { size: 10, color: "#555" } };
    shapes.push({ ...acrossAll, type: "rect", y0: low, y1: floor, fillcolor: "#ececec", line: { width: 0 }, label: logs.y ? label : {} });
    yaxis.autorangeoptions = { minallowed: placed(low, logs.y) };
  }
  if (!lines.length) annotations.push({ text: "no values", xref: "paper", yref: "paper", showarrow: false });
  return {
    xaxis: axisOf(plot.x, logs.x, lines.flatMap(line => line.x)), yaxis, shapes, annotations, showlegend: false,
    margin: { l: 10, r: 15, t: 24, b: 10 }, font: { family: "system-ui, sans-serif", size: 12, color: "#1b1b1b" },
    hovermode: "closest", hoverdistance: 30, hoverlabel: { bgcolor: "#ffffff", font: { color: "#1b1b1b" } },
    // On a touch screen a drag must scroll the page, until a tool is picked.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
}

function swatch(style) {
  const part = (tag, attributes, ...children) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  };
  return part("svg", { "viewBox": "0 0 32 16", "stroke": style.color, "aria-hidden": true },
    part("path", { "d": "M0 8H32", "stroke-width": LINE_WIDTH, "stroke-dasharray": dashesOf(style).join(" ") }),
    part("text", { "x": 16, "y": 12, "text-anchor": "middle", "fill": fillOf(style) }, MARKERS[style.marker][1]));
}

function moveByKey(event, reset) {
  const box = event.currentTarget, moves = KEYS[event.key === "=" ? "+" : event.key];
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "0") reset();
  for (const [axis, [first, last]] of Object.entries(moves ?? {})) {
    const [low, high] = box.layout[axis].range;
    Plotly.relayout(box, { [`${axis}.range`]: [low + first * (high - low), high + last * (high - low)] });
    event.preventDefault();
  }
}

function choice(name, options) {
  const select = element("select", {}, ...options.map(option => new Option(option)));
  return [select, element("label", {}, `${name} `, select)];
}

// Plotly is most of the file, so it is run only once a chart is wanted.
function loadPlotly() {
  if (!window.Plotly) document.body.append(element("script", { text: document.getElementById("plotly-source").text }));
}

function setUpChart(figure) {
  loadPlotly();
  const views = JSON.parse(figure.querySelector("script").text), [own] = Object.values(views);
  const styles = new Map(own.styles.map(style => [style.name, style]));
  const shown = new Map(own.styles.map(style => [style.name, element("input", { type: "checkbox", checked: true })]));
  const [against, againstLabel] = choice("Against", Object.keys(views));
  const [xScale, xLabel] = choice("x", ["as drawn", "linear", "log"]), [yScale, yLabel] = choice("y", ["as drawn", "linear", "log"]);
  const caption = element("figcaption");
  const boxes = own.plots.map(plot => element("div", {
    className: "plot", tabIndex: 0, role: "group", onkeydown: event => moveByKey(event, draw),
    ariaLabel: `${plot.y.label}. ${plot.title}. Plus and minus zoom, the arrows move, and 0 resets.`,
  }));

  // With `keepsZoom`, Plotly leaves the axes where the reader has dragged them.
  let revision = 1;
  function draw(keepsZoom = false) {
    const view = views[against.value], isLog = (scale, axis) => !axis.categories.length && (scale.selectedIndex ? scale.value === "log" : axis.is_log);
    revision += keepsZoom ? 0 : 1;
    caption.textContent = view.caption;
    view.plots.forEach((plot, at) => {
      const lines = plot.lines.filter(line => shown.get(line.name).checked);
      const layout = layoutOf(plot, lines, styles, { x: isLog(xScale, plot.x), y: isLog(yScale, plot.y) });
      const traces = lines.flatMap(line => tracesOf(line, styles.get(line.name), plot));
      Plotly.react(boxes[at], traces, { ...layout, uirevision: revision }, PLOTLY);
    });
  }

  function showAll(isShown) {
    for (const box of shown.values()) box.checked = isShown;
    draw(true);
  }

  const button = (text, onclick) => element("button", { onclick }, text);
  againstLabel.hidden = against.length < 2;
  figure.append(
    element("p", { className: "quiet" }, own.title.replaceAll("\n", ": ")),
    element("div", { className: "controls", onchange: () => draw() }, againstLabel, xLabel, yLabel,
      button("Reset zoom", () => draw()), button("Show all", () => showAll(true)), button("Hide all", () => showAll(false))),
    element("div", { className: "panels" }, ...boxes.map((box, at) =>
      element("div", { className: "panel" }, element("div", { className: "panel-title" }, own.plots[at].title), box))),
    element("div", { className: "controls legend", onchange: () => draw(true) },
      ...own.styles.map(style => element("label", {}, shown.get(style.name), swatch(style), style.name))),
    caption,
  );
  figure.classList.add("drawn");
  draw();
}

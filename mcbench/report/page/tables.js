// Sorting, filtering and copying tables.
"use strict";

// Children that are strings become text, so nothing that a user wrote is ever markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The number that a cell such as "≥ 1.5 ± 0.2", "(3e-05)" or "4/5" begins with.
function numberIn(text) {
  const found = text.match(/^[≥≤(\s]*(-?\d[\d.]*(?:e[-+]?\d+)?)(?:\/(\d+))?/);
  return found ? found[1] / (found[2] ?? 1) : NaN;
}

// Numbers come before words, in either direction.
function inOrder(first, second, direction) {
  const [a, b] = [first, second].map(numberIn);
  if (isNaN(a) && isNaN(b)) return direction * first.localeCompare(second, "en", { numeric: true });
  return isNaN(a) - isNaN(b) || direction * (a - b);
}

function makeSortable(table, afterwards) {
  const heads = [...table.tHead.rows[0].cells], body = table.tBodies[0];
  heads.forEach((head, column) => {
    const onclick = () => {
      const direction = head.ariaSort === "ascending" ? -1 : 1;
      for (const other of heads) other.ariaSort = null;
      head.ariaSort = direction > 0 ? "ascending" : "descending";
      const text = row => row.cells[column].textContent;
      body.append(...[...body.rows].sort((a, b) => inOrder(text(a), text(b), direction)));
      afterwards();
    };
    head.append(element("button", { onclick }, ...head.childNodes));
  });
}

function copyButton(format, text, status) {
  const onclick = async () => {
    try {
      await navigator.clipboard.writeText(text);
      status.textContent = `Copied as ${format}.`;
    } catch {
      const box = element("textarea", { value: text, readOnly: true, ariaLabel: format });
      status.replaceChildren("The browser refused. Copy it from here:", box);
      box.select();
    }
  };
  return element("button", { onclick }, `Copy as ${format}`);
}

function setUpTable(holder) {
  const table = holder.querySelector("table"), rows = table.tBodies[0].rows;
  const { csv, latex } = holder.dataset, first = Number(holder.dataset.first) || Infinity;
  const filter = element("input", { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });
  const all = element("input", { type: "checkbox" }), status = element("span", { role: "status" });

  function update() {
    const wanted = filter.value.trim().toLowerCase();
    [...rows].forEach((row, at) => {
      const matches = [...row.cells].some(cell => cell.textContent.toLowerCase().includes(wanted));
      row.hidden = wanted ? !matches : !(at < first || all.checked || row.classList.contains("own"));
    });
  }

  const controls = element("div", { className: "controls" }, filter);
  if (rows.length > first) controls.append(element("label", {}, all, ` Show all ${rows.length}`));
  if (csv) controls.append(copyButton("CSV", csv, status), copyButton("LaTeX", latex, status), status);
  controls.oninput = update;
  holder.prepend(controls);
  makeSortable(table, update);
  update();
}

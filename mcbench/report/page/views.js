// One section shows at a time, and the address says which.
"use strict";

const sections = [...document.querySelectorAll("main > section")], ready = new Set();

// A chart is drawn when it comes near the window, so that a long report opens at once.
const nearWindow = new IntersectionObserver(entries => {
  for (const { target } of entries.filter(entry => entry.isIntersecting)) {
    nearWindow.unobserve(target);
    setUpChart(target);
  }
}, { rootMargin: "600px" });

function show(movesFocus) {
  const target = document.getElementById(location.hash.slice(1)) ?? sections[0];
  const section = target.closest("section") ?? sections[0];
  for (const other of sections) {
    other.hidden = other !== section;
    other.classList.toggle("shown", other === section);
  }
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${section.id}` ? "page" : null;
  if (!ready.has(section)) {
    ready.add(section);
    section.querySelectorAll(".table").forEach(setUpTable);
    section.querySelectorAll(".chart").forEach(chart => nearWindow.observe(chart));
  }
  // The window may have changed its width while these were hidden.
  section.querySelectorAll(".plot").forEach(box => Plotly.Plots.resize(box));
  if (movesFocus) {
    target.tabIndex = -1;
    target.focus({ preventScroll: true });
  }
  if (target === section) scrollTo(0, 0);
  else target.scrollIntoView();
}

addEventListener("hashchange", () => show(true));
show(false);

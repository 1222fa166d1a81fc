// Improvements only: every page works without this file.
"use strict";

// On a phone each row of a table becomes a block, and each cell then needs its column's name.
function labelCells(root) {
  for (const table of root.querySelectorAll("table:not(.stacks)")) {
    const heads = [...table.querySelectorAll("thead th")].map((th) => (th.querySelector(".hidden") ? "" : th.textContent));
    for (const row of table.querySelectorAll("tbody tr")) {
      [...row.cells].forEach((cell, column) => (cell.dataset.label = heads[column] || ""));
    }
    table.classList.add("stacks");
  }
}
labelCells(document);
document.addEventListener("htmx:afterSettle", () => labelCells(document));

for (const search of document.querySelectorAll("[data-filters]")) {
  search.form.addEventListener("submit", (event) => search.defaultValue || event.preventDefault());
  search.addEventListener("input", () => {
    const words = search.value.toLowerCase().split(/\s+/);
    for (const entry of document.querySelectorAll(search.dataset.filters)) {
      const text = `${entry.textContent} ${entry.dataset.also}`.toLowerCase();
      entry.hidden = !words.every((word) => text.includes(word));
    }
  });
}

// The grid of typed readings: more rows without a round trip, Enter for the next row, and each point's status.
"use strict";

const grid = document.getElementById("rows");
const form = grid.closest("form");
const REPEATED = ["source", "quantity", "unit", "frequency", "frequency_max", "uncertainty"];
const cell = (row, name) => row.querySelector(`[name$="-${name}"]`);
let asked = 0;

function addRow() {
  const total = form.elements["form-TOTAL_FORMS"];
  const count = Number(total.value);
  if (count >= Number(form.elements["form-MAX_NUM_FORMS"].value)) return null;
  const blank = document.getElementById("new-row").innerHTML;
  grid.insertAdjacentHTML("beforeend", blank.replaceAll("__prefix__", count).replaceAll("__number__", count + 1));
  total.value = count + 1;
  return grid.lastElementChild;
}

async function showStatuses() {
  const mine = ++asked;
  const response = await fetch(grid.dataset.status, { method: "POST", body: new FormData(form) }).catch(() => null);
  const answers = response?.ok && !response.redirected ? (await response.json()).rows : [];
  if (mine !== asked) return;
  [...grid.children].forEach((row, place) => {
    // A row that is still being typed is not scolded for what it lacks.
    const early = row.contains(document.activeElement) && answers[place]?.includes('class="open"');
    row.querySelector(".row-status").innerHTML = early ? "" : answers[place] || "";
  });
}

grid.addEventListener("focusin", ({ target }) => {
  const row = target.closest(".row");
  const above = row.previousElementSibling;
  if (!above || row.dataset.visited || ["value", ...REPEATED].some((name) => cell(row, name).value)) return;
  row.dataset.visited = "yes";
  for (const name of REPEATED) cell(row, name).value = cell(above, name).value;
  // What is repeated must be seen: a band or an uncertainty would otherwise stay folded away.
  if (cell(row, "frequency_max").value || cell(row, "uncertainty").value) row.querySelector("details").open = true;
});

grid.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target.tagName === "SUMMARY") return;
  event.preventDefault();
  const next = event.target.closest(".row").nextElementSibling || addRow();
  if (next) cell(next, "point").focus();
});

grid.addEventListener("input", ({ target }) => {
  target.closest(".row").querySelector(".row-status").innerHTML = "";
});
grid.addEventListener("change", () => setTimeout(showStatuses));
form.elements.more.type = "button";
form.elements.more.addEventListener("click", () => cell(addRow() || grid.lastElementChild, "point").focus());
document.getElementById("keys").hidden = false;

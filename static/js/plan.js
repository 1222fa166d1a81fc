// A click or a touch on the plan fills in the position. Typing it does the same.
"use strict";

const picture = document.querySelector(".picking image");
const list = document.querySelector("[data-takes-clicks]");
const trace = document.createElementNS("http://www.w3.org/2000/svg", "path");
const across = Number(picture.dataset.across);
const up = Number(picture.dataset.up);
const field = (name) => document.querySelector(`[name=${name}]`);
// Only for the drawing: the server reads what is saved, and refuses "1,250" (in German "1.250") as unclear.
const UNCLEAR = document.documentElement.lang.startsWith("en") ? /^[1-9]\d{0,2},\d{3}$/ : /^[1-9]\d{0,2}\.\d{3}$/;
const toNumber = (text) => (UNCLEAR.test(text) ? NaN : Number(text.replace(",", ".")));

// Each position so far, as [x, y] in metres from the bottom-left corner.
function positions() {
  const lines = list ? list.value.split("\n") : [`${field("x").value} ${field("y").value}`];
  const numbers = lines.map((line) => line.trim().split(/,?\s+|\s*;\s*/).map(toNumber));
  return numbers.filter((pair) => pair.length === 2 && pair.every(Number.isFinite));
}

function show() {
  const scale = picture.width.baseVal.value / across;
  const spots = positions().map(([x, y]) => `${x * scale} ${(up - y) * scale}`);
  const crosses = spots.map((spot) => `M${spot}m-7 0h14m-7 -7v14`).join("");
  const outline = spots.length > 1 ? `M${spots.join("L")}z` : "";
  trace.setAttribute("d", crosses + outline);
}

picture.addEventListener("click", (event) => {
  const box = picture.getBoundingClientRect();
  const x = (((event.clientX - box.left) / box.width) * across).toFixed(2);
  const y = (((box.bottom - event.clientY) / box.height) * up).toFixed(2);
  if (!list) {
    field("x").value = x;
    field("y").value = y;
  } else {
    // A length has two ends, so a third click begins a new one.
    const startsOver = list.name === "ends" && list.value.trim().includes("\n");
    list.value = `${startsOver ? "" : list.value.trim()}\n${x} ${y}`.trim();
  }
  show();
});

trace.classList.add("trace");
picture.ownerSVGElement.append(trace);
document.querySelector("main form").addEventListener("input", show);
show();

// A click or a touch on the plan fills in the position. Typing it does the same.
"use strict";

const picture = document.querySelector(".picking image");
const list = document.querySelector("[data-takes-clicks]");
const trace = document.createElementNS("http://www.w3.org/2000/svg", "path");
const across = Number(picture.dataset.across);
const up = Number(picture.dataset.up);
const field = (name) => document.querySelector(`[name=${name}]`);

function show() {
  const lines = list ? list.value.trim().split("\n") : [`${field("x").value} ${field("y").value}`];
  const scale = picture.width.baseVal.value / across;
  const spots = lines.map((line) => line.trim().split(/\s+/).map(Number)).filter((spot) => spot.length === 2 && spot.every(Number.isFinite));
  const drawn = spots.map(([x, y]) => `${x * scale} ${(up - y) * scale}`);
  trace.setAttribute("d", drawn.map((at) => `M${at}m-7 0h14m-7 -7v14`).join("") + (drawn.length > 1 ? `M${drawn.join("L")}z` : ""));
}

picture.addEventListener("click", (event) => {
  const box = picture.getBoundingClientRect();
  const x = (((event.clientX - box.left) / box.width) * across).toFixed(2);
  const y = (((box.bottom - event.clientY) / box.height) * up).toFixed(2);
  if (!list) [field("x").value, field("y").value] = [x, y];
  else {
    const startsOver = list.name === "ends" && list.value.trim().includes("\n");
    list.value = `${startsOver ? "" : list.value.trim()}\n${x} ${y}`.trim();
  }
  show();
});

Object.entries({ fill: "none", stroke: "#be185d", "stroke-width": 2.5 }).forEach(([name, value]) => trace.setAttribute(name, value));
picture.ownerSVGElement.append(trace);
document.querySelector("main form").addEventListener("input", show);
show();

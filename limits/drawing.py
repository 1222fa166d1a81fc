"""Draws a plot as SVG, for pages and documents alike. Lines differ in dash as well as colour, for greyscale."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from html import escape
from typing import Any

from languages import gettext
from limits.indexes.plots import Plot
from limits.notation.numbers import format_index, format_number, is_over
from limits.notation.units import format_frequency

WIDTH, HEIGHT = 720, 280
LEFT, RIGHT, TOP, BOTTOM = 66, 24, 12, 46
INK, GRID, LIMIT = "#3b4654", "#dfe3e8", "#a11d1d"
COLOURS = ("#1d5c8f", "#b45309", "#1f7a4d", "#7c3aa8", "#4b5563", "#be185d", "#0e7490", "#6b6f0a")
DASHES = ("", "7 3", "2 3", "9 3 2 3", "14 4", "4 4", "9 3 2 3 2 3")


@dataclass(frozen=True)
class Chart:
    title: str
    svg: str
    legend: list[tuple[str, str]]  # a small SVG, and what it stands for


@dataclass(frozen=True)
class _Axis:
    ticks: list[float]
    place: Callable[[float], float]


def _axis(low: float, high: float, start: float, end: float, *, log: bool, snap: bool = True) -> _Axis:
    if log:
        first, last = math.floor(math.log10(low) + 1e-9), math.ceil(math.log10(high) - 1e-9)
        last = max(last, first + 1)
        ticks = [10.0**power for power in range(first, last + 1) if last - first <= 9 or power % 2 == 0]
        return _Axis(ticks, lambda value: start + (math.log10(value) - first) / (last - first) * (end - start))
    high = high if high > low else low + 1
    rough = (high - low) / 6
    step = next(s for n in (1, 2, 5, 10) if (s := n * 10.0 ** math.floor(math.log10(rough))) >= rough)
    if snap:
        low, high = math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step
    ticks = [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    return _Axis(ticks, lambda value: start + (value - low) / (high - low) * (end - start))


def svg(width: float, height: float, body: str, label: str = "") -> str:
    described = f'role="img" aria-label="{escape(label)}"' if label else 'aria-hidden="true"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" {described} '
        f'font-family="Source Sans 3, sans-serif" font-size="13" fill="{INK}">{body}</svg>'
    )


def text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {more}>{escape(words)}</text>'


def _stroke(path: str, colour: str, width: float = 1, dash: str = "") -> str:
    dashes = f' stroke-dasharray="{dash}"' if dash else ""
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round"{dashes}/>'


def draw(plot: Plot) -> Chart:
    lines, log, mark = plot["lines"], bool(plot.get("log_log")), plot.get("mark")
    height = HEIGHT + 120 if plot["kind"] == "limits" else HEIGHT
    xs = [x for line in lines for x in line["x"]] + (mark["x"] if mark else [])
    ys = [y for line in lines for y in line["y"]] + ([] if log else [0])
    # A limit far above the data would flatten it to nothing; the legend then says where the limit is.
    limit = plot.get("limit") if max(ys) >= 0.1 else None
    across = _axis(min(xs), max(xs), LEFT, WIDTH - RIGHT, log=log, snap=False)
    up = _axis(min(ys), max(*ys, 1.05 * limit if limit else ys[0]), height - BOTTOM, TOP, log=log)
    parts, legend = [], []
    if mark:
        left, right = map(across.place, mark["x"])
        box = '<rect x="{:.1f}" y="{}" width="{:.1f}" height="{}" fill="#f3dfae" stroke="#8a6410" stroke-width="0.6"/>'
        parts.append(box.format(left - 1, TOP, right - left + 2, height - BOTTOM - TOP))
        swatch = box.format(1, 1, 28, 10) if right - left > 4 else box.format(14, 0, 2, 12)
        legend.append((svg(30, 12, swatch), mark["name"]))
    parts += _frame(plot, across, up, height)
    for line, style in zip(lines, _styles(lines), strict=True):
        parts.append(_stroke(_path(line, plot.get("gaps", []), across, up), *style))
        legend.append((svg(30, 12, _stroke("M0 6H30", *style)), line["name"]))
    if limit:
        parts.append(_stroke(f"M{LEFT} {up.place(limit):.1f}H{WIDTH - RIGHT}", LIMIT, 1.6, "7 3"))
        legend.append((svg(30, 12, _stroke("M0 6H30", LIMIT, 1.6, "7 3")), gettext("The limit (index 1)")))
    elif plot.get("limit"):
        legend.append(("", gettext("The limit (index 1) lies far above this chart.")))
    return Chart(plot["title"], svg(WIDTH, height, "".join(parts), plot["title"]), legend)


def _frame(plot: Plot, across: _Axis, up: _Axis, height: int) -> Iterator[str]:
    for tick in across.ticks:
        x = across.place(tick)
        yield _stroke(f"M{x:.1f} {TOP}V{height - BOTTOM}", GRID)
        yield text(x, height - BOTTOM + 17, format_frequency(tick) if plot.get("log_log") else format_number(tick))
    for tick in up.ticks:
        y = up.place(tick)
        yield _stroke(f"M{LEFT} {y:.1f}H{WIDTH - RIGHT}", GRID)
        yield text(LEFT - 6, y + 4, format_number(tick) if tick < 1e6 else f"{tick:.0e}".replace("e+0", "e"), "end")
    yield _stroke(f"M{LEFT} {TOP}V{height - BOTTOM}H{WIDTH - RIGHT}", INK)
    yield text((LEFT + WIDTH - RIGHT) / 2, height - 6, plot["x_label"])
    yield f'<g transform="translate(13 {(TOP + height - BOTTOM) / 2}) rotate(-90)">{text(0, 0, plot["y_label"])}</g>'


def _styles(lines: list[dict[str, Any]]) -> Iterator[tuple[str, float, str]]:
    """Colour, width and dash. Lines of one group share a colour."""
    bold = 0
    for number, line in enumerate(lines):
        colour = COLOURS[line.get("group", number) % len(COLOURS)]
        if line["style"] == "thin":
            yield colour, 0.9, ""
        elif "group" in line:
            yield colour, 2, DASHES[sum(other.get("group") == line["group"] for other in lines[:number]) % len(DASHES)]
        else:
            yield colour, 2.2, DASHES[bold % len(DASHES)]
            bold += 1


def _path(line: dict[str, Any], gaps: list[list[float]], across: _Axis, up: _Axis) -> str:
    steps: list[str] = []
    before = -math.inf
    for x, y in zip(line["x"], line["y"], strict=True):
        broken = not steps or any(before < (start + end) / 2 < x for start, end in gaps)
        place = f"{across.place(x):.1f} {up.place(y):.1f}"
        steps.append(f"M{place}h.5" if broken else f"L{place}")  # the stub keeps a lone sample visible
        before = x
    return "".join(steps)


def bars(title: str, indexes: list[tuple[str, float]]) -> Chart:
    """One bar for each index, on a logarithmic scale around the limit."""
    left = 250
    row = 22
    lowest = 0.001
    height = TOP + row * len(indexes) + 40
    across = _axis(lowest, max(10, *(index for _, index in indexes)), left, WIDTH - 60, log=True)
    parts = [_stroke(f"M{across.place(tick):.1f} {TOP}V{height - 40}", GRID) for tick in across.ticks]
    parts += [text(across.place(tick), height - 24, format_number(tick)) for tick in across.ticks]
    bar = '<rect x="{}" y="{}" width="{:.1f}" height="{}" fill="{}" stroke="#26313f" stroke-width="0.6"/>'
    labels = []
    for number, (name, index) in enumerate(indexes):
        y, end = TOP + row * number + 4, max(across.place(max(index, lowest)), left + 1)
        parts.append(bar.format(left, y, end - left, 14, "#7d1a1a" if is_over(index) else "#c9dcec"))
        parts.append(text(left - 8, y + 12, name if len(name) <= 38 else name[:37] + "…", "end"))
        labels.append(text(WIDTH - 6, y + 12, format_index(index), "end"))
    parts += [_stroke(f"M{across.place(1):.1f} {TOP - 6}V{height - 38}", "#111820", 1.6, "5 3"), *labels]
    parts.append(
        text((left + WIDTH - 60) / 2, height - 5, gettext("Highest index (1 is the limit; each step is ten times)"))
    )
    legend = [
        (svg(30, 12, bar.format(1, 1, 28, 10, fill)), name)
        for fill, name in (("#c9dcec", gettext("Index of 1 or less")), ("#7d1a1a", gettext("Above a level or a limit")))
    ]
    return Chart(title, svg(WIDTH, height, "".join(parts), title), legend)

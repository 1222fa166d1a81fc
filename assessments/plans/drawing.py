"""A plan or a field map as SVG, for pages and documents alike. Each status has a shape of its own."""

import math
from collections.abc import Callable, Iterator, Sequence
from html import escape
from itertools import pairwise

from django.utils.translation import gettext as _

from assessments.evaluations.field_maps import BANDS, FieldMap, HeatMap, Lines
from assessments.plans.layout import Layout
from common.templatetags.design import uncapitalised
from languages import local
from limits.drawing import Chart, svg, text
from limits.explorer.tags import STATUSES, WHO_NAMES
from limits.notation.numbers import format_number

WIDTH, FOOT = 720, 34
SHADES = ("#eef4f9", "#c6dbee", "#f6dd8f", "#e8894a", "#a3261c")
RING = 'stroke="#1d5c8f" stroke-width="1.5" stroke-dasharray="6 4"'
TOGETHER = 'stroke="#8f1717" stroke-width="2"'
ZONE = 'stroke="#7a5600" stroke-width="2.5"'
_SHAPES = {
    "good": ("M-9 0a9 9 0 1 0 18 0a9 9 0 1 0 -18 0", "#d5eedf", "#14573a"),
    "caution": ("M0 -14L13 8H-13z", "#fbe6a2", "#6b4500"),
    "unknown": ("M-9 -9H9V9H-9z", "#ffffff", "#3b4654"),
    "serious": ("M0 -13L13 0L0 13L-13 0z", "#f9cdab", "#86340a"),
    "bad": ("M-4.5 -11h9l6.5 6.5v9l-6.5 6.5h-9l-6.5 -6.5v-9z", "#8f1717", "#ffffff"),
    "source": ("M-13 -8H13V8H-13z", "#14324d", "#ffffff"),
}
Place = Callable[[float, float], tuple[float, float]]


def _symbol(kind: str, x: float, y: float, label: str) -> str:
    shape, fill, ink = _SHAPES["bad" if kind == "barred" else kind]
    words = text(0, 4, label, more=f'fill="{ink}" font-size="12" font-weight="700"')
    outline = f'<path d="{shape}" fill="{fill}" stroke="#1b2430" stroke-width="1"/>'
    return f'<g transform="translate({x:.1f} {y:.1f})">{outline}{words}</g>'


def _path(lines: Lines, place: Place, style: str, *, closed: bool = False) -> str:
    steps = "".join(
        "M" + "L".join("{:.1f} {:.1f}".format(*place(x, y)) for x, y in line) + "z" * closed for line in lines
    )
    return f'<path d="{steps}" fill-rule="evenodd" {style}/>' if steps else ""


def _swatch(style: str, name: str) -> tuple[str, str]:
    return svg(30, 12, f'<path d="M0 6H30" fill="none" {style}/>'), name


def _heat(view: HeatMap, place: Place) -> Iterator[str]:
    for rings, shade in zip(view["bands"], SHADES, strict=True):
        yield _path(rings, place, f'fill="{shade}" fill-opacity="0.85"', closed=True)
    yield _path(view["limit"], place, 'fill="none" stroke="#111820" stroke-width="2"')


def _heat_legend() -> list[tuple[str, str]]:
    names = [local.number(f"{low:g}–{high:g}") for low, high in pairwise(BANDS)] + [_("above %g") % BANDS[-1]]
    shades = [_swatch(f'stroke="{shade}" stroke-width="12"', name) for shade, name in zip(SHADES, names, strict=True)]
    return [*shades, _swatch('stroke="#111820" stroke-width="2"', _("Index 1, the limit"))]


def _symbol_legend(layout: Layout, who: str) -> list[tuple[str, str]]:
    statuses = dict.fromkeys(each["views"][who]["status"] for each in layout["points"])
    symbols = [(STATUSES[status][0], str(STATUSES[status][1])) for status in statuses]
    if layout["sources"]:
        symbols.append(("source", _("Source")))
    return [
        (svg(30, 12, f'<g transform="translate(20 6) scale(0.45)">{_symbol(kind, 0, 0, "")}</g>'), name)
        for kind, name in symbols
    ]


def _scale_bar(per_metre: float, y: float) -> str:
    rough = WIDTH / 5 / per_metre
    metres = max(step for n in (1, 2, 5) if (step := n * 10.0 ** math.floor(math.log10(rough))) <= rough * (1 + 1e-9))
    end = 10 + metres * per_metre
    bar = f'<path d="M10 {y - 8:.1f}V{y:.1f}H{end:.1f}V{y - 8:.1f}" fill="none" stroke="#1b2430" stroke-width="1.5"/>'
    return bar + text(end + 8, y + 1, f"{format_number(metres)} m", "start")


def draw_plan(layout: Layout, who: str) -> Chart:
    width_m, height_m = layout["size"]
    scale = min(WIDTH / width_m, 800 / height_m)
    width, height = width_m * scale, height_m * scale

    def place(x: float, y: float) -> tuple[float, float]:
        return x * scale, height - y * scale

    picture = (
        f'<image href="{escape(layout["picture"])}" width="{width:.1f}" height="{height:.1f}" '
        f'data-across="{width_m}" data-up="{height_m}"/>'
    )
    areas: list[str] = []
    parts, legend = [], []
    for each in layout["heat"]:
        if (view := each["views"][who]) and view["axes"] == ["x", "y"]:
            areas += _heat(view, lambda x, y, origin=each: place(x + origin["x"], y + origin["y"]))  # type: ignore[misc]
            legend = _heat_legend()
    for zone in layout["zones"]:
        areas.append(_path([zone["corners"]], place, f'fill="#f2b705" fill-opacity="0.18" {ZONE}', closed=True))
        x, y = min((place(*corner) for corner in zone["corners"]), key=sum)
        parts.append(text(x + 6, y + 16, zone["label"], "start", 'font-weight="700" fill="#5c4100"'))
    rings = [
        (place(each["x"], each["y"]), metres)
        for each in layout["sources"]
        if (metres := each["distances"]["distances_m"][who])
    ]
    areas += [
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{metres * scale:.1f}" fill="#1d5c8f" fill-opacity="0.08" {RING}/>'
        for (x, y), metres in rings
    ]
    areas.append(_path(layout["together"][who], place, f'fill="none" {TOGETHER}'))
    parts += [_symbol("source", *place(each["x"], each["y"]), each["label"]) for each in layout["sources"]]
    parts += [
        _symbol(STATUSES[each["views"][who]["status"]][0], *place(each["x"], each["y"]), each["label"])
        for each in layout["points"]
    ]
    # A drawing inside the drawing ends rings and maps at the plan's edge.
    parts = [
        picture,
        f'<svg width="{width:.1f}" height="{height:.1f}" overflow="hidden">{"".join(areas)}</svg>',
        *parts,
    ]
    parts += [_scale_bar(scale, height + FOOT - 10)] if layout["has_scale"] else []

    legend = _symbol_legend(layout, who) + legend
    is_cut = any(metres * scale > min(x, y, width - x, height - y) for (x, y), metres in rings)
    shown = (
        (rings, RING, _("Safe distance (reaches beyond the plan)") if is_cut else _("Safe distance")),
        (layout["together"][who], TOGETHER, _("Safe distance, sources together")),
        (layout["zones"], ZONE, _("Zone")),
    )
    legend += [_swatch(style, name) for things, style, name in shown if things]
    title = local.labelled(layout["name"], uncapitalised(WHO_NAMES[who]))
    return Chart(title, svg(WIDTH, round(height + FOOT), "".join(parts), title), legend)


def draw_field_map(field_map: FieldMap, who: str) -> Chart | None:
    """By itself, in its own coordinates."""
    if not (view := field_map["views"][who]):
        return None
    left, bottom, right, top = view["box"]
    scale = min((WIDTH - 20) / (right - left), 380 / (top - bottom))
    height = (top - bottom) * scale + 10
    parts: Sequence[str] = [
        *_heat(view, lambda x, y: (10 + (x - left) * scale, height - (y - bottom) * scale)),
        _scale_bar(scale, height + FOOT - 10),
    ]
    across, up = view["axes"]
    extent = ", ".join(map(local.number, (f"{across} {left:g} … {right:g} m", f"{up} {bottom:g} … {top:g} m")))
    title = f"{field_map['name']}: {uncapitalised(WHO_NAMES[who])} ({extent})"
    return Chart(title, svg(WIDTH, round(height + FOOT), "".join(parts), title), _heat_legend())


def distinct_views(layout: Layout) -> list[tuple[list[str], Chart]]:
    """For print: groups whose drawings are the same share one."""
    views: dict[str, tuple[list[str], Chart]] = {}
    for who, name in WHO_NAMES.items():
        chart = draw_plan(layout, who)
        views.setdefault(chart.svg.partition(">")[2], ([], chart))[0].append(uncapitalised(name))
    return [
        (names, Chart(local.labelled(layout["name"], "; ".join(names)), chart.svg, chart.legend))
        for names, chart in views.values()
    ]

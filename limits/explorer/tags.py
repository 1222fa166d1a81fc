"""Results in words, badges and charts."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.templatetags.design import badge
from limits import drawing
from limits.indexes.plots import Plot
from limits.notation.numbers import format_index, format_metres, format_number
from limits.notation.typed import as_typed
from limits.notation.units import QUANTITIES, format_band, format_seconds, format_value
from limits.results import Check, GroupStatus, Point

register = template.Library()

STATUSES = {
    "compliant": ("good", _("Compliant")),
    "measures_required": ("caution", _("Measures required")),
    "not_assessed": ("unknown", _("Not assessed")),
    "not_demonstrated": ("serious", _("Not demonstrated")),
    "exceeded": ("bad", _("Limit exceeded")),
    "permitted": ("good", _("Permitted")),
    "restricted": ("barred", _("Restricted")),
}
MEANINGS = {
    "compliant": _("Exposure of workers in general is within the limits."),
    "measures_required": _("No health limit is exceeded, but protective measures are required."),
    "not_assessed": _("Something is not assessed yet, so compliance cannot be stated."),
    "not_demonstrated": _(
        "Compliance with the health limits is not shown. That is not a breach in itself: "
        "reduce the exposure, or show by calculation that the limits are met."
    ),
    "exceeded": _("A health limit is exceeded. Act at once to bring exposure below it."),
}
GROUP_NAMES = {
    "active_implant": _("Active implant or body-worn device"),
    "passive_implant": _("Passive implant"),
    "pregnant": _("Pregnant"),
}
WHO_NAMES = {"workers": _("Workers in general"), **GROUP_NAMES}
BODY_PARTS = {"whole_body": _("whole body"), "head": _("head"), "trunk": _("trunk"), "limb": _("limb")}

register.filter("index", lambda index: "" if index is None else format_index(index))
register.filter("number", lambda number: "" if number is None else format_number(number))
register.filter("as_typed", lambda stored: as_typed(str(stored)))
register.filter("seconds", format_seconds)
register.filter("band", lambda low, high=None: "" if low is None else format_band(low, high))
register.filter("in_unit", format_value)
register.filter("quantity", lambda name: QUANTITIES[name].label)
register.filter("body_part", lambda name: BODY_PARTS[name])
register.filter("group_name", lambda name: GROUP_NAMES[name])
register.filter("who_name", lambda name: WHO_NAMES[name])
register.filter("metres", lambda metres: _("not known") if metres is None else format_metres(metres))
register.filter("meaning", lambda name: MEANINGS[name])
register.filter("tone", lambda status: STATUSES[status][0])
register.filter("status_name", lambda status: STATUSES[status][1])


@register.filter
def status(name: str) -> SafeString:
    tone, label = STATUSES[name]
    return badge(tone, str(label))


@register.filter
def percent(share: float) -> str:
    return f"{100 * share:.0f} %" if share >= 0.005 or not share else "<1 %"


@register.filter
def with_local_frequencies(source: dict[str, Any]) -> dict[str, Any]:
    return source | {"frequencies": as_typed(source["frequencies"])}


@register.filter
def top_check(point: Point) -> Check | None:
    return point.top_check


@register.filter
def with_findings(points: Iterable[Point]) -> list[Point]:
    return [point for point in points if point.findings]


@register.filter
def why_not_for_all(point: Point) -> str:
    return next((group.reason for group in point.groups.values() if group.status != GroupStatus.PERMITTED), "")


@register.inclusion_tag("components/chart.html")
def chart(plot: Plot) -> dict[str, Any]:
    return {"chart": drawing.draw(plot)}


@register.inclusion_tag("components/chart.html")
def index_chart(points: list[Point], most: int = 20) -> dict[str, Any]:
    indexes = [(point.point, check.index) for point in points if (check := point.top_check)]
    if len(indexes) <= most:
        title = gettext("Highest index at each point, for workers in general")
    else:
        title = gettext("The %d points with the highest index, for workers in general") % most
    highest = sorted(indexes, key=lambda pair: -pair[1])[:most]
    return {"chart": drawing.bars(title, highest) if highest else None}

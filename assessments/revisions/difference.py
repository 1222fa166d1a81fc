"""What changed between two snapshots, in words."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

import languages
from assessments.revisions.corrections import correction_lines
from assessments.revisions.rewording import worded_like
from assessments.revisions.snapshot import Plain, Snapshot, rows_of
from assessments.risk_assessments.models import Policy
from common.templatetags.design import day, uncapitalised
from languages import local
from limits.explorer.tags import GROUP_NAMES, STATUSES, WHO_NAMES
from limits.notation.numbers import format_index


@dataclass(frozen=True)
class Change:
    section: str
    subject: str
    before: str  # empty for something new
    after: str  # empty for something gone


def difference(old: Snapshot, new: Snapshot) -> list[Change]:
    old = worded_like(new, old)
    before, after = (
        {key: (section, subject, text) for key, section, subject, text in _lines(each)} for each in (old, new)
    )
    changes = []
    for key, (section, subject, _text) in (
        after | {key: line for key, line in before.items() if key not in after}
    ).items():
        was, now = (side[key][2] if key in side else "" for side in (before, after))
        if was != now:
            changes.append(Change(section, subject, was, now))
    order = list(dict.fromkeys(change.section for change in changes))
    return sorted(changes, key=lambda change: order.index(change.section))


def _joined(*parts: object) -> str:
    return "; ".join(str(part) for part in parts if part not in (None, ""))


def _corner(x: float, y: float) -> str:
    return (" / " if local.uses_comma() else ", ").join(local.number(f"{metres:.1f}") for metres in (x, y))


def _about_source(source: Plain) -> Iterator[object]:
    """Not what the row of its verdict says. A snapshot of format 1 lacks the last three."""
    names = ["name", "equipment", "maker", "model", "frequencies", "description", "maker_data", "screening_name"]
    names += ("distance_workers_m", "distance_risk_groups_m", "static_field_mt")
    return (source.get(name) for name in (*names, "fields", "asset_number", "screening_reason"))


def _lines(snapshot: Snapshot) -> Iterator[tuple[object, str, str, str]]:
    """A key that finds the same thing in another snapshot, a section, a subject, and how it reads."""
    result, about, regime = snapshot["result"], snapshot["assessment"], snapshot["regime"]
    yield "status", _("Result"), _("Workers in general"), str(STATUSES[result.status][1])
    for group, name in GROUP_NAMES.items():
        yield group, _("Result"), str(name), str(STATUSES[result.groups[group]][1])
    for point in result.points:
        restricted = [
            uncapitalised(name) for group, name in GROUP_NAMES.items() if point.groups[group].status == "restricted"
        ]
        index = _("index %s") % format_index(check.index) if (check := point.top_check) else ""
        groups = _("restricted: %s") % ", ".join(restricted) if restricted else ""
        yield point.id, _("Points"), point.point, _joined(STATUSES[point.status][1], index, groups)
    for source in snapshot["sources"]:
        yield source["id"], _("Sources"), source["name"], _joined(*_about_source(source))
    for row in rows_of(snapshot):
        cells = (
            _joined(local.labelled(WHO_NAMES[cell.who], STATUSES[cell.status][1]), cell.distance) for cell in row.cells
        )
        yield ("verdict", row.id), _("Results by source"), row.name, " ".join([f"{'. '.join(cells)}.", *row.grounds])
    for each in snapshot["distances"]:
        metres = (
            f"{WHO_NAMES[who]}: {local.number(str(distance))} m"
            for who, distance in each["distances_m"].items()
            if distance is not None
        )
        yield ("distance", each["source"]), _("Safe distances"), each["source"], _joined(*metres)
    for zone in (zone for plan in snapshot["plans"] for zone in plan["zones"]):
        yield (
            zone["id"],
            _("Zones"),
            zone["name"],
            _joined(*zone["signs"], *(_corner(x, y) for x, y in zone["corners"])),
        )
    for survey in snapshot["surveys"]:
        counts = result.measurement_counts  # format 1 has none, but always has its measurements
        count = _("measurements: %d") % (
            counts[survey["id"]] if counts else len(survey["readings"] + survey["records"])
        )
        yield survey["id"], _("Surveys"), day(survey["date"]), _joined(day(survey["date"]), survey["surveyor"], count)
    yield from correction_lines(snapshot)
    for duty in snapshot["duties"]:
        yield ("duty", duty["id"]), _("Duties"), duty["title"], _("Applies")
    for action in snapshot["actions"]:
        yield (
            action["id"],
            _("Actions"),
            action["description"],
            _joined(action["progress"][1], action["owner"], day(action["due_on"])),
        )
    for question in snapshot["questions"]:
        yield ("question", question["key"]), _("Answers"), question["title"], question["text"]
    details = {
        _("Workplace"): _joined(*(snapshot["workplace"][name] for name in ("name", "site", "description"))),
        _("Limits"): f"{regime['short_title']} ({snapshot['law']['digest'][:8]})",
        _("Uncertainty"): str(Policy(about["uncertainty_policy"]).label),
        _("Language"): languages.NAMES[snapshot["language"]],
        _("Assessor"): _joined(about["assessor"], about["competence"]),
        _("Kind of assessment"): _joined(about["route_name"], about["route_reason"]),
        _("Consultation"): about["consultation"],
        _("Review by"): day(about["review_on"]),
        _("Derogation"): _joined(
            about["derogation_name"], about["derogation_reference"], day(about["derogation_ends_on"])
        ),
    }
    for subject, text in details.items():
        yield ("detail", subject), _("Details"), subject, text

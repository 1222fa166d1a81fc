"""What a source's own verdict calls for: settling it, keeping its distances, and the list's precautions."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessments.workplaces.models import Awaited, Source
from languages import local
from limits.results import SourceGroup, SourceVerdict

_TOO_NEAR = ("too_near", "inside_source", "field_at_nearest")


class Measure(NamedTuple):
    topic: str  # with the source and the kind, it makes the suggestion's key
    kind: str
    text: str


def measures_for(source: Source, verdict: SourceVerdict) -> Iterator[Measure]:
    standings: list[SourceVerdict | SourceGroup] = [verdict, *verdict.groups.values()]
    if missing := next((standing.missing for standing in standings if standing.missing), None):
        yield Measure("unassessed", "assessment", _to_settle(source, verdict, missing.code))
        yield from _meantime(verdict)
    if any(found.code in _TOO_NEAR for found in verdict.findings):
        text = _("Move the place of work out to the workers' safe distance, or have the field there measured.")
        yield Measure("too near", "layout", text)
    if any(standing.must_keep_away for standing in standings):
        # Other distances need marking anew, so they are another suggestion.
        topic = f"distances {[standing.at_least_m for standing in standings]}"
        if verdict.must_keep_away:
            yield Measure(topic, "access", _("Mark its safe distances, and put up its signs."))
        else:
            yield Measure(topic, "information", _("Make its safe distances known to workers and visitors."))
    concerned = {
        "workers": verdict.status != "compliant",
        "particular_risk": any(group.status != "permitted" for group in verdict.groups.values()),
        "active_implant": verdict.groups["active_implant"].status != "permitted",
    }
    for precaution in source.entry.precautions if source.entry else ():
        is_marked_already = verdict.must_keep_away and precaution.measure == "access" and precaution.who != "workers"
        if concerned[precaution.who] and not is_marked_already:
            yield Measure(precaution.id, precaution.measure, precaution.local_text)


def _to_settle(source: Source, verdict: SourceVerdict, code: str) -> str:
    if code == "nearest_not_given":
        return _("Find out how close workers come to it, and record that.")
    if code == "class_needs_reason":
        return _("Give the reason for its lower class, or put the class back.")
    if source.awaited == Awaited.MAKER:
        return _("Send the letter that asks its maker for the safe distances, and enter the answer.")
    wanted = local.with_semicolons(need.text for need in verdict.to_measure)
    if wanted and (source.awaited == Awaited.MEASUREMENT or verdict.is_measured):
        return _("Have this measured: %s.") % wanted
    return _("Obtain its safe distances from the manual or the maker, or calculate or measure its field.")


def _meantime(verdict: SourceVerdict) -> Iterator[Measure]:
    open_for = {name for name, group in verdict.groups.items() if group.missing}
    if open_for == {"active_implant"}:
        text = _("Until it is assessed, workers with an active implant or a body-worn device keep away from it.")
        yield Measure("meantime", "access", text)
    elif open_for:
        text = _("Until it is assessed, workers with an implant or a medical device, and pregnant workers, keep away.")
        yield Measure("meantime", "access", text)

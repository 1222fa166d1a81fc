"""The table of sources that pages and documents lead with: basis, distances and precautions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import limits
from assessments.distances.services import distances_in, in_words
from assessments.evaluations.result import AssessmentResult
from assessments.workplaces.models import SOURCE_FIELDS, Awaited, Source, Workplace
from common.templatetags.design import without_name
from languages import local
from limits.evidence.sources import is_lower_class
from limits.notation.numbers import format_number
from limits.notation.typed import as_typed
from limits.results import SourceGroup, SourceVerdict, Status

Plain = dict[str, Any]

CLASSES = {
    "no_group": gettext_lazy("Equipment of this class needs no specific assessment for anyone."),
    "active_implants": gettext_lazy("Equipment of this class concerns only workers with active implants."),
    "particular_risk": gettext_lazy("Equipment of this class concerns only workers at particular risk."),
}
_FIELDS = {
    "magnetic": gettext_lazy("magnetic field"),
    "electric": gettext_lazy("electric field"),
    "both": gettext_lazy("electric and magnetic fields"),
}


@dataclass(frozen=True)
class Cell:
    who: str
    status: str
    distance: str  # empty where none has to be kept


@dataclass(frozen=True)
class Row:
    id: str
    name: str
    details: str
    cells: list[Cell]
    grounds: list[str]
    open: list[str]
    precautions: list[str]


def describe(source: Source) -> Plain:
    """A source as a snapshot keeps it."""
    plain = {name: getattr(source, name) for name in SOURCE_FIELDS}
    files = [*source.attachments.all(), *(file for own in source.statements.all() for file in own.attachments.all())]
    return {"id": str(source.pk), **plain} | {
        "frequencies": source.known_frequencies,
        "fields": source.known_fields,
        "listed_screening": source.class_in_list,
        "screening_name": str(source.get_screening_display()),
        "attachments": [
            {
                "name": file.name,
                "caption": file.caption,
                "sha256": file.sha256,
                "statement": str(file.statement_id or ""),
            }
            for file in files
            if not file.archived_at
        ],
    }


def described_sources(workplace: Workplace) -> list[Plain]:
    sources = workplace.sources.filter(archived_at=None).prefetch_related("attachments", "statements__attachments")
    return list(map(describe, sources))


def live_rows(workplace: Workplace, result: AssessmentResult) -> list[Row]:
    distances = distances_in(workplace, limits.get_regime(result.regime))
    return source_rows(result, described_sources(workplace), distances)


def source_rows(
    result: AssessmentResult, described: Sequence[Plain], distances: Sequence[Plain], actions: Sequence[Plain] = ()
) -> list[Row]:
    """From the parts of a snapshot, the worst first. One of format 1 has no verdicts on its sources, and so no rows."""
    sources = {source["id"]: source for source in described}
    ways = {distance["source"]: distance["ways"] for distance in distances}
    verdicts = [verdict for verdict in result.sources if verdict.id in sources]
    planned = [action for action in actions if action["state"] != "set_aside"]
    return [
        _row(sources[verdict.id], verdict, ways.get(verdict.source, ()), planned)
        for verdict in sorted(verdicts, key=_rank)
    ]


def emitted(fields: str, frequencies: str, static_field_mt: float | None) -> str:
    words = [str(_FIELDS.get(fields, "")), as_typed(frequencies)]
    if static_field_mt is not None:
        words.append(_("static field up to %s mT") % format_number(static_field_mt))
    return ", ".join(filter(None, words))


def _rank(verdict: SourceVerdict) -> tuple[int, int]:
    concerned = sum(group.status != "permitted" for group in verdict.groups.values())
    return -list(Status).index(verdict.status), -concerned


def _row(source: Plain, verdict: SourceVerdict, ways: Sequence[Plain], planned: Sequence[Plain]) -> Row:
    made = " ".join(filter(None, (source["maker"], source["model"])))
    emits = emitted(source["fields"], source["frequencies"], source["static_field_mt"])
    actions = [action["description"] for action in planned if action["source"] == source["id"]]
    awaited = [f"{Awaited(source['awaited']).label}."] if source["awaited"] else []
    reasons = [without_name(text, source["name"]) for text in verdict.reasons_open]
    return Row(
        id=source["id"],
        name=source["name"],
        details=local.with_semicolons(filter(None, (made, source["asset_number"], emits, source["description"]))),
        cells=[_cell("workers", verdict), *(_cell(who, group) for who, group in verdict.groups.items())],
        grounds=list(_grounds(source, verdict, ways)),
        open=reasons + awaited if reasons else [],
        precautions=[without_name(text, source["name"]) for text in dict.fromkeys(actions)],
    )


def _cell(who: str, standing: SourceVerdict | SourceGroup) -> Cell:
    metres = in_words(standing.distance_m, standing.at_least_m) if standing.at_least_m else ""
    if metres and not standing.must_keep_away:
        metres = _("%s, guarded") % metres
    return Cell(who, standing.status, metres)


def _grounds(source: Plain, verdict: SourceVerdict, ways: Sequence[Plain]) -> Iterator[str]:
    if verdict.screened_for:
        yield _class_in_words(source)
    for way in ways:
        named = f"{local.colon()} ".join(filter(None, (way["name"], way.get("inputs"))))
        words = [f"{named.rstrip('.')}.", way.get("assumptions"), *way["warnings"]]
        if any(file["statement"] == way["id"] for file in source["attachments"]):
            words.append(_("The page is on file."))
        yield " ".join(filter(None, words))
    if verdict.is_measured:
        yield _("Its readings are under the points.")
    if verdict.nearest_m is not None:
        guard = _("A fixed guard or an interlock keeps everyone %s m away.")
        free = _("Workers come as close as %s m.")
        yield (guard if verdict.guarded else free) % format_number(verdict.nearest_m)
    for found in verdict.findings:
        if found.code in ("field_at_nearest", "inside_source"):
            yield without_name(found.text, source["name"])


def _class_in_words(source: Plain) -> str:
    screening, listed = source["screening"], source["listed_screening"]
    reason = source["screening_reason"].strip()
    if is_lower_class(screening, listed) and not reason:
        return str(CLASSES[listed])
    words = [str(CLASSES[screening])]
    if is_lower_class(screening, listed):
        words.append(_("The assessor has set it below the class of the equipment list."))
    elif not listed:
        words.append(_("The assessor chose the class; it is not from the equipment list."))
    if reason:
        words.append(_("Reason: %s") % reason)
    return " ".join(words)

"""From a result to the measures that should be considered, in the law's order of prevention."""

import hashlib
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from assessments.actions.models import MEASURES
from assessments.actions.source_measures import measures_for
from assessments.evaluations.result import AssessmentResult
from assessments.risk_assessments.models import Assessment
from languages import local
from limits.duties import law_of
from limits.results import Point, Status


@dataclass(frozen=True)
class Suggestion:
    key: str
    finding: str
    points: dict[str, str]  # names by id
    measure: str
    measure_title: str
    citation: str
    text: str
    source: str | None = None  # its id


@cache
def _catalogue() -> dict[str, dict[str, Any]]:
    return tomllib.loads((Path(__file__).parent / "suggestions.toml").read_text(encoding="utf-8"))


def _hazards(result: AssessmentResult) -> Iterator[tuple[str, str, Point]]:
    """The kind, source and point of each finding."""
    by_check = {check: hazard for hazard, entry in _catalogue().items() for check in entry["checks"]}
    for point in result.points:
        remedies = {check.id: check.remedy for check in point.checks}
        for finding in point.findings:
            if finding.code in ("source_open_here", "point_near_sources"):  # the source has its own suggestions
                continue
            unassessed = finding.status == "not_assessed"
            yield "unassessed" if unassessed else by_check.get(finding.check or "", "near_body"), finding.source, point
            if (remedy := remedies.get(finding.check or "")) and remedy.permitted_seconds:
                yield "heating", finding.source, point
        if any(group.status == "restricted" for group in point.groups.values()):
            yield "groups", "", point


def suggestions(assessment: Assessment, result: AssessmentResult) -> list[Suggestion]:
    """Those for the findings at points, then those for each source."""
    law = {item.id: item for item in law_of(result.regime).measures}
    order = [*law, "information", "assessment"]
    ids = {verdict.source: verdict.id for verdict in result.sources}

    def suggest(topic: str, source: str, kind: str, finding: str, text: str, points: dict[str, str]) -> Suggestion:
        measure = kind if kind in order else "technical"  # a law that does not list it counts it as technical
        key = f"{hashlib.sha256(f'{topic} {source.casefold()}'.encode()).hexdigest()[:16]}-{kind}"
        citation = law[measure].citation if measure in law else ""
        return Suggestion(key, finding, points, measure, str(MEASURES[measure]), citation, text, ids.get(source))

    by_finding = []
    for (hazard, source), points in _points_by_hazard(result):
        entry = _catalogue()[hazard]
        finding = _(entry["title"])
        if source:
            finding = _("%(source)s: %(hazard)s") % {"source": source, "hazard": local.within_sentence(finding)}
        kinds = sorted(entry.keys() & MEASURES.keys())
        by_finding.append([suggest(hazard, source, kind, finding, _(entry[kind]), points) for kind in kinds])
    sources = {str(source.pk): source for source in assessment.workplace.sources.all()}
    for verdict in sorted(result.sources, key=lambda verdict: -list(Status).index(verdict.status)):
        name, measures = verdict.source, measures_for(sources[verdict.id], verdict)
        by_finding.append([suggest(topic, name, kind, name, _at(name, text), {}) for topic, kind, text in measures])
    ordered = (one for own in by_finding for one in sorted(own, key=lambda one: order.index(one.measure)))
    distinct: dict[str, Suggestion] = {}
    for suggestion in ordered:
        distinct.setdefault(suggestion.key, suggestion)
    return list(distinct.values())


def _at(source: str, measure: str) -> str:
    return _("%(source)s: %(measure)s") % {"source": source, "measure": measure}


def _points_by_hazard(result: AssessmentResult) -> list[tuple[tuple[str, str], dict[str, str]]]:
    found: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for hazard, source, point in _hazards(result):
        found[hazard, source][str(point.id)] = point.point
    return sorted(found.items(), key=lambda item: (not item[0][1], item[0][1].casefold()))


def open_suggestions(assessment: Assessment, result: AssessmentResult) -> list[Suggestion]:
    """A suggestion is open again when its finding has spread to a point that was not decided on."""
    decided: dict[str, set[str]] = defaultdict(set)
    for key, point in assessment.actions.filter(archived_at=None).values_list("suggestion", "points"):
        decided[key].add(str(point))
    return [
        each
        for each in suggestions(assessment, result)
        if each.key not in decided or not each.points.keys() <= decided[each.key]
    ]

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
from assessments.evaluations.evaluating import Result
from assessments.evaluations.models import Assessment
from limits.duties import law_of


@dataclass(frozen=True)
class Suggestion:
    key: str
    finding: str
    points: dict[str, str]  # names by id
    measure: str
    measure_title: str
    citation: str
    text: str


@cache
def _catalogue() -> dict[str, dict[str, Any]]:
    return tomllib.loads((Path(__file__).parent / "suggestions.toml").read_text(encoding="utf-8"))


def _hazards(result: Result) -> Iterator[tuple[str, str, Result | None]]:
    """The kind, source and point of each finding."""
    by_check = {check: hazard for hazard, entry in _catalogue().items() for check in entry["checks"]}
    for point in result["points"]:
        remedies = {check["id"]: check["remedy"] for check in point["checks"]}
        for finding in point["findings"]:
            unassessed = finding["status"] == "not_assessed"
            yield "unassessed" if unassessed else by_check.get(finding["check"], "near_body"), finding["source"], point
            if (remedy := remedies.get(finding["check"])) and remedy["permitted_seconds"]:
                yield "heating", finding["source"], point
        if any(group["status"] == "restricted" for group in point["groups"].values()):
            yield "groups", "", point
    for finding in result["findings"]:
        if finding["source"]:
            yield "unassessed", finding["source"], None


def suggestions(result: Result) -> list[Suggestion]:
    law = {item.id: item for item in law_of(result["regime"]).measures}
    order = [*law, "information", "assessment"]
    found: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for hazard, source, point in _hazards(result):
        found[hazard, source] |= {point["id"]: point["point"]} if point else {}
    suggested = []
    for (hazard, source), points in sorted(found.items(), key=lambda item: (not item[0][1], item[0][1].casefold())):
        entry = _catalogue()[hazard]
        finding = (
            _("%(source)s: %(hazard)s") % {"source": source, "hazard": entry["title"].lower()}
            if source
            else entry["title"]
        )
        own = []
        for kind in entry.keys() & MEASURES.keys():
            measure = kind if kind in order else "technical"  # a law that does not list it counts it as technical
            key = f"{hashlib.sha256(f'{hazard} {source.casefold()}'.encode()).hexdigest()[:16]}-{kind}"
            citation = law[measure].citation if measure in law else ""
            own.append(Suggestion(key, finding, points, measure, str(MEASURES[measure]), citation, entry[kind]))
        suggested += sorted(own, key=lambda each: (order.index(each.measure), each.key))
    return suggested


def open_suggestions(assessment: Assessment, result: Result) -> list[Suggestion]:
    """A suggestion is open again when its finding has spread to a point that was not decided on."""
    decided: dict[str, set[str]] = defaultdict(set)
    for key, point in assessment.actions.filter(archived_at=None).values_list("suggestion", "points"):
        decided[key].add(str(point))
    return [
        each for each in suggestions(result) if each.key not in decided or not each.points.keys() <= decided[each.key]
    ]

"""What the papers take from a snapshot."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext

from assessments.revisions.snapshot import Plain, Snapshot
from languages import local
from limits.law.checks import KINDS
from limits.results import Check, Point, SourceVerdict

MOST_READINGS = 3  # of one check


@dataclass(frozen=True)
class Excess:
    """A level or a limit value that is exceeded at one place."""

    place: str
    title: str
    effect: str
    index: float
    working: list[str]
    is_answered: bool = False  # the limit behind the level is shown to be met

    @property
    def percent_over(self) -> float:
        return 100 * (self.index - 1)


def excesses_at(point: Point) -> Iterator[Excess]:
    for check in point.checks:
        if check.over:
            title, effect = gettext(check.title), KINDS[check.id].effect  # the title of an English record is translated
            yield Excess(point.point, title, effect, check.index, _working(check), check.answered)


def excesses_near(verdict: SourceVerdict) -> Iterator[Excess]:
    """Those that were calculated for as near as workers come."""
    for found in verdict.findings:
        if found.check and found.index:
            title, effect = gettext(found.values["title"]), KINDS[found.check].effect
            yield Excess(verdict.source, title, effect, found.index, [found.text])


def _working(check: Check) -> list[str]:
    lines = [local.labelled(part.source, part.working) if part.source else part.working for part in check.contributions]
    return lines if len(lines) <= MOST_READINGS else [*lines[:MOST_READINGS], "…"]


def measures_of(snapshot: Snapshot) -> list[Plain]:
    """The actions that protect someone, in the law's order of prevention."""
    order = [*(measure["id"] for measure in snapshot["law"]["measures"]), "information"]
    standing = [
        action
        for action in snapshot["actions"]
        if action["state"] != "set_aside" and not action["is_retired"] and action["measure"] != "assessment"
    ]
    return sorted(standing, key=lambda action: order.index(action["measure"]) if action["measure"] in order else 0)


def answers_to(snapshot: Snapshot, *keys: str) -> list[Plain]:
    """Only those that are named, since others can tell that someone has reported a symptom."""
    return [question for question in snapshot["questions"] if question["key"] in keys and question["text"]]

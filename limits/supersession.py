"""A later survey of the same thing replaces the earlier one."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from datetime import date

from limits.readings import Measurement, Waveform, describing
from limits.units import family

Dated = tuple[date, Measurement]


@dataclass(frozen=True)
class Replacement:
    before: list[Dated]
    after: list[Dated]


def supersede(measurements: Iterable[Dated]) -> tuple[list[Dated], list[Replacement]]:
    """Those that still count, and what was replaced. Measurements of one day are repeats, and are all kept."""
    subjects: dict[Hashable, list[Dated]] = defaultdict(list)
    for dated in measurements:
        subjects[_subject(dated[1])].append(dated)
    current, replacements = [], []
    for group in subjects.values():
        latest = max(day for day, _ in group)
        after = [dated for dated in group if dated[0] == latest]
        current += after
        if len(after) < len(group):
            replacements.append(Replacement([dated for dated in group if dated[0] < latest], after))
    return current, replacements


def _subject(measurement: Measurement) -> Hashable:
    each = describing(measurement)
    common = each.point.casefold(), each.source.casefold(), family(each.quantity), each.body_part
    if isinstance(each, Waveform):
        return common
    return *common, each.detector, (each.regime, each.check) if each.quantity == "index" else each.band

"""The index of one check at one point.

A component (one source at one frequency) enters a sum once, with its highest reading. There is a sum for
each body part, and for heating an electric and a magnetic one. The index is the highest sum.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from limits.exposures import Exposure
from limits.readings import Array
from limits.regime import Rule
from limits.timeline import Episode, Timeline
from limits.weights import Weight

PARTS = ("head", "trunk", "limb")


class Basis(NamedTuple):
    uncertainty: bool  # each value is raised by its uncertainty
    averaging: bool = True  # duty and time averaging apply, and an rms reading is preferred to a peak
    always_on: bool = False  # as `averaging`, but at full duty and at a log's worst instant


class Pace(NamedTuple):
    """Logs are summed instant by instant only if they share a timeline and an averaging time."""

    timeline: Timeline
    window: float | None


@dataclass(frozen=True, eq=False)
class Term:
    exposure: Exposure
    weight: Weight
    raised: float  # by uncertainty
    share_of_time: float  # duty, and the weight of an overlapping bin
    pace: Pace | None

    @cached_property
    def over_time(self) -> Array | float:
        series = self.exposure.series
        values = series.values if series else self.exposure.reading.value
        return self.weight.coefficient * self.share_of_time * (values * self.raised) ** self.weight.exponent

    @cached_property
    def ratio(self) -> float:
        """By itself, at its worst."""
        if self.pace:
            return self.pace.timeline.worst(np.asarray(self.over_time), self.pace.window).index
        return float(self.over_time)


# The ways in which a component can enter a sum; the highest counts. Most ways have one term.
Entry = tuple[tuple[Term, ...], ...]


@dataclass(frozen=True)
class Outcome:
    index: float
    body_part: str
    side: str  # "electric" or "magnetic" where those sums differ
    parts: list[tuple[Term, float]]  # each term that counted, and its ratio
    terms: list[Term]  # all that fell under the check
    traces: dict[Pace, tuple[Array, Episode]] = field(default_factory=dict)

    @property
    def exposures(self) -> list[Exposure]:
        return list(dict.fromkeys(term.exposure for term in self.terms))


def measure(rule: Rule, exposures: Sequence[Exposure], basis: Basis) -> Outcome | None:
    """None if no reading falls under the check."""
    terms = _terms(rule, exposures, basis)
    if not terms:
        return None
    if rule.kind.total == "highest":
        term = max(terms, key=lambda each: each.ratio)
        return Outcome(term.ratio, term.exposure.reading.body_part, "", [(term, term.ratio)], terms)
    labels: dict[tuple[Entry, ...], list[tuple[str, str]]] = defaultdict(list)
    for part, side, entries in _sums(rule, _preferred(rule, terms, basis)):
        labels[entries].append((part, side))
    sums = [_Sum(entries) for entries in labels]
    best = max(sums, key=lambda each: each.total)
    index, traces = best.total, {}
    for pace in dict.fromkeys(pace for each in sums for pace in each.moving):
        trace = reduce(np.maximum, (each.with_only(pace) for each in sums))
        # The worse sum can change within a window, so the mean of the index can exceed the mean of each sum.
        episode = pace.timeline.worst(np.asarray(trace), pace.window)
        index = max(index, episode.index)
        traces[pace] = np.asarray(trace), episode
    parts, sides = (list(dict.fromkeys(names)) for names in zip(*labels[best.entries], strict=True))
    body_part = parts[0] if len(parts) == 1 else "whole_body"
    return Outcome(index, body_part, sides[0] if len(sides) == 1 else "", best.parts(), terms, traces)


def _terms(rule: Rule, exposures: Sequence[Exposure], basis: Basis) -> list[Term]:
    averaged = rule.kind.averaged and basis.averaging and not basis.always_on
    terms = []
    for exposure in exposures:
        if rule.id == "b_limb" and exposure.reading.body_part in ("head", "trunk"):
            continue
        for weight in exposure.weights(rule, averaging=basis.averaging):
            reading = exposure.reading
            share = (reading.duty if averaged else 1.0) * (reading.bin_weight if rule.kind.averaged else 1.0)
            pace = Pace(exposure.series.timeline, weight.window if averaged else None) if exposure.series else None
            terms.append(Term(exposure, weight, exposure.uncertainty_factor if basis.uncertainty else 1.0, share, pace))
    return terms


def _preferred(rule: Rule, terms: list[Term], basis: Basis) -> list[Term]:
    def key(term: Term) -> tuple[object, ...]:
        return term.exposure.component, term.exposure.family, term.exposure.reading.body_part

    if rule.kind.prefers_rms and basis.averaging:
        with_rms = {key(term) for term in terms if term.exposure.reading.detector == "rms"}
        terms = [term for term in terms if term.exposure.reading.detector == "rms" or key(term) not in with_rms]
    if rule.prefers_whole_body:
        whole = {key(term) for term in terms if term.exposure.reading.body_part == "whole_body"}
        terms = [term for term in terms if key(term) in whole or (*key(term)[:2], "whole_body") not in whole]
    return terms


def _body_parts(rule: Rule, terms: list[Term]) -> tuple[str, ...]:
    if rule.id == "b_limb":
        return ("limb",)
    return PARTS if any(term.exposure.reading.body_part != "whole_body" for term in terms) else ("whole_body",)


def _sums(rule: Rule, terms: list[Term]) -> Iterator[tuple[str, str, tuple[Entry, ...]]]:
    for part in _body_parts(rule, terms):
        components: dict[object, list[Term]] = defaultdict(list)
        for term in terms:
            if term.exposure.reading.body_part in (part, "whole_body"):
                components[term.exposure.component].append(term)
        if not components:
            continue
        if rule.kind.total != "thermal" or rule.fields_add_up_to:
            yield part, "", tuple(_single(each) for each in components.values())
        else:
            yield part, "electric", tuple(_one_side(each, "E") for each in components.values())
            yield part, "magnetic", tuple(_one_side(each, "B") for each in components.values())


def _single(terms: list[Term]) -> Entry:
    """Each term alone and, where the rule adds the two fields, each pair of E and H."""
    electric, magnetic = ([term for term in terms if term.weight.adds and term.exposure.family == f] for f in "EB")
    return (*((term,) for term in terms), *((e, h) for e in electric for h in magnetic))


def _one_side(terms: list[Term], family: str) -> Entry:
    """A component that was not measured in this field enters with what it has."""
    own = [term for term in terms if term.exposure.family in (family, "S")]
    return tuple((term,) for term in own or terms)


class _Sum:
    def __init__(self, entries: tuple[Entry, ...]) -> None:
        self.entries = entries
        self.steady: list[tuple[Term, ...]] = []
        self.moving: dict[Pace, list[Entry]] = defaultdict(list)
        for entry in entries:
            paces = {term.pace for way in entry for term in way if term.pace}
            if len(paces) == 1:
                self.moving[paces.pop()].append(entry)
            else:  # spot readings, or logs that cannot be laid side by side: each at its own worst
                self.steady.append(max(entry, key=lambda way: sum(term.ratio for term in way)))
        self.arrays = {pace: np.asarray(sum(map(_over_time, each))) for pace, each in self.moving.items()}
        self.episodes = {pace: pace.timeline.worst(array, pace.window) for pace, array in self.arrays.items()}
        steady = sum(term.ratio for way in self.steady for term in way)
        self.total = steady + sum(episode.index for episode in self.episodes.values())

    def with_only(self, pace: Pace) -> Array | float:
        """The sum over time, with everything on another pace held at its worst."""
        if pace not in self.arrays:
            return self.total
        return np.asarray(self.arrays[pace] + max(0.0, self.total - self.episodes[pace].index))

    def parts(self) -> list[tuple[Term, float]]:
        parts = [(term, term.ratio) for way in self.steady for term in way]
        for pace, entries in self.moving.items():
            for entry in entries:
                whole = self._mean(pace, _over_time(entry))
                ratios = [[self._mean(pace, term.over_time) for term in way] for way in entry]
                way, own = max(zip(entry, ratios, strict=True), key=lambda pair: sum(pair[1]))
                parts += [(term, whole * ratio / (sum(own) or 1)) for term, ratio in zip(way, own, strict=True)]
        return sorted(parts, key=lambda pair: (-pair[1], pair[0].exposure.component))

    def _mean(self, pace: Pace, values: Array | float) -> float:
        episode = self.episodes[pace]
        return pace.timeline.mean(values, episode.start, episode.end) if isinstance(values, np.ndarray) else values


def _over_time(entry: Entry) -> Array | float:
    return reduce(np.maximum, (sum(term.over_time for term in way) for way in entry))

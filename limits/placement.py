"""Where one person at particular risk may work, from a workplace's result and what holds for them alone."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from limits.evidence.workplace import AT_BEST_FOR_GROUPS
from limits.measurements.readings import Gathered
from limits.personal import PersonalLimit, assess_person
from limits.results import GroupStatus, Note, Point, Result, SourceVerdict, worst


@dataclass(frozen=True)
class Person:
    groups: Sequence[str]
    limits: Sequence[PersonalLimit] = ()
    distances: Mapping[str, float] = field(default_factory=dict)  # from the maker or a physician, by the source's name
    barred_points: Collection[str] = ()
    has_ended: bool = False  # the individual assessment then still forbids, but no longer permits
    is_bound: bool = False  # by law, to the public levels, so it never permits

    @property
    def may_be_eased(self) -> bool:
        return not (self.has_ended or self.is_bound)

    def has_settled(self, source: str) -> bool:
        return source in self.distances and self.may_be_eased


@dataclass(frozen=True)
class Scenario:
    """A result, and what counts at each of its points. The measurements are needed only for personal limits."""

    result: Result
    measurements: Mapping[str, Sequence[Gathered]] = field(default_factory=dict)  # by the point, in lower case


@dataclass(frozen=True)
class Place:
    point: str
    status: GroupStatus
    index: float | None

    @property
    def rank(self) -> tuple[int, float]:
        return list(GroupStatus).index(self.status), self.index or 0


@dataclass(frozen=True)
class DistanceToKeep:
    source: str
    metres: float | None
    at_least: float


@dataclass(frozen=True)
class Placement:
    points: list[Place]
    open_sources: list[Note]  # why the workplace is not fully assessed for this person
    distances: list[DistanceToKeep]

    @property
    def status(self) -> GroupStatus:
        statuses = [place.status for place in self.points]
        if self.open_sources:
            statuses.append(GroupStatus.NOT_ASSESSED)
        if self.distances:
            statuses.append(GroupStatus.RESTRICTED)
        return worst(statuses, GroupStatus.PERMITTED)


def place(person: Person, scenarios: Sequence[Scenario]) -> Placement:
    """By the worst of the scenarios: a survey that was left out of an assessment still counts here."""
    places: dict[str, Place] = {}
    reasons: list[Note] = []
    distances: list[DistanceToKeep] = []
    for scenario in scenarios:
        result = scenario.result
        for point in result.points:
            found = _at_point(person, point, scenario)
            places[point.point] = max(found, places.get(point.point, found), key=lambda one: one.rank)
        reasons += [finding.note for finding in result.findings if not finding.source]
        for verdict in result.sources:
            reasons += _what_is_open(person, verdict)
            distances += _distances(person, verdict)
    for name in person.barred_points:
        places[name] = Place(name, GroupStatus.RESTRICTED, places[name].index if name in places else None)
    return Placement(list(places.values()), list(dict.fromkeys(reasons)), list(dict.fromkeys(distances)))


def _at_point(person: Person, point: Point, scenario: Scenario) -> Place:
    groups = [point.groups[name] for name in person.groups]
    statuses = [group.by_readings or group.status for group in groups]
    index = max((group.index for group in groups if group.index is not None), default=None)
    if person.limits and (measurements := scenario.measurements.get(point.point.casefold())):
        status, own_index = assess_person(
            measurements, person.groups, person.limits, scenario.result.uncertainty_policy
        )
        if person.may_be_eased:
            statuses, index = [status], own_index
        else:
            statuses, index = [*statuses, status], max(index or 0, own_index or 0)
    if not all(person.has_settled(source) for group in groups for source in group.open_sources):
        statuses.append(GroupStatus.NOT_ASSESSED)
    statuses.append(AT_BEST_FOR_GROUPS.get(point.status, GroupStatus.PERMITTED))
    return Place(point.point, worst(statuses, GroupStatus.PERMITTED), index)


def _what_is_open(person: Person, verdict: SourceVerdict) -> list[Note]:
    if person.has_settled(verdict.source) and not verdict.is_unknown:
        return []
    return [missing for name in person.groups if (missing := verdict.groups[name].missing)]


def _distances(person: Person, verdict: SourceVerdict) -> Iterator[DistanceToKeep]:
    if (stated := person.distances.get(verdict.source)) is not None:
        metres = max(stated, verdict.at_least_m)  # nobody is allowed nearer than workers in general are
        guarded_to = (verdict.nearest_m or 0.0) if verdict.guarded else 0.0
        if metres > guarded_to:
            yield DistanceToKeep(verdict.source, metres, metres)
    if not person.has_settled(verdict.source):
        for group in (verdict.groups[name] for name in person.groups):
            if group.must_keep_away:
                yield DistanceToKeep(verdict.source, group.distance_m, group.at_least_m)

"""The engine's entry: measurements and a regime in, a result out."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from languages import held
from limits.distances.reach import WHO
from limits.evidence.points import PointEvaluation, Share, with_finding, with_notes, with_open_sources
from limits.evidence.source_verdicts import SourceEvidence
from limits.evidence.sources import Source
from limits.indexes.shortening import check_count
from limits.indexes.sums import Basis
from limits.law.catalogue import get_regime
from limits.law.regime import Regime
from limits.measurements.bins import gather
from limits.measurements.corrections import corrected
from limits.measurements.readings import Gathered, describing
from limits.results import Finding, Group, GroupStatus, Point, Result, SourceVerdict, Status, worst
from limits.verdicts.groups import GROUPS
from limits.wording import caution, finding, note

POLICIES = ("additive", "shared_risk")


@held()
def evaluate(
    measurements: Iterable[Gathered],
    regime: str | Regime,
    *,
    uncertainty_policy: str = "additive",
    sources: Sequence[Source] = (),
    plots: bool = False,
    contributions: int | None = None,
    spatial_averaging: bool = False,
) -> Result:
    """Evaluate measurements point by point. `sources` are all those at the workplace, measured or not.

    With `contributions`, each check keeps that many of its largest, and one line for the rest.
    With `spatial_averaging`, heating is averaged over the heights at a point.
    """
    regime = get_regime(regime) if isinstance(regime, str) else regime
    evaluator = Evaluator(regime, uncertainty_policy, sources, contributions, spatial_averaging)
    evaluations = map(evaluator.point, by_point(map(corrected, gather(measurements))).values())
    return evaluator.result(*evaluator.judge(evaluations, plots=plots))


def by_point(measurements: Iterable[Gathered]) -> dict[str, list[Gathered]]:
    found = defaultdict(list)
    for measurement in measurements:
        found[describing(measurement).point.casefold()].append(measurement)
    return found


@dataclass(frozen=True)
class Evaluator:
    regime: Regime
    uncertainty_policy: str
    sources: Sequence[Source]
    contributions: int | None
    spatial_averaging: bool = False

    def __post_init__(self) -> None:
        check_count(self.contributions)
        if self.uncertainty_policy not in POLICIES:
            raise ValueError(f"The uncertainty policy must be one of {', '.join(POLICIES)}.")

    @cached_property
    def _sources(self) -> dict[str, Source]:
        return {source.name.casefold(): source for source in self.sources}

    def point(self, measurements: Sequence[Gathered]) -> PointEvaluation:
        basis = Basis(uncertainty=self.uncertainty_policy == "additive", by_height=self.spatial_averaging)
        return PointEvaluation(measurements, self.regime, basis, self._sources)

    def judge(self, evaluations: Iterable[PointEvaluation], *, plots: bool) -> tuple[list[Point], list[SourceEvidence]]:
        """Each point, and the evidence on each source that is in use."""
        in_use = {key: source for key, source in self._sources.items() if not source.is_retired}
        points: list[Point] = []
        shares: dict[str, dict[int, Share]] = defaultdict(dict)  # by source, and by the place of the point
        for evaluation in evaluations:
            for key in evaluation.source_names:
                if key in in_use:
                    shares[key][len(points)] = evaluation.share_of(key)
            points.append(evaluation.result(plots=plots, contributions=self.contributions))
        evidence = [SourceEvidence(own, list(shares[key].values()), self.regime) for key, own in in_use.items()]
        at_points = defaultdict(list)
        for key, source in zip(in_use, evidence, strict=True):
            for place, share in shares[key].items():
                at_points[place].append((source, share))
        return [_in_view_of(point, at_points[place]) for place, point in enumerate(points)], evidence

    def result(self, points: list[Point], evidence: Sequence[SourceEvidence], unmeasured: Sequence[str] = ()) -> Result:
        """`unmeasured` names the points that have no readings."""
        verdicts = [source.verdict() for source in evidence]
        findings = [found for verdict in verdicts for found in verdict.findings]
        findings.sort(key=lambda found: -list(Status).index(found.status))
        open_for = {group: _open_for(group, verdicts) for group in GROUPS}
        if not points and not verdicts:
            findings.append(finding(Status.NOT_ASSESSED, "empty"))
            open_for = {group: [findings[0].text] for group in GROUPS}
        if points and (not verdicts or any(verdict.measured_for for verdict in verdicts)):
            points = points + [_without_readings(name, verdicts) for name in unmeasured]
        statuses = [point.status for point in points] + [found.status for found in findings]
        return Result(
            regime=self.regime.id,
            regime_version=self.regime.version,
            regime_digest=self.regime.digest,
            uncertainty_policy=self.uncertainty_policy,
            status=worst(statuses + [verdict.status for verdict in verdicts], Status.COMPLIANT),
            groups={group: _group_status(group, points, verdicts, open_for[group]) for group in GROUPS},
            points=points,
            findings=findings,
            open_for_groups=open_for,
            notes=[text for verdict in verdicts for text in verdict.notes],
            sources=verdicts,
            cautions=list(dict.fromkeys(raised for source in evidence for raised in source.cautions())),
            spatial_averaging=self.spatial_averaging,
        )


def _in_view_of(point: Point, shares: Sequence[tuple[SourceEvidence, Share]]) -> Point:
    """A point is not cleared by readings that miss what their source emits."""
    is_missed = all(evidence.is_missed_at(share) for evidence, share in shares)
    for evidence, share in shares:
        name, standings = evidence.source.name, evidence.standings.items()
        if unsettled := [who for who, standing in standings if standing.is_uncovered]:
            point = _open_for_some(
                point, unsettled, finding(Status.NOT_ASSESSED, "source_open_here", source=name), [name]
            )
        elif is_missed:
            resting = [who for who, standing in standings if standing.rests_on_readings]
            point = _open_for_some(
                point, resting, finding(Status.NOT_ASSESSED, "point_not_covered", source=name), [name]
            )
        elif left_out := evidence.left_out_at(share):
            point = with_notes(point, [caution("partly_measured", source=name, needs=left_out)])
    return point


def _open_for_some(point: Point, people: Sequence[str], found: Finding, sources: Sequence[str]) -> Point:
    if "workers" in people:
        return with_open_sources(with_finding(point, found), list(GROUPS), sources, found.note)
    return with_open_sources(point, people, sources, found.note)


def _without_readings(name: str, verdicts: Sequence[SourceVerdict]) -> Point:
    """It is not assessed for whoever has a source that only readings settle, or one that may be anywhere near it."""
    settled = note("point_is_settled")
    groups = {group: Group.because(GroupStatus.PERMITTED, settled) for group in GROUPS}
    point = Point(name, Status.COMPLIANT, settled.text, [], [], groups, [], [], has_readings=False, causes=[settled])
    if not verdicts:
        return _open_for_some(point, WHO, finding(Status.NOT_ASSESSED, "point_without_named_sources"), [])
    for who in WHO:
        if resting := [verdict.source for verdict in verdicts if who in verdict.measured_for]:
            found = finding(Status.NOT_ASSESSED, "point_without_readings", sources=resting)
            point = _open_for_some(point, [who], found, resting)
    if unclear := [verdict for verdict in verdicts if verdict.status != Status.COMPLIANT]:
        is_marked = all(verdict.status == Status.MEASURES_REQUIRED for verdict in unclear)
        status = Status.MEASURES_REQUIRED if is_marked else Status.NOT_ASSESSED
        point = with_finding(point, finding(status, "point_near_sources", sources=[own.source for own in unclear]))
    for group in GROUPS:
        if near := [verdict.source for verdict in verdicts if verdict.groups[group].status != GroupStatus.PERMITTED]:
            point = with_open_sources(point, [group], near, note("point_near_sources", sources=near))
    return point


def _open_for(group: str, verdicts: Sequence[SourceVerdict]) -> list[str]:
    return [missing.text for verdict in verdicts if (missing := verdict.groups[group].missing)]


def _group_status(
    group: str, points: Sequence[Point], verdicts: Sequence[SourceVerdict], reasons: Sequence[str]
) -> GroupStatus:
    at_best = GroupStatus.NOT_ASSESSED if reasons else GroupStatus.PERMITTED
    statuses = [point.groups[group].status for point in points] + [source.groups[group].status for source in verdicts]
    return worst([at_best, *statuses], at_best)

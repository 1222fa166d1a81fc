"""A whole workplace: its surveys over time, its sources and its points, to one verdict."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from languages import gettext, held
from limits.evidence.comparison import is_worse, statuses_of
from limits.evidence.evaluation import Evaluator, by_point
from limits.evidence.points import PointEvaluation, with_groups_at_best, with_notes
from limits.evidence.sifting import Dated, Replacement, Sifted, sift
from limits.evidence.sources import Source
from limits.evidence.surveys import Survey, observed
from limits.law.catalogue import get_regime
from limits.law.regime import Regime
from limits.measurements.corrections import corrected
from limits.measurements.readings import Bins, Gathered, Waveform, describing, highest_value, origin_of
from limits.notation.units import format_band, format_value
from limits.results import GroupStatus, Note, Point, Result, Status
from limits.verdicts.groups import GROUPS
from limits.wording import caution, note

# Where workers in general may not simply work, nobody at particular risk may.
AT_BEST_FOR_GROUPS = {
    Status.EXCEEDED: GroupStatus.RESTRICTED,
    Status.NOT_DEMONSTRATED: GroupStatus.NOT_ASSESSED,
    Status.NOT_ASSESSED: GroupStatus.NOT_ASSESSED,
}


@dataclass(frozen=True)
class Replaced:
    """A measurement that a later survey has replaced. Each side has a `date` and a `value`."""

    point: str
    source: str
    quantity: str
    band: str
    body_part: str
    before: dict[str, str]
    after: dict[str, str]
    count: int = 1  # above 1 in the short form, for the bins of a spectrum; each side then has their highest value


@dataclass(frozen=True)
class WorkplaceResult(Result):
    replaced: list[Replaced] = field(default_factory=list)


@held()
def assess(
    surveys: Sequence[Survey],
    regime: str | Regime,
    *,
    sources: Sequence[Source] = (),
    points: Sequence[str] = (),
    uncertainty_policy: str = "additive",
    plots: bool = False,
    contributions: int | None = None,
    spatial_averaging: bool = False,
) -> WorkplaceResult:
    """`sources` and `points` are all those of the workplace, measured or not. The rest is as for `evaluate`."""
    regime = get_regime(regime) if isinstance(regime, str) else regime
    evaluator = Evaluator(regime, uncertainty_policy, sources, contributions, spatial_averaging)
    chosen = [survey for survey in surveys if survey.chosen]
    result = _assess(evaluator, chosen, points, plots=plots)

    def is_worse_with(more: Sequence[Survey]) -> bool:
        other = _assess(replace(evaluator, contributions=0), [*chosen, *more], points, plots=False)
        return is_worse(statuses_of(other), statuses_of(result))

    left_out = [survey for survey in surveys if not survey.chosen]
    worse = [survey for survey in left_out if is_worse_with([survey])]
    if not worse and len(left_out) > 1 and is_worse_with(left_out):
        worse = left_out
    if not worse:
        return result
    names = [survey.name or survey.date.isoformat() for survey in worse]
    return replace(result, cautions=[*result.cautions, caution("left_out_is_worse", surveys=names)])


def current_by_point(surveys: Sequence[Survey]) -> dict[str, Sifted]:
    """What still counts at each point, by its name in lower case, with the notes on its surveys."""
    measurements = []
    said: dict[tuple[object, ...], dict[Note, None]] = defaultdict(dict)
    for number, survey in enumerate(surveys):
        for measurement, notes in observed(survey, number):
            measurements.append(corrected(measurement))
            if notes:
                said[_made_with(measurement)] |= dict.fromkeys(notes)
    found = {point: sift(own) for point, own in by_point(measurements).items()}
    for sifted in found.values():
        for key in dict.fromkeys(map(_made_with, sifted.current)):
            sifted.notes.extend(said.get(key, ()))
    return found


def _made_with(measurement: Gathered) -> tuple[object, ...]:
    """What the notes on its instrument hold for, so that they go when it is replaced."""
    described, origin = describing(measurement), origin_of(measurement)
    return described.point.casefold(), described.source.casefold(), described.quantity, origin.day, origin.is_possible


def _assess(evaluator: Evaluator, surveys: Sequence[Survey], names: Sequence[str], *, plots: bool) -> WorkplaceResult:
    sifted = current_by_point(surveys)
    points, evidence = evaluator.judge(_evaluations(evaluator, sifted), plots=plots)
    points = [_for_everyone(with_notes(point, sifted[point.point.casefold()].notes)) for point in points]
    result = evaluator.result(points, evidence, [name for name in names if name.casefold() not in sifted])
    replacements = [replacement for own in sifted.values() for replacement in own.replacements]
    if evaluator.contributions is None:
        replacements = [single for replacement in replacements for single in replacement.one_by_one()]
    return WorkplaceResult(**vars(result), replaced=list(map(_replaced, replacements)))


def _evaluations(evaluator: Evaluator, sifted: dict[str, Sifted]) -> Iterator[PointEvaluation]:
    for own in sifted.values():
        evaluation = evaluator.point(own.current)
        earlier = [measurement for replacement in own.replacements for _day, measurement in replacement.before]
        if earlier and evaluator.point(own.current + earlier).above() - evaluation.above():
            own.notes.append(caution("improved"))
        yield evaluation


def _for_everyone(point: Point) -> Point:
    if point.status not in AT_BEST_FOR_GROUPS:
        return point
    cause = point.causes[0] if point.status == Status.EXCEEDED else note("workers_not_shown")
    return with_groups_at_best(point, list(GROUPS), AT_BEST_FOR_GROUPS[point.status], cause)


def _replaced(replacement: Replacement) -> Replaced:
    def highest(dated: list[Dated]) -> dict[str, str]:
        day, measurement = max(dated, key=lambda pair: (pair[0], highest_value(pair[1])))
        return {
            "date": day.isoformat(),
            "value": format_value(highest_value(measurement), describing(measurement).quantity),
        }

    latest = replacement.after[-1][1]
    subject, count = describing(latest), 1
    band = gettext("waveform") if isinstance(subject, Waveform) else subject.check or format_band(*subject.band)
    if isinstance(latest, Bins):
        band, count = str(latest.span), len(latest)
    before, after = highest(replacement.before), highest(replacement.after)
    return Replaced(subject.point, subject.source, subject.quantity, band, subject.body_part, before, after, count)

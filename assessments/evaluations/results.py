"""An assessment's result, worked out from the live data and kept until any of its inputs changes."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Exists, F, OuterRef, QuerySet, prefetch_related_objects
from django.utils.translation import gettext as _

import limits
from assessments.evaluations.models import Assessment, Evaluation
from assessments.instruments import use
from assessments.plans import contours
from assessments.records.models import ChangeCount
from assessments.surveys import mapping
from assessments.surveys.models import MEASURED, Reading, Survey
from limits.readings import Measurement, describing, height
from limits.results import Caution
from limits.supersession import Dated, Replacement, supersede
from limits.units import format_band, format_value

Result = dict[str, Any]
Read = TypeVar("Read")


def result_of(assessment: Assessment, regime: str | None = None) -> Result:
    """The engine's result, with what was `replaced` and `left_out`. `regime` overrides the assessment's own."""
    fresh = _reloaded(assessment)
    kept = fresh.evaluations.filter(regime=regime or fresh.regime, key=_key(fresh, regime)).values_list(
        "result", flat=True
    )
    result: Result = json.loads(kept.first() or _evaluate_and_keep(fresh, regime).result)
    return result


def with_results(assessments: Iterable[Assessment]) -> list[tuple[Assessment, Result]]:
    return [(each, result_of(each)) for each in assessments]


def with_summaries(assessments: Iterable[Assessment]) -> list[tuple[Assessment, Result]]:
    """For lists: two queries, if the assessments come with their workplaces and none has changed."""
    listed = list(assessments)
    prefetch_related_objects(listed, "surveys")
    kept = Evaluation.objects.filter(assessment__in=listed, regime=F("assessment__regime"))
    summaries = {(pk, key): summary for pk, key, summary in kept.values_list("assessment", "key", "summary")}
    return [
        (each, json.loads(summaries.get((each.pk, _key(each))) or _evaluate_and_keep(each).summary)) for each in listed
    ]


def _current() -> QuerySet[Evaluation]:
    own = {"assessment_version": OuterRef("version"), "data_version": OuterRef("workplace__data_version")}
    return Evaluation.objects.filter(assessment=OuterRef("pk"), regime=OuterRef("regime"), engine=_engine(), **own)


def refresh(assessments: QuerySet[Assessment], most: int | None = None) -> int:
    """Brings kept results up to date, and says how many are left."""
    stale = assessments.filter(~Exists(_current())).select_related("workplace")
    taken = list(stale[:most])
    for each in taken:
        if not each.evaluations.filter(regime=each.regime, key=_key(each)).update(**_stamp(each)):
            _evaluate_and_keep(each)
    return stale.count() if len(taken) == most else 0


def worst(assessments: QuerySet[Assessment]) -> QuerySet[Assessment]:
    """Those with a finding for anyone, by their kept results. Call `refresh` first."""
    kept = assessments.filter(evaluations__regime=F("regime"), evaluations__rank__gt=0)
    return kept.order_by("-evaluations__rank", "-created_at")


def consistently(assessment: Assessment, read: Callable[[Assessment], Read]) -> Read:
    """Reads that take several queries are repeated if a write fell between them. That needs no lock."""
    for _attempt in range(5):
        before = _reloaded(assessment)
        found = read(before)
        after = _reloaded(assessment)
        if (after.version, after.workplace.data_version) == (before.version, before.workplace.data_version):
            return found
    # Under a stream of writes, make them wait instead.
    with transaction.atomic():
        ChangeCount.objects.select_for_update().get(organisation=assessment.organisation_id)
        return read(_reloaded(assessment))


def _reloaded(assessment: Assessment) -> Assessment:
    return Assessment.objects.select_related("workplace").prefetch_related("surveys").get(pk=assessment.pk)


@cache
def _code_digest() -> str:
    """A corrected engine must not be answered from what the old one worked out."""
    files = [
        *sorted(Path(limits.__file__).parent.rglob("*.py")),
        Path(__file__),
        Path(mapping.__file__),
        Path(use.__file__),
        Path(contours.__file__),
    ]
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def _engine() -> str:
    # Groups at particular risk and meters' indexes draw on other regimes, so all of them count.
    return hashlib.sha256(repr([_code_digest(), [each.digest for each in limits.all_regimes()]]).encode()).hexdigest()


def _stamp(assessment: Assessment) -> dict[str, Any]:
    return {
        "engine": _engine(),
        "data_version": assessment.workplace.data_version,
        "assessment_version": assessment.version,
    }


def _key(assessment: Assessment, regime: str | None = None) -> str:
    chosen = sorted(each.pk for each in assessment.surveys.all())
    inputs = [
        assessment.workplace.data_version,
        regime or assessment.regime,
        assessment.uncertainty_policy,
        chosen,
        _engine(),
    ]
    return hashlib.sha256(repr(inputs).encode()).hexdigest()


def _evaluate_and_keep(assessment: Assessment, regime: str | None = None) -> Evaluation:
    def work(fresh: Assessment) -> Evaluation:
        result = evaluate_surveys(fresh, regime or fresh.regime, fresh.counted_surveys())
        return Evaluation(
            assessment=fresh,
            regime=result["regime"],
            key=_key(fresh, regime),
            **_stamp(fresh),
            rank=2 * list(limits.Status).index(result["status"]) + (set(result["groups"].values()) != {"permitted"}),
            summary=json.dumps(summarise(result)),
            result=json.dumps(result),
        )

    evaluation = consistently(assessment, work)
    Evaluation.objects.bulk_create(
        [evaluation],
        update_conflicts=True,
        unique_fields=["assessment", "regime"],
        update_fields=["key", "rank", "summary", "result", *_stamp(assessment)],
    )
    return evaluation


def summarise(result: Result) -> Result:
    failing = (point for point in result["points"] if point["status"] == result["status"] != "compliant")
    worst = max(failing, key=lambda point: point["findings"][0]["index"] or 0, default=None)
    reason = (
        f"{worst['point']}: {worst['reason']}" if worst else next((each["text"] for each in result["findings"]), "")
    )
    if not reason and set(result["groups"].values()) != {"permitted"}:
        reason = _("Workers at particular risk are restricted or not assessed in places.")
    return {"status": result["status"], "groups": result["groups"], "points": len(result["points"]), "reason": reason}


def current_measurements(
    surveys: list[Survey],
) -> tuple[list[Measurement], list[Replacement], dict[str, list[Caution]]]:
    """What counts of the surveys, what was replaced, and the cautions about instruments at each point."""
    loaded = list(use.with_instruments(mapping.load(surveys), surveys))
    current, replacements = supersede((survey.date, each) for survey, each, _cautions in loaded)
    counting = {id(each) for _day, each in current}
    cautions: dict[str, list[Caution]] = defaultdict(list)
    for _survey, each, own in loaded:
        if id(each) in counting:
            cautions[describing(each).point] += own
    return [each for _day, each in current], replacements, cautions


def evaluate_surveys(assessment: Assessment, regime: str, surveys: list[Survey]) -> Result:
    workplace = assessment.workplace
    measurements, replacements, cautions = current_measurements(surveys)
    measured = {describing(each).source for each in measurements}
    sources = [
        limits.Source(each.name, each.screening, None if each.static_field_mt is None else each.static_field_mt / 1000)
        for each in workplace.sources.all()
        if not each.archived_at or each.name in measured
    ]
    policy = assessment.uncertainty_policy
    result = limits.evaluate(measurements, regime, uncertainty_policy=policy, sources=sources, plots=True).to_dict()
    ids = {name: str(pk) for name, pk in workplace.points.values_list("name", "pk")}
    _mark_calculated(result, surveys)
    _bar_exceeded(result)
    positions = dict(workplace.points.filter(position__isnull=False).values_list("name", "position"))
    result["field_maps"] = contours.field_maps(result["points"], positions)
    result["mapped_points"] = sorted(positions) if result["field_maps"] else []
    for point in result["points"]:
        point["id"] = ids.get(point["point"])
        for caution in dict.fromkeys(cautions[point["point"]]):
            point["cautions"].append(asdict(caution))
            point["notes"].append(caution.text)
    return result | {"replaced": list(map(_replaced, replacements)), "left_out": _left_out(assessment, surveys, result)}


def _bar_exceeded(result: Result) -> None:
    """The public levels have no limit for some dosimetry results, but where nobody may work, no group may."""
    for point in result["points"]:
        for name, group in point["groups"].items():
            if point["status"] == "exceeded" and group["status"] == "permitted":
                group |= {"status": "restricted", "reason": point["reason"]}
                result["groups"][name] = "restricted"


def _mark_calculated(result: Result, surveys: list[Survey]) -> None:
    rows = mapping.counted(Reading.objects.exclude(calculation=""), surveys)
    words = {row[:3]: row[3] for row in rows.values_list("point__name", "source__name", "value_si", "calculation")}
    for point in result["points"]:
        checks = [*point["checks"], *(check for group in point["groups"].values() for check in group["checks"])]
        found = []
        for part in (part for check in checks for part in check["contributions"]):
            if text := words.get((point["point"], part["source"], part["value"])):
                part["reading"] += _(" (calculated)")
                part["working"] += _(" (calculated)")
                found.append(text)
        point["notes"] += dict.fromkeys(found)
        if found:
            point["reason"] += _(" It rests on a calculated value.")
            point["cautions"].append({"code": "calculated", "text": _("A value is calculated, not measured.")})


def _replaced(replacement: Replacement) -> Result:
    def highest(dated: list[Dated]) -> Result:
        day, each = max(dated, key=lambda pair: (pair[0], height(pair[1])))
        return {"date": day.isoformat(), "value": format_value(height(each), describing(each).quantity)}

    each = describing(replacement.after[0][1])
    band = "waveform" if isinstance(each, limits.Waveform) else each.check or format_band(*each.band)
    what = {
        "point": each.point,
        "source": each.source,
        "quantity": each.quantity,
        "band": band,
        "body_part": each.body_part,
    }
    return what | {"before": highest(replacement.before), "after": highest(replacement.after)}


def _left_out(assessment: Assessment, surveys: list[Survey], result: Result) -> list[str]:
    """Whatever the workplace has that the result does not rest on. A reader must not have to guess."""
    workplace, evaluated = assessment.workplace, {point["point"] for point in result["points"]}
    texts = [
        (_("%s: archived.") if survey.archived_at else _("%s: not chosen for this assessment.")) % survey
        for survey in workplace.surveys.exclude(pk__in=[each.pk for each in surveys])
    ]
    texts += [
        (_("The point “%s”: archived.") if point.archived_at else _("The point “%s”: it has no readings.")) % point
        for point in workplace.points.all()
        if point.name not in evaluated
    ]
    texts += [
        _("The source “%s”: archived. Any readings of it still count.") % each
        for each in workplace.sources.exclude(archived_at=None)
    ]
    if archived := sum(
        model.objects.filter(survey__in=surveys).exclude(archived_at=None).count() for model in MEASURED.values()
    ):
        texts.append(_("Measurements that were corrected or archived: %d.") % archived)
    return texts

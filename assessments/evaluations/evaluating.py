"""A workplace's stored surveys through the engine, with what was replaced and left out."""

from collections import defaultdict
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

import limits
from assessments.evaluations.models import Assessment
from assessments.instruments import use
from assessments.plans import contours
from assessments.surveys import mapping
from assessments.surveys.models import MEASURED, Reading, Survey
from limits.readings import Measurement, describing, height
from limits.results import Caution
from limits.supersession import Dated, Replacement, supersede
from limits.units import format_band, format_value

Result = dict[str, Any]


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

from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

import limits
from accounts.actors import Actor
from accounts.roles import Right
from assessments.distances import methods
from assessments.distances.models import Distance
from assessments.records.services import save_record, writing
from assessments.surveys.models import Survey
from assessments.surveys.services import add_measurements
from assessments.workplaces.models import Source, Workplace
from limits.catalogue import DEFAULT_REGIME
from limits.distances import WHO
from limits.numbers import format_metres, round_up
from limits.parsing import parse_name
from limits.weights import convert


def usual_regime(workplace: Workplace) -> limits.Regime:
    return limits.get_regime(
        workplace.assessments.filter(archived_at=None).values_list("regime", flat=True).first() or DEFAULT_REGIME
    )


def distances_of(source: Source, regime: limits.Regime) -> dict[str, Any]:
    """Each way in which a distance was found, and the largest for each group. One that found none leaves it open."""
    ways = [
        {
            "id": str(each.pk),
            "model": each.model,
            "name": str(each),
            "inputs": methods.in_words(each.model, each.inputs),
            "given": each.inputs,
        }
        | methods.answer(each.model, each.inputs, regime)
        for each in source.distances.all()
        if not each.archived_at
    ]
    found = {who: [way["distances_m"][who] for way in ways] for who in WHO}
    workers, groups = (
        metres and round_up(metres) for metres in (source.distance_workers_m, source.distance_risk_groups_m)
    )
    stated = {"workers": workers} | dict.fromkeys(WHO[1:], groups)
    if workers is not None or groups is not None:
        ways.append(
            {"id": None, "model": "maker", "name": _("Stated by the maker"), "distances_m": stated, "warnings": []}
        )
    largest: dict[str, float | None] = {}
    for who in WHO:
        known = found[who] + [stated[who]] * (stated[who] is not None)
        largest[who] = None if None in known or not known else max(*known, _at_least(ways, who))
    words = {who: _in_words(metres, _at_least(ways, who)) for who, metres in largest.items()}
    return {"source": source.name, "regime": regime.id, "distances_m": largest, "words": words, "ways": ways}


def distances_in(workplace: Workplace, regime: limits.Regime) -> list[dict[str, Any]]:
    sources = workplace.sources.filter(archived_at=None).prefetch_related("distances")
    return [found for each in sources if (found := distances_of(each, regime))["ways"]]


def _at_least(ways: list[dict[str, Any]], who: str) -> float:
    return max(
        (
            way.get(key, {}).get(each) or 0.0
            for way in ways
            for key in ("distances_m", "at_least_m")
            for each in ("workers", who)
        ),
        default=0.0,
    )


def _in_words(metres: float | None, at_least: float) -> str:
    if metres is not None:
        return format_metres(metres)
    return _("more than %s") % format_metres(at_least) if at_least else _("not known")


def save_as_reading(*, actor: Actor, distance: Distance, point: str, distance_m: float) -> Survey:
    if distance.model == "series":
        raise ValidationError(_("Only a calculation can be saved as a reading."))
    field, source = methods.field_of(distance.model, distance.inputs), distance.source
    if distance_m <= field.nearest:
        raise ValidationError({"distance_m": _("The formula does not hold this close to the source.")})
    value = float(field.at(distance_m))
    # Below 10 MHz the tables have no power density, so the plane wave's two fields are kept instead.
    quantities = (
        ("E", "B") if field.reading.quantity == "S" and field.reading.frequency <= 30e6 else (field.reading.quantity,)
    )
    try:
        named = replace(field.reading, point=parse_name(point), source=source.name)
        readings = [
            replace(named, quantity=each, value=convert(value, field.reading.quantity, each)) for each in quantities
        ]
    except ValueError as error:
        raise ValidationError(str(error)) from None
    words = _("Calculated, not measured, at %(metres)g m from %(source)s. %(model)s. %(inputs)s. %(assumptions)s") % {
        "metres": distance_m,
        "source": source,
        "model": distance,
        "inputs": methods.in_words(distance.model, distance.inputs),
        "assumptions": field.assumptions,
    }
    if distance_m < field.near_field:
        words += " " + _("This point is in the antenna's near field, where the formula does not hold.")
    with writing(actor, Right.SURVEY):
        survey = save_record(
            actor=actor,
            record=Survey(workplace=source.workplace, date=timezone.localdate(), surveyor=_("Calculated"), notes=words),
        )
        add_measurements(actor=actor, survey=survey, measurements=readings, calculation=words)
    return survey

from collections.abc import Iterator, Mapping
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
from assessments.distances.ways import engine_source, makers_distances, with_ways
from assessments.records.services import save_record, writing
from assessments.surveys.models import Survey
from assessments.surveys.services import add_measurements
from assessments.workplaces.models import Source, Workplace
from limits.distances.reach import WHO
from limits.evidence.safe_distances import safe_distances
from limits.law.countries import default_regime
from limits.measurements.parsing import parse_name
from limits.notation.numbers import format_metres, format_number, round_up


def usual_regime(workplace: Workplace) -> limits.Regime:
    latest = workplace.assessments.filter(archived_at=None).values_list("regime", flat=True).first()
    return limits.get_regime(latest or default_regime(workplace.organisation.country))


def distances_of(source: Source, regime: limits.Regime) -> dict[str, Any]:
    """Each way in which a distance was found, and what they give together."""
    own = engine_source(source)
    found = safe_distances(own, regime)
    words = {
        who: in_words(distance.metres, distance.own, is_screened=own.is_screened_for(who) and not distance.farthest)
        for who, distance in found.items()
    }
    return {
        "source": source.name,
        "regime": regime.id,
        "distances_m": {who: distance.metres for who, distance in found.items()},
        "words": words,
        "ways": list(_ways(source, regime)),
    }


def distances_in(workplace: Workplace, regime: limits.Regime) -> list[dict[str, Any]]:
    sources = [source for source in with_ways(workplace).filter(archived_at=None) if engine_source(source).ways]
    return [distances_of(source, regime) for source in sources]


def in_words(metres: float | None, at_least: float, *, is_screened: bool = False) -> str:
    if metres:
        return format_metres(metres)
    if at_least:
        return _("more than %s") % format_metres(at_least)
    return _("none needed") if metres == 0 or is_screened else _("not known")


def _ways(source: Source, regime: limits.Regime) -> Iterator[dict[str, Any]]:
    for distance in source.distances.all():
        if not distance.archived_at:
            about = {"id": str(distance.pk), "model": distance.model, "name": str(distance), "given": distance.inputs}
            about["inputs"] = methods.in_words(distance.model, distance.inputs)
            yield about | methods.answer(distance.model, distance.inputs, regime)
    for statement in source.statements.all():
        if not statement.archived_at:
            about = {"id": str(statement.pk), "model": "statement", "name": str(statement.get_kind_display())}
            about |= {"inputs": statement.reference, "assumptions": statement.conditions}
            yield about | _stated(statement.distances_m)
    if stated := makers_distances(source):
        yield {"id": None, "model": "maker", "name": _("Stated by the maker")} | _stated(stated)


def _stated(distances: Mapping[str, float]) -> dict[str, Any]:
    rounded = {who: metres and round_up(metres) for who, metres in distances.items()}
    return {"distances_m": dict.fromkeys(WHO) | rounded, "warnings": []}


def save_as_reading(*, actor: Actor, distance: Distance, point: str, distance_m: float) -> Survey:
    if distance.model == "series":
        raise ValidationError(_("Only a calculation can be saved as a reading."))
    field, source = methods.field_of(distance.model, distance.inputs), distance.source
    if distance_m <= field.nearest:
        raise ValidationError({"distance_m": _("The formula does not hold this close to the source.")})
    if field.is_pulsed:
        raise ValidationError(_("The formula does not hold for a pulsed current, so it gives no reading."))
    try:
        name = parse_name(point)
        readings = [replace(reading, point=name, source=source.name) for reading in field.readings_at(distance_m)]
    except ValueError as error:
        raise ValidationError(str(error)) from None
    words = _("Calculated, not measured, at %(metres)s m from %(source)s. %(model)s. %(inputs)s. %(assumptions)s") % {
        "metres": format_number(distance_m, 6),
        "source": source,
        "model": distance,
        "inputs": methods.in_words(distance.model, distance.inputs),
        "assumptions": field.assumptions,
    }
    if distance_m < field.near_field:
        words += " " + _("This point is in the antenna's near field, where the formula does not hold.")
    with writing(actor, Right.SURVEY):
        today = source.workplace.surveys.filter(archived_at=None, date=timezone.localdate(), notes=words)
        if repeated := today.filter(readings__point__name_key=name.casefold(), readings__archived_at=None).first():
            return repeated
        survey = save_record(
            actor=actor,
            record=Survey(workplace=source.workplace, date=timezone.localdate(), surveyor=_("Calculated"), notes=words),
        )
        add_measurements(actor=actor, survey=survey, measurements=readings, calculation=words)
    return survey

"""The ways to a safe distance, their inputs, and their answers. Pages and routes check inputs with the same forms."""

import inspect
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

import limits
from languages import local
from limits.distances import calculators, reach
from limits.evidence.sources import DistanceSeries
from limits.explorer.fields import FrequencyField, MetresField, NumberField, PlainNumberField, WithNumbersField
from limits.measurements.corrections import correction_of
from limits.notation.numbers import parse_number
from limits.notation.typed import as_typed
from limits.notation.units import FIELDS, format_band, parse_frequency, parse_unit, quantity_of, to_si

METHODS = {
    "series": _("Readings at known distances"),
    "far_field": _("Antenna, far field"),
    "line_current": _("Straight conductor"),
    "conductor_pair": _("Go-and-return pair"),
    "three_phase": _("Three-phase busbars"),
    "loop": _("Loop or coil"),
    "welding_cable": _("Welding cable"),
    "electrode_loop": _("Spot welder's electrode loop"),
}
WELDING = ("welding_cable", "electrode_loop")
# Label, lowest and highest value.
NUMBERS = {
    "power_w": (_("Power into the feeder, in W"), 1e-9, 1e10),
    "gain_dbi": (_("Gain, in dBi"), -60, 90),
    "loss_db": (_("Feeder loss, in dB"), 0, 100),
    "antenna_size_m": (_("The antenna's largest dimension, in m"), 0, 1e4),
    "current_a": (_("Current, in A rms"), 1e-9, 1e8),
    "spacing_m": (_("Spacing between conductors, in m"), 1e-4, 1e3),
    "radius_m": (_("Radius, in m"), 1e-4, 1e3),
    "current_ka": (_("Highest short-circuit current, in kA"), 1e-3, 1e3),
    "throat_m": (_("Length of the arms (throat depth), in m"), 1e-2, 10),
    "gap_m": (_("Distance between the arms, in m"), 1e-2, 10),
    "ripple_percent": (_("Ripple of a direct current, in %"), 0, 200),
    "turns": (_("Turns"), 1, 1e6),
    "duty": (_("Duty: the share of the time that it is on, up to 1"), 1e-9, 1),
}
# Where to find an input, for someone who has only the rating plate.
HINTS = {
    "power_w": _("The transmitter's highest output power, from its data sheet or licence."),
    "gain_dbi": _("From the antenna's data sheet. Add 2.15 to a gain in dBd."),
    "current_a": _("The highest that it carries: from the rating plate (I₂ on a welding set), or the fuse."),
    "current_ka": _("I₂cc on the rating plate. 9,000 A is 9 kA."),
    "throat_m": _("The longest arms that are used, like 50 cm."),
    "gap_m": _("With the electrodes closed, like 20 cm."),
    "ripple_percent": _("Only if the maker gives it. Otherwise a cautious 30 % is assumed."),
}
MOST_READINGS = 1000


def input_fields(method: str, *, typed: bool = False) -> dict[str, forms.Field]:
    """`typed` is for a page, where a bare number may be meant in another unit, and the language sets the marks."""
    text, number = (WithNumbersField, NumberField) if typed else (forms.CharField, PlainNumberField)
    hint = _("Like 50 Hz or 900 MHz. 0 is static.")
    if method in WELDING:
        hint = _("Of the welding current: 50 Hz or 60 Hz for alternating current, 0 for direct current.")
    fields: dict[str, forms.Field] = {
        "frequency": (FrequencyField if typed else forms.CharField)(label=_("Frequency"), max_length=40, help_text=hint)
    }
    if method == "series":
        hint = _("One a line: the distance in metres, then the value, like 0.5 1.8")
        return fields | {
            "unit": forms.CharField(label=_("Unit of the values"), max_length=20, help_text=_("Like mT or V/m.")),
            "uncertainty": text(
                label=_("Uncertainty"), required=False, max_length=20, help_text=_("Like 25% or 2 dB.")
            ),
            "load": text(
                label=_("Load"),
                required=False,
                max_length=30,
                help_text=_("If the source ran below its highest, like 60% current or 25% power."),
            ),
            "probe_factor": number(
                label=_("Probe factor"), required=False, help_text=_("Like 1.08. Leave it out if the meter applies it.")
            ),
            "series": text(
                label=_("Readings"), max_length=40 * MOST_READINGS, widget=forms.Textarea({"rows": 6}), help_text=hint
            ),
        }
    for name, parameter in list(inspect.signature(calculators.MODELS[method]).parameters.items())[1:]:
        if name == "ground_reflection":
            fields[name] = forms.BooleanField(label=_("Add the reflection from the ground or roof"), required=False)
        else:
            label, low, high = NUMBERS[name]
            kind = MetresField if typed and name.endswith("_m") else number
            is_required = parameter.default is parameter.empty
            fields[name] = kind(
                label=label, help_text=HINTS.get(name, ""), min_value=low, max_value=high, required=is_required
            )
    if method != "far_field":
        fields["pulsed"] = forms.BooleanField(label=_("The current is pulsed or chopped"), required=False)
    if typed and method in WELDING:
        fields["pulsed"] = _steadiness()
    return fields


def _steadiness() -> forms.Field:
    """Welding currents are so often pulsed that the question must not be passed over."""
    return forms.TypedChoiceField(
        label=_("Is the welding current steady?"),
        help_text=_(
            "It is not in a pulse mode, on an inverter or capacitor spot welder, or where a thyristor sets the power. "
            "The formula then gives only the least distance, and does not settle the source."
        ),
        choices=[("False", _("Yes")), ("True", _("No, or I do not know"))],
        coerce=lambda answer: answer == "True",
        widget=forms.RadioSelect,
    )


def checked(method: str, inputs: object) -> dict[str, Any]:
    """The inputs that were given, cleaned. Raises ValidationError by field."""
    form = forms.Form(inputs if isinstance(inputs, dict) else {})
    form.fields = input_fields(method)
    if unknown := [name for name in form.data if name not in form.fields]:
        raise ValidationError({ascii(unknown[0])[1:-1][:60]: _("This model has no such input.")})
    if not form.is_valid():
        raise ValidationError(form.errors.as_data())
    clean = {name: value for name, value in form.cleaned_data.items() if value not in (None, "")}
    if not clean.get("pulsed"):  # so that a request from before this input existed still matches what it stored
        clean.pop("pulsed", None)
    try:
        answer(method, clean, limits.all_regimes()[0])
    except limits.ReadingError as error:
        raise ValidationError(
            {name if name in form.fields else "frequency": cause for name, cause in error.faults.items()}
        ) from None
    except ValueError as error:
        raise ValidationError(str(error)) from None
    return clean


def field_of(method: str, inputs: Mapping[str, Any]) -> calculators.Field:
    given = {**inputs, "frequency": parse_frequency(inputs["frequency"])}
    is_pulsed = bool(given.pop("pulsed", False))
    return replace(calculators.MODELS[method](**given), is_pulsed=is_pulsed)


def way_of(method: str, inputs: Mapping[str, Any]) -> calculators.Field | DistanceSeries:
    return _series_of(inputs) if method == "series" else field_of(method, inputs)


def answer(method: str, inputs: Mapping[str, Any], regime: limits.Regime) -> dict[str, Any]:
    way = way_of(method, inputs)
    if isinstance(way, DistanceSeries):
        return reach.measured_distances(way.reading, way.pairs, regime)
    return reach.calculated_distances(way, regime)


def _series_of(inputs: Mapping[str, Any]) -> DistanceSeries:
    unit = parse_unit(inputs["unit"])
    if (quantity := quantity_of(unit)) not in FIELDS:
        raise ValueError(_("The readings must be of a field."))
    described = {name: inputs.get(name) for name in ("frequency", "uncertainty", "load", "probe_factor")}
    reading = limits.parse_reading({"point": "series", "quantity": quantity, "unit": unit, "value": 0, **described})
    pairs = _pairs(inputs["series"])
    if bad := next((number for number, pair in enumerate(pairs, 1) if len(pair) != 2), None):
        raise ValueError(_("Line %d of the readings needs a distance and a value, with a space between them.") % bad)
    factor = correction_of(reading)
    series = [(parse_number(metres), factor * to_si(parse_number(value), unit, quantity)) for metres, value in pairs]
    if not all(1e-6 <= metres <= 1e6 and value < 1e12 for metres, value in series):
        raise ValueError(_("A distance or a value is out of any sensible range."))
    return DistanceSeries(replace(reading, load=None, probe_factor=None), tuple(series))


def in_words(method: str, inputs: Mapping[str, Any]) -> str:
    words = []
    for name, field in input_fields(method).items():
        value = inputs.get(name)
        if value is None or value is False or name == "unit":
            continue
        if name == "frequency":
            value = format_band(parse_frequency(value))
        if name == "series":
            pair, unit = _("%(value)s %(unit)s at %(metres)s m"), inputs["unit"]
            value = ", ".join(pair % {"value": read, "unit": unit, "metres": metres} for metres, read in _pairs(value))
        text = as_typed(f"{value:g}" if isinstance(value, float) else str(value))
        words.append(str(field.label) if value is True else local.labelled(field.label, text))
    return local.with_semicolons(words)


def _pairs(series: str) -> list[list[str]]:
    return [re.split(r"[\s;]+", line.strip()) for line in series.splitlines() if line.strip()]

"""The ways to a safe distance, their inputs, and their answers. Pages and routes check inputs with the same forms."""

import inspect
import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

import limits
from limits import distances
from limits.numbers import parse_number
from limits.units import FIELDS, parse_frequency, parse_unit, quantity_of, to_si

METHODS = {
    "series": _("Readings at known distances"),
    "far_field": _("Antenna, far field"),
    "line_current": _("Straight conductor"),
    "conductor_pair": _("Go-and-return pair"),
    "three_phase": _("Three-phase busbars"),
    "loop": _("Loop or coil, on its axis"),
}
# Label, lowest and highest value.
NUMBERS = {
    "power_w": (_("Power into the feeder, in W"), 1e-9, 1e10),
    "gain_dbi": (_("Gain, in dBi"), -60, 90),
    "loss_db": (_("Feeder loss, in dB"), 0, 100),
    "antenna_size_m": (_("The antenna's largest dimension, in m"), 0, 1e4),
    "current_a": (_("Current, in A rms"), 1e-9, 1e8),
    "spacing_m": (_("Spacing between conductors, in m"), 1e-4, 1e3),
    "radius_m": (_("Radius, in m"), 1e-4, 1e3),
    "turns": (_("Turns"), 1, 1e6),
    "duty": (_("Duty: the share of the time that it is on, up to 1"), 1e-9, 1),
}
MOST_READINGS = 1000


def input_fields(method: str) -> dict[str, forms.Field]:
    fields: dict[str, forms.Field] = {
        "frequency": forms.CharField(
            label=_("Frequency"), max_length=40, help_text=_("Like 50 Hz or 900 MHz. 0 is static.")
        )
    }
    if method == "series":
        hint = _("One a line: the distance in metres, then the value, like 0.5 1.8")
        return fields | {
            "unit": forms.CharField(label=_("Unit of the values"), max_length=20, help_text=_("Like mT or V/m.")),
            "uncertainty": forms.CharField(
                label=_("Uncertainty"), required=False, max_length=20, help_text=_("Like 25% or 2 dB.")
            ),
            "series": forms.CharField(
                label=_("Readings"), max_length=40 * MOST_READINGS, widget=forms.Textarea({"rows": 6}), help_text=hint
            ),
        }
    for name, parameter in list(inspect.signature(distances.MODELS[method]).parameters.items())[1:]:
        if name == "ground_reflection":
            fields[name] = forms.BooleanField(label=_("Add the reflection from the ground or roof"), required=False)
        else:
            label, low, high = NUMBERS[name]
            fields[name] = forms.FloatField(
                label=label, min_value=low, max_value=high, required=parameter.default is parameter.empty
            )
    return fields


def checked(method: str, inputs: object) -> dict[str, Any]:
    """The inputs that were given, cleaned. Raises ValidationError by field."""
    form = forms.Form(inputs if isinstance(inputs, dict) else {})
    form.fields = input_fields(method)
    if unknown := [name for name in form.data if name not in form.fields]:
        raise ValidationError({ascii(unknown[0])[1:-1][:60]: _("This model has no such input.")})
    if not form.is_valid():
        raise ValidationError(form.errors.as_data())
    clean = {name: value for name, value in form.cleaned_data.items() if value not in (None, "")}
    try:
        answer(method, clean, limits.all_regimes()[0])
    except limits.ReadingError as error:
        raise ValidationError(
            {name if name in form.fields else "frequency": cause for name, cause in error.faults.items()}
        ) from None
    except ValueError as error:
        raise ValidationError(str(error)) from None
    return clean


def field_of(method: str, inputs: Mapping[str, Any]) -> distances.Field:
    return distances.MODELS[method](**{**inputs, "frequency": parse_frequency(inputs["frequency"])})


def answer(method: str, inputs: Mapping[str, Any], regime: limits.Regime) -> dict[str, Any]:
    if method != "series":
        return distances.calculated_distances(field_of(method, inputs), regime)
    unit = parse_unit(inputs["unit"])
    if (quantity := quantity_of(unit)) not in FIELDS:
        raise ValueError(_("The readings must be of a field."))
    described = {name: inputs.get(name) for name in ("frequency", "uncertainty")}
    reading = limits.parse_reading({"point": "series", "quantity": quantity, "unit": unit, "value": 0, **described})
    pairs = _pairs(inputs["series"])
    if bad := next((number for number, pair in enumerate(pairs, 1) if len(pair) != 2), None):
        raise ValueError(_("Line %d of the readings needs a distance and a value, with a space between them.") % bad)
    series = [(parse_number(metres), to_si(parse_number(value), unit, quantity)) for metres, value in pairs]
    if not all(1e-6 <= metres <= 1e6 and value < 1e12 for metres, value in series):
        raise ValueError(_("A distance or a value is out of any sensible range."))
    return distances.measured_distances(reading, series, regime)


def in_words(method: str, inputs: Mapping[str, Any]) -> str:
    words = []
    for name, field in input_fields(method).items():
        value = inputs.get(name)
        if value is None or value is False or name == "unit":
            continue
        if name == "series":
            value = ", ".join(f"{number} {inputs['unit']} at {metres} m" for metres, number in _pairs(value))
        text = f"{value:g}" if isinstance(value, float) else value
        words.append(str(field.label) if value is True else f"{field.label}: {text}")
    return "; ".join(words)


def _pairs(series: str) -> list[list[str]]:
    return [re.split(r"[\s;]+", line.strip()) for line in series.splitlines() if line.strip()]

"""Formulas for the field at a distance from a source."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from languages import gettext
from limits.indexes.weights import convert
from limits.measurements.readings import Array, Reading
from limits.notation.emissions import NEAR_FIELD_TOP
from limits.notation.units import MU_0
from limits.wording import in_words

GROUND_REFLECTION = 1.6**2  # FCC OET Bulletin 65: the reflected wave raises the field by 1.6
SPEED_OF_LIGHT = 299_792_458.0
RIPPLE_HERTZ = 300.0  # of a rectifier on three-phase mains
ASSUMED_RIPPLE = 30.0  # rms, in % of the direct current
_WIRE = MU_0 / (2 * math.pi)


@dataclass(frozen=True)
class Field:
    """A field that falls with distance. Closer than `nearest` the formula does not hold, and it counts as infinite."""

    reading: Reading  # what the field is; its value is not used
    formula: Callable[[Any], Any]
    assumptions: str
    nearest: float = 0.0
    near_field: float = 0.0
    ripple: "Field | None" = None
    is_pulsed: bool = False  # the formula then gives only the least that the field can be

    def at(self, metres: Array | float) -> Array:
        metres = np.asarray(metres, float)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return np.where(
                metres >= self.nearest, np.nan_to_num(self.formula(metres), nan=np.inf, posinf=np.inf), np.inf
            )

    @property
    def parts(self) -> tuple["Field", ...]:
        return (self, self.ripple) if self.ripple else (self,)

    def readings_at(self, metres: float) -> list[Reading]:
        """Raises ReadingError where the formula does not hold."""
        readings = []
        for part in self.parts:
            own, value = part.reading, float(part.at(metres))
            # At low radio frequencies the tables have no power density, so the plane wave's two fields stand for it.
            as_fields = own.quantity == "S" and own.frequency <= NEAR_FIELD_TOP
            for quantity in ("E", "B") if as_fields else (own.quantity,):
                readings.append(replace(own, quantity=quantity, value=convert(value, own.quantity, quantity)))
        return readings


def _reading(quantity: str, frequency: float, duty: float) -> Reading:
    return Reading(point="distance", quantity=quantity, value=0, frequency=frequency, duty=duty)


def far_field(
    frequency: float,
    power_w: float,
    gain_dbi: float,
    loss_db: float = 0,
    ground_reflection: bool = False,
    antenna_size_m: float = 0,
    duty: float = 1,
) -> Field:
    if frequency < 100e3:
        raise ValueError(gettext("An antenna's far field is calculated from 100 kHz."))
    radiated = power_w * 10 ** ((gain_dbi - loss_db) / 10) * (GROUND_REFLECTION if ground_reflection else 1)
    wavelength = SPEED_OF_LIGHT / frequency
    # Without its size, the antenna is taken as the dish of 55 % efficiency that has this gain.
    size = antenna_size_m or wavelength * math.sqrt(10 ** (gain_dbi / 10) / 0.55) / math.pi
    words = in_words("beam_over_ground" if ground_reflection else "beam_in_free_space")
    return Field(
        _reading("S", frequency, duty),
        lambda r: radiated / (4 * math.pi * r**2),
        words,
        near_field=max(wavelength, 2 * size**2 / wavelength),
    )


def line_current(frequency: float, current_a: float, duty: float = 1) -> Field:
    words = in_words("one_conductor")
    return Field(_reading("B", frequency, duty), lambda r: _WIRE * current_a / r, words)


def conductor_pair(frequency: float, current_a: float, spacing_m: float, duty: float = 1) -> Field:
    words = in_words("two_conductors")
    return Field(
        _reading("B", frequency, duty),
        lambda r: _WIRE * current_a * spacing_m / (r**2 - (spacing_m / 2) ** 2),
        words,
        spacing_m / 2,
    )


def three_phase(frequency: float, current_a: float, spacing_m: float, duty: float = 1) -> Field:
    def formula(r: Any) -> Any:
        return _WIRE * current_a * spacing_m * np.sqrt(3 * r**2 + spacing_m**2) / (r * (r**2 - spacing_m**2))

    words = in_words("three_busbars")
    return Field(_reading("B", frequency, duty), formula, words, spacing_m)


def loop(frequency: float, current_a: float, radius_m: float, turns: float = 1, duty: float = 1) -> Field:
    def formula(r: Any) -> Any:
        from scipy.special import ellipe, ellipk  # SciPy takes a second to load

        on_axis = math.pi * radius_m**2 / (radius_m**2 + r**2) ** 1.5
        m = 4 * radius_m * r / (radius_m + r) ** 2
        in_plane = ellipe(m) / (r - radius_m) - ellipk(m) / (r + radius_m)
        return _WIRE * turns * current_a * np.maximum(on_axis, in_plane)

    words = in_words("flat_coil")
    return Field(_reading("B", frequency, duty), formula, words, radius_m)


def welding_cable(frequency: float, current_a: float, ripple_percent: float = ASSUMED_RIPPLE) -> Field:
    words = in_words("one_welding_cable")
    return _with_ripple(replace(line_current(frequency, current_a), assumptions=words), ripple_percent)


def electrode_loop(
    frequency: float, current_ka: float, throat_m: float, gap_m: float, ripple_percent: float = ASSUMED_RIPPLE
) -> Field:
    """The arms and electrodes of a spot welder, as a rectangle."""
    x, y = throat_m / 2, gap_m / 2
    corners = np.array([(x, y, 0), (-x, y, 0), (-x, -y, 0), (x, -y, 0)])
    directions = np.array([(0, 0, 1), (1, 0, 0), (0, 1, 0), corners[0] / math.hypot(x, y)])

    def formula(r: Any) -> Any:
        places = np.asarray(r)[..., None, None] * directions
        sides = zip(corners, np.roll(corners, -1, axis=0), strict=True)
        field = sum(_straight_side(start - places, end - places) for start, end in sides)
        return _WIRE / 2 * 1000 * current_ka * np.linalg.norm(field, axis=-1).max(axis=-1)

    words = in_words("electrodes_as_loop")
    return _with_ripple(Field(_reading("B", frequency, 1), formula, words, math.hypot(x, y)), ripple_percent)


def _straight_side(start: Array, end: Array) -> Any:
    """The law of Biot and Savart for a straight wire between two places, in units of µ₀I/4π."""
    first, second = (np.linalg.norm(place, axis=-1, keepdims=True) for place in (start, end))
    product = (start * end).sum(axis=-1, keepdims=True)
    return np.cross(start, end) * (first + second) / (first * second * (first * second + product))


def _with_ripple(field: Field, percent: float) -> Field:
    """A welding set's direct current is never smooth, and its ripple has far stricter levels."""
    if field.reading.frequency >= 1 or not percent:
        return field
    ripple = replace(field, reading=_reading("B", RIPPLE_HERTZ, 1), formula=lambda r: field.formula(r) * percent / 100)
    words = in_words("assumed_ripple", percent=percent, hertz=RIPPLE_HERTZ)
    return replace(field, assumptions=f"{field.assumptions} {words}", ripple=ripple)


MODELS: dict[str, Callable[..., Field]] = {
    model.__name__: model
    for model in (far_field, line_current, conductor_pair, three_phase, loop, welding_cable, electrode_loop)
}

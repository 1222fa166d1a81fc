"""What the engine evaluates: spot readings, logs and waveforms, and the sources behind them."""

import math
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from languages import gettext
from limits.law.regime import BODY_PARTS
from limits.measurements.conditions import Load, height_fault, probe_factor_fault
from limits.measurements.uncertainty import Uncertainty
from limits.notation.emissions import Band
from limits.notation.units import HIGHEST_FREQUENCY, QUANTITIES
from limits.notation.unstated import unstated

Array = NDArray[np.float64]
Places = NDArray[np.intp]

DETECTORS = ("rms", "peak")
METHODS = ("time_domain", "spectral")
HIGHEST_VALUE = 1e12  # in SI units; far past any field, and its square still fits a float
FEWEST_SAMPLES = 16


class ReadingError(ValueError):
    """A reading that cannot be evaluated. `faults` maps each bad column to its cause."""

    def __init__(self, faults: dict[str, str]) -> None:
        super().__init__("; ".join(f"{column}: {cause}" for column, cause in faults.items()))
        self.faults = faults


@dataclass(frozen=True, kw_only=True)
class Origin:
    """What its survey, and the other surveys, say about a measurement. Without one it is taken at its word."""

    day: date | None = None
    survey: int = 0  # tells the surveys of one day apart
    calculation: str = ""  # the inputs and assumptions of a value that was not measured
    probe: Band | None = None  # the frequencies that its instrument can measure, if that is known
    probe_fields: tuple[str, ...] = ()  # of the instruments that could have shown a meter's percentage
    is_possible: bool = True  # its instrument can make all of it
    tone: float | None = None  # of its component, where that has drifted between surveys
    stands_for: frozenset[date] = frozenset()  # the days whose measurements it has replaced
    outgrown: frozenset[date] = frozenset()  # the days of dosimetry that came with a lower field
    is_corrected: bool = False  # its probe factor and its load are in its value already


UNKNOWN_ORIGIN = Origin()


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One spot reading. `value` is in SI units (an `index` as a fraction) and frequencies are in hertz."""

    point: str
    quantity: str
    value: float
    frequency: float = math.nan  # only a meter's index may leave it out
    frequency_max: float | None = None
    source: str = ""
    detector: str = "rms"
    body_part: str = "whole_body"
    duty: float = 1.0
    uncertainty: Uncertainty | None = None
    near_body: bool = False
    overload: bool = False
    below_detection: bool = False
    check: str = ""  # with `regime`, the limit that a meter's index is a percentage of
    regime: str = ""
    bin_weight: float = 1.0  # bin spacing over noise bandwidth, for a spectrum whose bins overlap
    entered: str = ""  # the value as it was written, and its unit
    unit: str | None = None
    origin: Origin | None = None
    height: float | None = None  # in metres above the floor
    load: Load | None = None
    probe_factor: float | None = None  # of the field. Without one, its instrument's calibration gives it

    def __post_init__(self) -> None:
        if faults := self._faults() | self._frequency_faults():
            raise ReadingError(faults)

    @property
    def band(self) -> tuple[float, float]:
        return self.frequency, self.frequency if self.frequency_max is None else self.frequency_max

    @property
    def component(self) -> tuple[float, float]:
        """Its band, or the frequency to which its tone has drifted since."""
        tone = self.origin.tone if self.origin else None
        return self.band if tone is None else (tone, tone)

    def _faults(self) -> dict[str, str]:
        faults = {}
        if not self.point:
            faults["point"] = unstated("point", gettext("The point's name is missing."))
        for column, choices in (("quantity", QUANTITIES), ("detector", DETECTORS), ("body_part", BODY_PARTS)):
            if getattr(self, column) not in choices:
                faults[column] = gettext("Use one of {choices}.").format(choices=", ".join(choices))
        if cause := value_fault(self.value):
            faults["value"] = cause
        if not 0 < self.duty <= 1:
            faults["duty"] = gettext("The duty must be above 0 and at most 1.")
        if not 0 < self.bin_weight <= 1:
            faults["bin_weight"] = gettext("The bin weight must be above 0 and at most 1.")
        if cause := height_fault(self.height):
            faults["height"] = cause
        if cause := probe_factor_fault(self.probe_factor):
            faults["probe_factor"] = cause
        if self.quantity == "index":
            cause = gettext("A meter's index needs the check and the regime that it is a percentage of.")
            faults |= {column: cause for column in ("check", "regime") if not getattr(self, column)}
        return faults

    def _frequency_faults(self) -> dict[str, str]:
        if math.isnan(self.frequency):
            cause = unstated("frequency", gettext("The frequency is missing. 0 is static."))
            return {} if self.quantity == "index" else {"frequency": cause}
        for column, hertz in zip(("frequency", "frequency_max"), self.band, strict=True):
            if not hertz >= 0:
                return {column: gettext("A frequency cannot be negative.")}
            if hertz > HIGHEST_FREQUENCY:
                return {column: gettext("The frequency is above 300 GHz, where the limits for these fields end.")}
        if self.band[1] < self.band[0]:
            return {"frequency_max": gettext("The top of the band is below its bottom.")}
        return {}


def value_fault(value: float) -> str | None:
    if not math.isfinite(value):
        return gettext("The value is not a finite number.")
    if value < 0:
        return gettext("The value is negative. Give the field's magnitude.")
    return gettext("The value is too large to be a measurement.") if value > HIGHEST_VALUE else None


@dataclass(frozen=True, eq=False)
class Bins:
    """Spot readings of a field that differ only in frequency, value and factors. `reading` is the first of them."""

    reading: Reading
    lows: Array
    highs: Array
    values: Array
    weights: Array  # each one's `bin_weight`
    tones: Array | None = None  # for each, the frequency to which it has drifted since, or 0
    probe_factors: Array | None = None

    def __len__(self) -> int:
        return len(self.values)

    @property
    def span(self) -> Band:
        return Band(float(self.lows.min()), float(self.highs.max()))

    @property
    def components(self) -> NDArray[np.complex128]:
        """Each as one number, low + high·i, by which NumPy can sort and match them."""
        bands = self.lows + 1j * self.highs
        return bands if self.tones is None else np.where(self.tones, self.tones * (1 + 1j), bands)

    def at(self, place: int) -> Reading:
        low, high, origin = float(self.lows[place]), float(self.highs[place]), self.reading.origin
        if self.tones is not None:
            origin = replace(origin or UNKNOWN_ORIGIN, tone=float(self.tones[place]) or None)
        value, top = float(self.values[place]), high if high > low else None
        own = {"frequency": low, "frequency_max": top, "value": value, "bin_weight": float(self.weights[place])}
        if self.probe_factors is not None:
            own["probe_factor"] = float(self.probe_factors[place])
        # A copy with no new check: each bin was a valid reading, and a spectrum is cut into very many.
        reading = object.__new__(Reading)
        vars(reading).update(vars(self.reading), **own, entered="", origin=origin)
        return reading

    def only(self, places: Places) -> "Bins":
        first = self.at(places[0]) if places[0] else self.reading
        tones = None if self.tones is None else self.tones[places]
        factors = None if self.probe_factors is None else self.probe_factors[places]
        lows, highs = self.lows[places], self.highs[places]
        return Bins(first, lows, highs, self.values[places], self.weights[places], tones, factors)


@dataclass(frozen=True, eq=False)
class Log:
    """One component over time. `reading` says what was measured; its own value is not used.

    `times` are seconds since 1970 in UTC, or seconds on any other clock if `clock` names it. Logs on
    different clocks are never assumed to be simultaneous.
    """

    reading: Reading
    times: Array
    values: Array
    clock: str = ""

    def __post_init__(self) -> None:
        if self.times.ndim != 1 or self.times.shape != self.values.shape or not len(self.times):
            raise ReadingError({"time": gettext("A log needs one time for each value, and at least one of each.")})
        if not np.abs(self.times).max() < 1e11:
            raise ReadingError({"time": gettext("A time is not a finite number of seconds.")})
        if cause := value_fault(float(self.values.min())) or value_fault(float(self.values.max())):
            raise ReadingError({"value": cause})


@dataclass(frozen=True, eq=False, kw_only=True)
class Waveform:
    """Evenly spaced samples of E, H or B in SI units, one row for each of one to three axes."""

    point: str
    quantity: str
    samples: Array
    sample_rate: float
    method: str = "time_domain"
    source: str = ""
    body_part: str = "whole_body"
    uncertainty: Uncertainty | None = None
    near_body: bool = False
    overload: bool = False
    bandwidth: float | None = None  # the probe's highest frequency, in hertz
    origin: Origin | None = None
    height: float | None = None
    load: Load | None = None
    probe_factor: float | None = None

    def __post_init__(self) -> None:
        if self.quantity not in ("E", "H", "B"):
            raise ReadingError({"quantity": gettext("A waveform must be of E, H or B.")})
        if self.method not in METHODS:
            raise ReadingError({"method": gettext("Use one of {choices}.").format(choices=", ".join(METHODS))})
        if self.samples.ndim != 2 or not 1 <= len(self.samples) <= 3 or self.samples.shape[1] < FEWEST_SAMPLES:
            needed = gettext("A waveform needs one to three axes of at least {fewest} samples.")
            raise ReadingError({"samples": needed.format(fewest=FEWEST_SAMPLES)})
        if not 1e-3 <= self.sample_rate <= 1e12:
            raise ReadingError({"sample_rate": gettext("The sample rate must be from 0.001 Hz to 1000 GHz.")})
        if cause := value_fault(abs(float(self.samples.min()))) or value_fault(abs(float(self.samples.max()))):
            raise ReadingError({"samples": cause})
        if self.bandwidth is not None and not 1 <= self.bandwidth <= HIGHEST_FREQUENCY:
            raise ReadingError({"bandwidth": gettext("The bandwidth must be from 1 Hz to 300 GHz.")})
        self.part(0.0, 0.0, 0.0)

    @property
    def reach(self) -> float:
        """The highest frequency that the record can show."""
        return min(self.sample_rate / 2, self.bandwidth or math.inf)

    @property
    def seconds(self) -> float:
        return int(self.samples.shape[1]) / self.sample_rate

    def part(self, value: float, low: float, high: float) -> Reading:
        """The content of the record between two frequencies, as a reading."""
        return Reading(
            point=self.point,
            source=self.source,
            quantity=self.quantity,
            value=value,
            frequency=low,
            frequency_max=high,
            body_part=self.body_part,
            uncertainty=self.uncertainty,
            near_body=self.near_body,
            overload=self.overload,
            origin=self.origin,
            height=self.height,
            load=self.load,
            probe_factor=self.probe_factor,
        )


Measurement = Reading | Log | Waveform
Gathered = Measurement | Bins  # as the engine holds them
Amended = TypeVar("Amended", bound=Gathered)


def describing(measurement: Gathered) -> Reading | Waveform:
    """Whatever holds a measurement's point, source, quantity and body part."""
    return measurement.reading if isinstance(measurement, (Log, Bins)) else measurement


def origin_of(measurement: Gathered) -> Origin:
    return describing(measurement).origin or UNKNOWN_ORIGIN


def amended(measurement: Amended, **changes: Any) -> Amended:
    """A copy with other values in whatever describes it."""
    if isinstance(measurement, (Log, Bins)):
        changes = {"reading": replace(measurement.reading, **changes)}
    return replace(measurement, **changes)


def highest_value(measurement: Gathered) -> float:
    """A reading's value, the highest of a log or of bins, or a waveform's highest magnitude."""
    if isinstance(measurement, Waveform):
        return math.sqrt(np.einsum("ij,ij->j", measurement.samples, measurement.samples).max())
    return measurement.value if isinstance(measurement, Reading) else float(measurement.values.max())

"""A calibration's factors by frequency, by which the displayed field is multiplied."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from languages import gettext
from limits.measurements.conditions import probe_factor_fault
from limits.measurements.readings import Array
from limits.notation.emissions import Band
from limits.notation.units import format_frequency

_STATIC = 1e-3  # where 0 Hz lies on the logarithmic axis


@dataclass(frozen=True)
class ProbeFactors:
    """Pairs of hertz and factor, from the lowest frequency up."""

    points: tuple[tuple[float, float], ...]

    @classmethod
    def of(cls, points: Iterable[tuple[float, float]]) -> "ProbeFactors":
        """In any order."""
        return cls(tuple(sorted(points)))

    def __post_init__(self) -> None:
        if not self.points:
            raise ValueError(gettext("Give at least one frequency with its factor."))
        for hertz, factor in self.points:
            if not 0 <= hertz < np.inf:
                raise ValueError(gettext("A frequency cannot be negative."))
            if cause := probe_factor_fault(factor):
                raise ValueError(cause)
        for (below, _), (above, _) in pairwise(self.points):
            if above == below:
                cause = gettext("There are two factors for {frequency}. Keep the higher one.")
                raise ValueError(cause.format(frequency=format_frequency(above)))
            if above < below:
                raise ValueError("The frequencies must run upwards.")

    @property
    def span(self) -> Band:
        return Band(self.points[0][0], self.points[-1][0])

    def highest_in(self, lows: Array, highs: Array) -> Array:
        """For each band. Beyond the certificate the nearest factor holds, but there it never lowers a reading."""
        factors = np.maximum(self._at(lows), self._at(highs))
        if (highs > lows).any():
            for hertz, factor in self.points:
                is_inside = (lows < hertz) & (hertz < highs)
                factors[is_inside] = np.maximum(factors[is_inside], factor)
        is_beyond = (lows < self.span.low) | (highs > self.span.high)
        return np.where(is_beyond, np.maximum(factors, 1.0), factors)

    def _at(self, hertz: Array) -> Array:
        known, factors = np.array(self.points).T
        return np.asarray(np.interp(np.log(np.maximum(hertz, _STATIC)), np.log(np.maximum(known, _STATIC)), factors))

"""A coil probe gives dB/dt. Its integral is the field, once the recorder's offset is taken off."""

import numpy as np

from languages import gettext_noop
from limits.measurements.readings import Array

NOTE = gettext_noop(
    "The signal is dB/dt, as a coil gives it, and was integrated to the field. "
    "A coil does not show a steady field, so measure any separately."
)
_AT_REST = 0.03  # of the signal's range
_RECURS = 0.1  # the share of the signal's power by which a stretch may differ from a later one


def integrated(rates: Array, sample_rate: float) -> Array:
    """Each axis by itself. A plain running sum keeps every step, and so the dB/dt that the limits turn on."""
    return np.array([_field(axis) for axis in rates]) / sample_rate


def _field(rate: Array) -> Array:
    """Left in, the smallest offset would grow to a ramp. How it is found depends on what the record holds."""
    total, rest = np.cumsum(rate), _level_at_rest(rate)
    lag = _recurrence(rate - rate.mean())
    if lag:  # the field is the same after whole periods, so what is left over is offset
        offset = float(np.mean(total[lag:] - total[:-lag])) / lag
    elif rest is None:
        offset = float(rate.mean())
    else:
        offset = rest
    field = total - offset * np.arange(1, len(rate) + 1)
    if rest is not None and abs(offset - rest) <= 0.001 * np.ptp(rate):
        return np.asarray(field)  # pulses start from no field
    return np.asarray(field - field[: lag or None].mean())


def _level_at_rest(rate: Array) -> float | None:
    """The signal's level before and after its pulses, if both ends are quiet."""
    length = max(3, len(rate) // 50)
    ends, span = np.r_[rate[:length], rate[-length:]], np.ptp(rate)
    if ends.std() > _AT_REST * span or abs(ends.mean()) > 0.2 * span:
        return None
    quiet = rate[np.abs(rate - ends.mean()) <= 4 * ends.std() + 1e-12 * span]
    # The crest of a smooth wave is flat too, but not for long.
    return float(quiet.mean()) if len(quiet) > len(rate) / 10 and ends.std() < 0.2 * rate.std() else None


def _recurrence(signal: Array) -> int:
    """The shift by which the record best matches itself, or 0 if it does not repeat."""
    count = len(signal)
    spectrum = np.fft.rfft(signal, 2 * count)
    lags = np.arange(max(2, count // 3), int(0.9 * count))
    products = np.fft.irfft(spectrum * spectrum.conj(), 2 * count)[lags]
    energy = np.r_[0, np.cumsum(signal**2)]
    overlap = energy[count - lags] + energy[count] - energy[lags]
    is_telling = overlap > 0.1 * energy[count]  # two quiet stretches match whatever lies between them
    if not is_telling.any():
        return 0
    misfit = np.where(is_telling, 1 - 2 * products / np.maximum(overlap, 1e-300), np.inf)
    return int(lags[misfit.argmin()]) if misfit.min() < _RECURS else 0

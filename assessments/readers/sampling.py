"""The sample rate of a waveform, from times that may be rounded but must be evenly spaced."""

import re

import numpy as np

from assessments.readers.contract import Fault, RefusedError
from languages import gettext
from limits.measurements.readings import FEWEST_SAMPLES, Array
from limits.notation.numbers import quoted
from limits.notation.units import parse_frequency

_JITTER = 0.3  # of a step. One lost sample puts its neighbours half a step off the grid or more


def parse_rate(text: str) -> float:
    """`2000`, `2 kHz` or `2 kS/s`."""
    try:
        rate = parse_frequency(re.sub(r"(?i)(sa?|samples)/s(ec)?$|sps$", "Hz", text.strip()))
    except ValueError:
        rate = 0
    if not 1e-6 <= rate <= 1e12:
        raise ValueError(gettext("{text} is not a sample rate such as 2000 or 50 kHz.").format(text=quoted(text)))
    return rate


def sample_rate(seconds: Array, rows: np.ndarray) -> float:
    if len(seconds) < FEWEST_SAMPLES:
        raise RefusedError(gettext("A waveform needs at least {count} samples.").format(count=FEWEST_SAMPLES))
    step, steps = (seconds[-1] - seconds[0]) / (len(seconds) - 1), np.diff(seconds)
    if not step > 1e-15 or steps.min() < 0:
        raise RefusedError(
            [Fault(gettext("The times of a waveform must rise."), int(rows[steps.argmin() + 1]), "time")]
        )
    if np.abs(seconds - np.linspace(seconds[0], seconds[-1], len(seconds))).max() > _JITTER * step:
        step = _step_behind_rounding(seconds, steps)
    if not step:
        row = int(rows[np.abs(steps - np.median(steps)).argmax() + 1])
        cause = gettext(
            "The samples are not evenly spaced, as a waveform's must be. "
            "If this is a log, state its frequency (--frequency) and read it as a log (--kind)."
        )
        raise RefusedError([Fault(cause, row, "time")])
    return float(f"{1 / step:.9g}")


def _step_behind_rounding(seconds: Array, steps: Array) -> float:
    """The step of an even grid that gives these times when printed with too few digits, or 0."""
    usual = np.median(steps)
    # Rounding repeats times or disturbs many steps. A few long steps are lost samples.
    if steps.min() > 0 and np.count_nonzero(np.abs(steps - usual) > 0.01 * usual) < len(steps) / 20:
        return 0.0
    digit = _last_digit(seconds)
    if digit.max() > (seconds[-1] - seconds[0]) / 8:
        return 0.0
    places = np.arange(len(seconds))
    step, start = np.polyfit(places, seconds - seconds[0], 1)
    off = np.abs(seconds - seconds[0] - start - step * places)
    # Where the last digit is coarse it also pulls the fitted line a little.
    return float(step) if (off <= 0.55 * digit + 0.15 * digit.max()).all() else 0.0


def _last_digit(seconds: Array) -> Array:
    """What the last printed digit of each time is worth, whether decimals or significant digits were fixed."""
    decades = 10 ** np.floor(np.log10(np.maximum(np.abs(seconds), 1e-30)))

    def coarsest(scale: Array) -> Array:
        for digits in range(12):
            counts = seconds / (unit := scale / 10**digits)
            if np.abs(counts - np.round(counts)).max() < 1e-3:
                return np.asarray(unit)
        return np.zeros(len(seconds))

    return np.asarray(np.maximum(coarsest(decades), coarsest(np.full(len(seconds), decades.max()))))

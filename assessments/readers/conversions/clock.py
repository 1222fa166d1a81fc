"""A log whose clock steps back. Sorted by time, its samples would be torn apart or shuffled among others."""

from datetime import UTC, datetime

import numpy as np

from assessments.readers.account import Question
from assessments.readers.contract import CHOICES, Imported, Options
from assessments.readers.grid.times import Times
from languages import gettext
from limits.measurements.readings import Array
from limits.measurements.timeline import GAP, Timeline

_HOUR, _HALF_DAY, _DAY = 3600, 43_200, 86_400
_SIX_MINUTES = 360


def steadied(times: Times, seconds: Array, values: Array, options: Options, imported: Imported) -> Array:
    """The seconds of one component's samples, which come in the file's order."""
    steps = np.diff(seconds)
    if times.is_zoned or options.clock == "as_written" or not steps.any():
        return seconds
    if steps.min() >= 0 and steps.max() < _HOUR:  # as in nearly every log
        return seconds
    if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0):  # the newest row is first
        return steadied(times, seconds[::-1], values[::-1], options, imported)[::-1]
    usual = float(np.median(steps[steps > 0]))
    if np.count_nonzero(steps < 0) > max(2, len(steps) / 10):  # the rows are in no order at all
        return seconds

    def ask(doubt: str, assumption: str = "") -> None:
        if not options.clock:
            assumption = assumption or gettext("The samples were taken to follow each other in the order of the rows.")
            imported.ask(Question("clock", doubt, assumption, CHOICES["clock"]))

    def jumps(size: int) -> np.ndarray:
        return np.asarray((steps - size >= 0) & (steps - size <= min(GAP * usual, abs(size) / 2)))

    shifts = np.zeros(len(steps))
    if (hour := jumps(-_HOUR)).any():
        ask(gettext("The clock steps back by an hour, as it does when summer time ends."))
        shifts[hour] = _HOUR
    if times.absolute and (spring := _summer_begins(jumps(_HOUR), seconds)).any():
        ask(gettext("The clock steps forward by an hour, as it does when summer time begins."))
        shifts[spring] = -_HOUR
    hours = seconds % _DAY // _HOUR
    midnight = jumps(_DAY) & (hours[:-1] == 11) & (hours[1:] == 12)  # the date moves on as the clock goes to 12
    if (noon := jumps(-_HALF_DAY)).any() or midnight.any():
        ask(gettext("The clock steps by twelve hours, as one with no AM or PM does."))
        shifts[noon], shifts[midnight] = _HALF_DAY, -_DAY
    seconds = _shifted(seconds, shifts)

    steps = np.diff(seconds)
    is_back = steps < -1.5 * usual
    if not options.clock:  # stretches that are merely out of order do not overlap
        is_back &= seconds[1:] >= np.minimum.accumulate(seconds)[:-1] - usual
    if not is_back.any():
        return seconds
    continuous = _shifted(seconds, np.where(is_back, usual - steps, 0))
    doubt = gettext("The clock steps back, to times that the log already has.")
    if options.clock or _worst_mean(continuous, values) > 1.001 * _worst_mean(seconds, values):
        ask(doubt)
        return continuous
    ask(doubt, gettext("The samples were sorted by their times, which here gives the higher average."))
    return seconds


def _shifted(seconds: Array, shifts: Array) -> Array:
    """A shift at one step moves all that follows."""
    return np.asarray(seconds + np.r_[0, np.cumsum(shifts)])


def _summer_begins(jumps: np.ndarray, seconds: Array) -> np.ndarray:
    """In the small hours of a Sunday in March, and not in a pause of an hour."""
    for place in np.flatnonzero(jumps & (seconds[1:] > 0) & (seconds[1:] < 1e11)):
        after = datetime.fromtimestamp(seconds[place + 1], UTC)
        hours = seconds[place + 1] // _HOUR - seconds[place] // _HOUR
        if (after.month, after.weekday(), hours) == (3, 6, 2) and after.hour in (2, 3, 4):
            return np.asarray(np.arange(len(jumps)) == place)
    return np.zeros(len(jumps), bool)


def _worst_mean(seconds: Array, values: Array) -> float:
    stamps, inverse = np.unique(seconds, return_inverse=True)
    squares = np.zeros(len(stamps))
    np.maximum.at(squares, inverse, values**2)
    return Timeline.of("", stamps).worst(squares, _SIX_MINUTES).index


def ask_for_unit(times: Times, imported: Imported) -> None:
    if times.doubt == "hh:mm":
        doubt = gettext("The times could be hours and minutes, or minutes and seconds.")
        assumption = gettext("They were taken as hours and minutes, so that each value lasts longer.")
        imported.ask(Question("time_unit", doubt, assumption, ("hh:mm", "mm:ss")))
    elif times.doubt:
        choices = ("s", "ms", "µs", "min", "h")
        imported.ask(
            Question("time_unit", gettext("The times have no unit."), gettext("They were taken as seconds."), choices)
        )

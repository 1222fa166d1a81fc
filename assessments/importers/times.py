"""Columns of dates, times of day or seconds, to seconds."""

import hashlib
import re
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.importers import cells
from assessments.importers.contract import Faults
from assessments.importers.header import TIME_UNITS
from limits.numbers import DecimalMark, quoted
from limits.readings import Array

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(r"(\d{1,4})([./-])(\d{1,2})\2(\d{1,4})(?:[ Tt,]+(.+))?")
_NAMED = re.compile(rf"(\d{{1,2}})[ .-]+({'|'.join(_MONTHS)})[a-z]*[ .-]+(\d{{4}})(.*)", re.IGNORECASE)
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]m)?", re.IGNORECASE)
_ZONE = re.compile(r"(.*:\d\d(?:[.,]\d+)?) ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)", re.IGNORECASE)
_DAY = 86_400


@dataclass(frozen=True)
class Times:
    seconds: Array
    absolute: bool  # counted from 1970; a time with no zone is taken as it stands

    def clock(self, values: Array) -> str:
        """A name for a clock of the file's own, so that its log is never lined up with another file's."""
        return "" if self.absolute else hashlib.sha256(self.seconds.tobytes() + values.tobytes()).hexdigest()[:16]


def joined(date: pa.Array | None, time: pa.Array) -> pa.Array:
    """A date column counts only beside times of day."""
    if date is None or not pc.any(pc.match_substring_regex(time[:1000], r"^\d\d?:\d\d")).as_py():
        return time
    day = pc.replace_substring_regex(date, r"[ T]0?0:00(:00)?$", "")
    return pc.if_else(pc.equal(time, ""), "", pc.binary_join_element_wise(day, time, " "))


def read_times(
    column: pa.Array,
    rows: np.ndarray,
    faults: Faults,
    *,
    unit: str = "",
    decimal: DecimalMark = None,
    order: str = "",
    usual_order: str = "",
) -> Times:
    """`order` is stated by the user. `usual_order` is the instrument's, for dates that do not show their own."""
    first = column[0].as_py()
    if _CLOCK.fullmatch(first):
        seconds = cells.each_distinct(column, _time_of_day, rows, "time", faults)
        return Times(np.unwrap(seconds, period=_DAY), False)  # a log may run past midnight
    if not (_DATE.fullmatch(first) or _NAMED.fullmatch(first) or re.match(r"\d{8}T", first)):
        return Times(_elapsed(column, unit, decimal, rows, faults), False)
    encoded = column.dictionary_encode()
    try:
        kind = pa.timestamp("us", "UTC" if _ZONE.fullmatch(first) else None)
        micros = pc.cast(pc.cast(encoded.dictionary, kind), pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        order = order or _date_order(encoded.dictionary.to_pylist()) or usual_order
        return Times(cells.each_distinct(column, lambda text: _moment(text, order), rows, "time", faults), True)
    return Times((micros / 1e6)[encoded.indices.to_numpy()], True)


def _elapsed(column: pa.Array, unit: str, decimal: DecimalMark, rows: np.ndarray, faults: Faults) -> Array:
    def factor(text: str) -> float:
        if (name := text or unit or "s").casefold() not in TIME_UNITS:
            raise ValueError(f"{quoted(name)} is not a unit of time. Use s, ms, µs, ns, min or h.")
        return TIME_UNITS[name.casefold()]

    amounts = cells.amounts(column, decimal, rows, "time", faults)
    units = pa.array([""]) if amounts.units is None else amounts.units
    seconds = amounts.numbers * cells.each_distinct(units, factor, rows, "time", faults)
    low, high = seconds.min(), seconds.max()
    if not unit and amounts.units is None and 36_526 < low < high < min(73_051, low + 40) and (seconds % 1).any():
        # Days since 1900, read as seconds, would squeeze hours into one averaging window.
        cause = f"{quoted(column[0].as_py())} looks like a spreadsheet's date. Format it as one, or write time (s)."
        faults.add(cause, rows[:1], "time")
    cause = "The time is too large to be seconds. Put its unit in the header, like time (ms)."
    cells.report(np.abs(seconds) >= 1e11, lambda _: cause, rows, "time", faults)
    return seconds


def _date_order(texts: list[str]) -> str:
    dates = {(int(found[1]), int(found[3])) for text in texts if (found := _DATE.fullmatch(text)) and len(found[1]) < 3}
    day_first, month_first = (any(date[place] > 12 for date in dates) for place in (0, 1))
    if all(first == second for first, second in dates):
        return "dmy"
    return "" if day_first == month_first else "dmy" if day_first else "mdy"


def _moment(cell: str, order: str) -> float:
    text, offset = cell[:100], 0
    if named := _NAMED.fullmatch(text):
        text = f"{named[3]}-{_MONTHS.index(named[2].casefold()) + 1}-{named[1]}{named[4]}"
    found = _DATE.fullmatch(text)
    if found and len(found[1]) < 3 and not order:
        raise ValueError(f"{quoted(cell)} could have the day or the month first. State the date order (--date-order).")
    try:
        if found is None:
            moment = datetime.fromisoformat(text)
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        clock = found[5] or "0:00"
        if zone := _ZONE.fullmatch(clock):
            clock = zone[1]
            offset = (3600 * int(zone[3] or 0) + 60 * int(zone[4] or 0)) * (-1 if zone[2] == "-" else 1)
        a, b, c = (int(found[part]) for part in (1, 3, 4))
        year, month, day = (a, b, c) if len(found[1]) > 2 else (c, b, a) if order == "dmy" else (c, a, b)
        return datetime(year + 2000 * (year < 100), month, day, tzinfo=UTC).timestamp() + _time_of_day(clock) - offset
    except (ValueError, OverflowError):
        raise ValueError(f"{quoted(cell)} is not a date and time such as 2026-03-02T09:15:00.") from None


def _time_of_day(text: str) -> float:
    found = _CLOCK.fullmatch(text)
    seconds = float((found[3] or "0").replace(",", ".")) if found else 0
    if not found or int(found[1]) > 23 or int(found[2]) > 59 or seconds >= 61:
        raise ValueError(f"{quoted(text)} is not a time of day such as 09:15:00.")
    hour = int(found[1]) % 12 + 12 * (found[4].lower() == "pm") if found[4] else int(found[1])
    return 3600 * hour + 60 * int(found[2]) + seconds

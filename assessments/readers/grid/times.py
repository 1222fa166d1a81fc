"""Columns of dates, times of day or seconds, to seconds."""

import hashlib
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.readers.contract import Faults, column_title
from assessments.readers.grid import cells
from assessments.readers.words.spellings import TIME_UNITS
from assessments.readers.words.vocabulary import MONTHS, folded
from languages import gettext
from limits.measurements.readings import Array
from limits.notation.numbers import DecimalMark, quoted

_DATE = re.compile(r"(\d{1,4})([./-])(\d{1,2})\2(\d{1,4})(?:[ Tt,_-]+(.+))?")
_CLOCK = re.compile(r"(\d{1,2})[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.? ?m\.?|uhr|h)?", re.IGNORECASE)
_CLOCK_WITHIN = re.compile(r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)?(\s*[ap]\.?m\b\.?)?( ?(z|utc|gmt|[+-]\d\d:?\d\d)\b)?")
_STOPWATCH = re.compile(r"(\d{1,4}):([0-5]\d(?:[.,]\d+)?)")
_ZONE = re.compile(r"(.*:\d\d(?:[.,]\d+)?) ?(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)", re.IGNORECASE)
_DAY = 86_400


@dataclass(frozen=True)
class Times:
    seconds: Array
    absolute: bool  # counted from 1970; a time with no zone is taken as it stands
    is_zoned: bool = False  # such times do not change with summer time
    doubt: str = ""  # the unit that was assumed, where the file gives none

    def clock(self, values: Array) -> str:
        """A name for a clock of the file's own, so that its log is never lined up with another file's."""
        if self.absolute:
            return ""
        digest = hashlib.sha256(np.ascontiguousarray(self.seconds).data)
        digest.update(np.ascontiguousarray(values).data)
        return digest.hexdigest()[:16]


def joined(date: pa.Array | None, time: pa.Array) -> pa.Array:
    """A date column counts only beside times of day."""
    if date is None or not pc.any(pc.match_substring_regex(time[:1000], r"^\d\d?([:h]\d\d|\.\d\d\.\d\d$)")).as_py():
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
    column = _with_colons(column)
    first = column[0].as_py()
    if _STOPWATCH.fullmatch(first) and _is_minutes_and_seconds(column, unit):
        return Times(cells.each_distinct(column, _stopwatch, rows, "time", faults), False)
    if _CLOCK.fullmatch(first):
        seconds = cells.each_distinct(column, partial(_time_of_day, last_hour=99), rows, "time", faults)
        doubt = "hh:mm" if re.fullmatch(r"0?0:\d\d", first) and not unit else ""
        return Times(np.unwrap(seconds, period=_DAY), False, doubt=doubt)  # a log may run past midnight
    if not (_DATE.fullmatch(_month_as_number(first[:100])) or re.match(r"\d{8}T", first)):
        return _elapsed(column, unit, decimal, rows, faults)
    is_zoned = bool(_ZONE.fullmatch(first))
    try:
        kind = pa.timestamp("us", "UTC" if is_zoned else None)
        micros = pc.cast(pc.cast(column, kind), pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        order = order or _date_order(column.unique().to_pylist()) or usual_order
        seconds = cells.each_distinct(column, lambda text: _moment(text, order), rows, "time", faults)
        return Times(seconds, True, is_zoned)
    return Times(micros / 1e6, True, is_zoned)


def _with_colons(column: pa.Array) -> pa.Array:
    """`20260105 100000`, `2026-01-05_10-00-00` and `10.00.00`, as file names and some locales have them."""
    first = column[0].as_py()
    if re.fullmatch(r"\d{8}[ _-]\d{6}", first):
        return pc.replace_substring_regex(column, r"^(\d{8})[ _-]", r"\1T")
    if re.search(r"\d:\d\d:\d\d:\d{3}$", first):
        return pc.replace_substring_regex(column, r":(\d{3})$", r".\1")
    is_clock = re.fullmatch(r"\d\d?\.\d\d\.\d\d", first) and cells.matching(column, r"\.(00|[4-5]\d)\.|\.00$").any()
    if is_clock or re.search(r"\d[ T_]\d\d?([.-])\d\d\1\d\d$", first):
        return pc.replace_substring_regex(column, r"(\d)[.-](\d\d)[.-](\d\d)$", r"\1:\2:\3")
    return column


def _is_minutes_and_seconds(column: pa.Array, unit: str) -> bool:
    """No hour is above 23, and no minute has decimals."""
    if unit == "hh:mm":
        return False
    return unit == "mm:ss" or bool(cells.matching(column, r"^(2[5-9]|[3-9]\d|\d{3,4}):\d\d$|^\d+:\d\d[.,]").any())


def _stopwatch(text: str) -> float:
    if found := _STOPWATCH.fullmatch(text):
        return 60 * int(found[1]) + float(found[2].replace(",", "."))
    if text.count(":") == 2:
        return _time_of_day(text)
    raise ValueError(gettext("{text} is not a time in minutes and seconds, such as 02:30.").format(text=quoted(text)))


def _elapsed(column: pa.Array, unit: str, decimal: DecimalMark, rows: np.ndarray, faults: Faults) -> Times:
    def factor(text: str) -> float:
        if (name := text or unit or "s").casefold() not in TIME_UNITS:
            raise ValueError(
                gettext("{column} is not a unit of time. Use s, ms, µs, ns, min or h.").format(
                    column=quoted(column_title(name))
                )
            )
        return TIME_UNITS[name.casefold()]

    amounts = cells.amounts(column, decimal, rows, "time", faults)
    units = pa.array([""]) if amounts.units is None else amounts.units
    seconds = amounts.numbers * cells.each_distinct(units, factor, rows, "time", faults)
    low, high = seconds.min(), seconds.max()
    is_bare = not unit and not pc.any(pc.not_equal(units, "")).as_py()
    for in_a_second in (1e3, 1e6, 1e9):  # a phone or a logger counts from 1970
        if is_bare and 1e9 < low / in_a_second <= high / in_a_second < 4e9:
            return Times(seconds / in_a_second, True, is_zoned=True)
    if is_bare and 36_526 < low < high < min(73_051, low + 40) and (seconds % 1).any():
        # Days since 1900, read as seconds, would squeeze hours into one averaging window.
        cause = gettext("{text} looks like a spreadsheet's date. State the unit, d for days (--time-unit).").format(
            text=quoted(column[0].as_py())
        )
        faults.add(cause, rows[:1], "time")
    cause = gettext(
        "The time is too large to be seconds. Put its unit in the header, like time (ms), or state it (--time-unit)."
    )
    cells.report(np.abs(seconds) >= 1e11, lambda _: cause, rows, "time", faults)
    return Times(seconds, False, is_zoned=low > 1e9, doubt="s" if is_bare and low < 1e9 else "")


def _month_as_number(text: str) -> str:
    """`January-05-2026 10:00` or `5. März 26` with the year first and the month in figures."""
    if not re.search(r"[^\W\d_]{3}", text):
        return text
    plain = folded(text)
    clock = _CLOCK_WITHIN.search(plain)
    date = plain.replace(clock[0], " ") if clock else plain
    names, numbers = re.findall(r"[a-z]{3,}", date), re.findall(r"\d+", date)
    months = [number for name in names for number, month in enumerate(MONTHS, 1) if month.match(name)]
    if not months or len(numbers) != 2:
        return re.sub(r"^[^\W\d]{2,10}[.,]* ", "", text)  # less any day of the week
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return f"{year if len(year) > 2 else f'20{year}'}-{months[-1]}-{day} {clock[0] if clock else ''}".strip()


def _date_order(texts: list[str]) -> str:
    dates = {(int(found[1]), int(found[3])) for text in texts if (found := _DATE.fullmatch(text)) and len(found[1]) < 3}
    day_first, month_first = (any(date[place] > 12 for date in dates) for place in (0, 1))
    if all(first == second for first, second in dates):
        return "dmy"
    return "" if day_first == month_first else "dmy" if day_first else "mdy"


def _moment(cell: str, order: str) -> float:
    text, offset = _month_as_number(cell[:100]), 0
    found = _DATE.fullmatch(text)
    if found and len(found[1]) < 3 and not order:
        raise ValueError(
            gettext("{text} could have the day or the month first. State the date order (--date-order).").format(
                text=quoted(cell)
            )
        )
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
        raise ValueError(
            gettext("{text} is not a date and time such as 2026-03-02T09:15:00.").format(text=quoted(cell))
        ) from None


def _time_of_day(text: str, last_hour: int = 23) -> float:
    found = _CLOCK.fullmatch(text)
    seconds = float((found[3] or "0").replace(",", ".")) if found else 0
    if not found or int(found[1]) > last_hour or int(found[2]) > 59 or seconds >= 61:
        raise ValueError(gettext("{text} is not a time of day such as 09:15:00.").format(text=quoted(text)))
    hour = int(found[1]) % 12 + 12 * (found[4].lower() == "p") if found[4] else int(found[1])
    return 3600 * hour + 60 * int(found[2]) + seconds

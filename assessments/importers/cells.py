"""Whole columns to numbers and times. Only cells that are not plain are looked at one by one."""

import re
from collections.abc import Callable, Iterable
from datetime import UTC, datetime

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.importers.contract import MOST_FAULTS, Faults, Options
from limits.numbers import DecimalMark, parse_number, quoted
from limits.readings import Array

TIME_UNITS = {
    "s": 1.0,
    "sec": 1.0,
    "ms": 1e-3,
    "µs": 1e-6,
    "μs": 1e-6,
    "us": 1e-6,
    "ns": 1e-9,
    "min": 60.0,
    "h": 3600.0,
}
_DATE = re.compile(r"(\d{1,4})([./-])(\d{1,2})\2(\d{1,4})[ T,]+(.+)")
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]m)?", re.IGNORECASE)


def decimal_mark(columns: Iterable[pa.Array], delimiter: str, options: Options) -> DecimalMark:
    """The mark that the file's own numbers show. One like 1,250 shows nothing."""
    if options.decimal:
        return "comma" if options.decimal == "comma" else "point"
    samples = [column.slice(0, 5000) for column in columns]

    def shows(mark: str) -> bool:
        telling = rf"^[<+\-\s]*((0|\d{{4,}})?{mark}\d|\d+{mark}(\d{{1,2}}|\d{{4,}})([^\d.,]|$)|\d+{mark}\d+[eE])"
        return any(pc.any(pc.match_substring_regex(column, telling)).as_py() for column in samples)

    point, comma = shows(r"\."), shows(",")
    if point != comma:
        return "point" if point else "comma"
    return None if delimiter == "," and not comma else "unsure"


def each_distinct(
    column: pa.Array, parse: Callable[[str], float], rows: np.ndarray, name: str, faults: Faults
) -> Array:
    encoded = column.dictionary_encode()
    codes, values, causes = encoded.indices.to_numpy(), [], {}
    for code, text in enumerate(encoded.dictionary.to_pylist()):
        try:
            values.append(parse(text))
        except ValueError as error:
            values.append(np.nan)
            causes[code] = str(error)
    numbers = np.array(values)[codes]
    report(np.isnan(numbers), lambda at: causes[codes[at]], rows, name, faults)
    return np.asarray(numbers)


def report(bad: np.ndarray, cause: Callable[[int], str], rows: np.ndarray, name: str, faults: Faults) -> None:
    places = np.flatnonzero(bad)
    for place in places[:MOST_FAULTS]:
        faults.add(cause(int(place)), [rows[place]], name)
    faults.add("", [], name, max(0, len(places) - MOST_FAULTS))


def plain_numbers(column: pa.Array, decimal: DecimalMark) -> Array | None:
    """None unless every cell is a finite number with no doubtful mark."""
    if decimal in ("comma", "unsure") and pc.any(pc.match_substring(column, ".")).as_py():
        return None
    if decimal == "comma":
        column = pc.replace_substring(column, ",", ".")
    try:
        pc.cast(column.slice(0, 10), pa.float64())  # a cast that fails costs as much as one that works
        numbers: Array = pc.cast(column, pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    return numbers if np.isfinite(numbers).all() else None


def numbers(column: pa.Array, decimal: DecimalMark, rows: np.ndarray, name: str, faults: Faults) -> Array:
    """A bad cell is reported, and NaN."""

    def parse(text: str) -> float:
        if not text:
            raise ValueError("The value is missing.")
        return parse_number(text, decimal)

    plain = plain_numbers(column, decimal)
    return each_distinct(column, parse, rows, name, faults) if plain is None else plain


def times(
    column: pa.Array, unit: str, decimal: DecimalMark, date_order: str, rows: np.ndarray, faults: Faults
) -> tuple[Array, bool]:
    """Seconds, and whether they count from 1970. A time with no zone is taken as it stands."""
    first = column[0].as_py()
    if _CLOCK.fullmatch(first):
        return each_distinct(column, _time_of_day, rows, "time", faults), False
    if not _DATE.fullmatch(first) and not re.match(r"\d{8}T", first):
        if (unit or "s").casefold() not in TIME_UNITS:
            faults.add(f"{quoted(unit)} is not a unit of time. Use {', '.join(TIME_UNITS)}.", rows[:1], "time")
        return numbers(column, decimal, rows, "time", faults) * TIME_UNITS.get(unit.casefold(), 1.0), False
    encoded = column.dictionary_encode()
    zone = "UTC" if re.search(r"(Z|[+-]\d\d:?\d\d)$", first) else None
    try:
        micros = pc.cast(pc.cast(encoded.dictionary, pa.timestamp("us", zone)), pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        order = date_order or _date_order(encoded.dictionary.to_pylist())
        return each_distinct(column, lambda text: _moment(text, order), rows, "time", faults), True
    return (micros / 1e6)[encoded.indices.to_numpy()], True


def _date_order(texts: list[str]) -> str:
    dates = {(int(found[1]), int(found[3])) for text in texts if (found := _DATE.fullmatch(text)) and len(found[1]) < 3}
    day_first, month_first = (any(date[place] > 12 for date in dates) for place in (0, 1))
    if all(first == second for first, second in dates):
        return "dmy"
    return "" if day_first == month_first else "dmy" if day_first else "mdy"


def _moment(text: str, order: str) -> float:
    found = _DATE.fullmatch(text)
    if found and len(found[1]) < 3 and not order:
        raise ValueError(f"{quoted(text)} could have the day or the month first. State the date order (--date-order).")
    try:
        if found is None or (len(found[1]) == 4 and found[2] == "-" and not _CLOCK.fullmatch(found[5])):
            moment = datetime.fromisoformat(text)
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        a, b, c = (int(found[part]) for part in (1, 3, 4))
        year, month, day = (a, b, c) if len(found[1]) > 2 else (c, b, a) if order == "dmy" else (c, a, b)
        return datetime(year + 2000 * (year < 100), month, day, tzinfo=UTC).timestamp() + _time_of_day(found[5])
    except (ValueError, OverflowError):
        raise ValueError(f"{quoted(text)} is not a date and time such as 2026-03-02T09:15:00.") from None


def _time_of_day(text: str) -> float:
    found = _CLOCK.fullmatch(text)
    seconds = float((found[3] or "0").replace(",", ".")) if found else 0
    if not found or int(found[1]) > 23 or int(found[2]) > 59 or seconds >= 61:
        raise ValueError(f"{quoted(text)} is not a time of day such as 09:15:00.")
    hour = int(found[1]) % 12 + 12 * (found[4].lower() == "pm") if found[4] else int(found[1])
    return 3600 * hour + 60 * int(found[2]) + seconds

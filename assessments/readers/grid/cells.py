"""Whole columns to numbers. Only cells that are not plain are looked at one by one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.readers.contract import MOST_FAULTS, NO_RESULT, Faults, Options
from languages import gettext, gettext_noop
from limits.measurements.parsing import refuse_lower_bound
from limits.measurements.readings import Array
from limits.notation.numbers import DecimalMark, parse_number, split_number

_VALUE = (
    r"^(?P<below><?)\s*(?P<number>[+\-−]?[\d.,](?:[\d.,'’\s\x{a0}\x{202f}\x{2009}]*\d)?\.?(?:[eE][+-]?\d+)?)"
    r"[\s\x{a0}\x{202f}\x{2009}]*(?P<unit>\D.*)?$"
)
FORMULA = gettext_noop(
    "The cell holds a formula with no result. Open the file in a spreadsheet program, recalculate it and save it."
)
# A number, perhaps with a sign before it and a short unit behind it. Not a date, a time or a name like 5G.
_HOLDS_NUMBER = (
    r"^[<>≤≥≈~±+\-−]?\s*[.,]?\d+([ '’\x{a0}\x{202f}.,]\d{3})*([.,]\d*)?([eE][+-]?\d+)?"
    rf"(\s*(%|[^\d\s.:/G-][^\s]{{0,7}})|\s+G\S{{0,3}}|GHz)?$|^{NO_RESULT}$"
)


@dataclass(frozen=True)
class Amounts:
    """A column of values. `below` and `units` are None where every cell is a bare number."""

    numbers: Array
    written: pa.Array
    below: pa.Array | None = None
    units: pa.Array | None = None


def holds(column: pa.Array, char: bytes) -> bool:
    """Whether any cell has the character: a search of the column's bytes, far quicker than one of each cell."""
    _, offsets, data = column.buffers()
    if data is None or not len(column):
        return False
    ends = np.frombuffer(offsets, np.int32, len(column) + 1, 4 * column.offset)
    return bool((np.frombuffer(data, np.uint8)[ends[0] : ends[-1]] == ord(char)).any())


def matching(column: pa.Array, pattern: str) -> np.ndarray:
    return np.asarray(pc.match_substring_regex(column, pattern).to_numpy(zero_copy_only=False))


def numeric(column: pa.Array) -> np.ndarray:
    """Which cells hold a number."""
    return matching(column, _HOLDS_NUMBER)


def first_number(text: str, decimal: DecimalMark) -> float:
    """Roughly, and 0 if there is none: for telling sizes apart, never for a reading."""
    try:
        return parse_number(split_number(text.lstrip("<>≤≥≈~± "))[0], "point" if decimal == "unsure" else decimal)
    except ValueError:
        return 0.0


def decimal_mark(columns: Iterable[pa.Array], delimiter: str, options: Options) -> DecimalMark:
    """The mark that the file's own numbers show, in any row. One like 1,250 shows nothing."""
    stated: dict[str, DecimalMark] = {"point": "point", "comma": "comma", "unsure": "unsure"}
    if options.decimal:
        return stated[options.decimal]
    columns = list(columns)

    def shows(mark: str, other: str) -> bool:
        telling = (
            rf"^[<+\-−\s]*((0|\d{{4,}})?[{mark}]\d|\d+[{mark}](\d{{1,2}}|\d{{4,}})([^\d.,]|$)|\d+[{mark}]\d+[eE]"
            rf"|\d{{1,3}}[{other}]\d{{3}}([{mark}]\d|[{other}]\d{{3}}))"
        )
        marked = [column for column in columns if holds(column, mark.encode())]
        parts = [column[:1000] for column in marked] + marked
        return any(pc.any(pc.match_substring_regex(part, telling)).as_py() for part in parts)

    point, comma = shows(".", ","), shows(",", ".")
    if comma and delimiter == "," and any(holds(column, b".") for column in columns):
        return "unsure"  # a program that separates with commas writes points, so one typed 0,5 proves nothing
    if point != comma:
        return "point" if point else "comma"
    return None if delimiter in (",", " ") and not comma else "unsure"


def meter_mark(columns: Iterable[pa.Array], options: Options) -> DecimalMark:
    """An instrument writes no thousands marks, so whichever mark it uses is the decimal one."""
    columns = list(columns)
    point, comma = (any(holds(column, mark) for column in columns) for mark in (b".", b","))
    if options.decimal or (point and comma):
        return decimal_mark(columns, ";", options)
    return "comma" if comma else "point"


def each_distinct(
    column: pa.Array, parse: Callable[[str], float], rows: np.ndarray, name: str, faults: Faults
) -> Array:
    encoded = column.dictionary_encode()
    codes = encoded.indices.to_numpy()
    values, causes = [], {}
    for code, text in enumerate(encoded.dictionary.to_pylist()):
        try:
            values.append(parse(text))
        except ValueError as error:
            values.append(np.nan)
            causes[code] = str(error)
    numbers = np.array(values, float)[codes]
    report(np.isnan(numbers), lambda at: causes[codes[at]], rows, name, faults)
    return np.asarray(numbers)


def report(bad: np.ndarray, cause: Callable[[int], str], rows: np.ndarray, name: str, faults: Faults) -> None:
    places = np.flatnonzero(bad)
    for place in places[:MOST_FAULTS]:
        faults.add(cause(int(place)), [rows[place]], name)
    if len(places) > MOST_FAULTS:
        faults.add(cause(int(places[MOST_FAULTS])), [rows[places[MOST_FAULTS]]], name, len(places) - MOST_FAULTS)


def plain_numbers(column: pa.Array, decimal: DecimalMark) -> Array | None:
    """None unless every cell is a finite number with no doubtful mark."""
    if decimal in ("comma", "unsure") and holds(column, b"."):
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
            raise ValueError(gettext("The value is missing."))
        if text == NO_RESULT or text.startswith("="):
            raise ValueError(gettext(FORMULA))
        refuse_lower_bound(text)
        return parse_number(text, decimal)

    plain = plain_numbers(column, decimal)
    return each_distinct(column, parse, rows, name, faults) if plain is None else plain


def amounts(column: pa.Array, decimal: DecimalMark, rows: np.ndarray, name: str, faults: Faults) -> Amounts:
    """Values that may be below detection or carry their unit, like `<0.3` and `12 µT`."""
    if (plain := plain_numbers(column, decimal)) is not None:
        return Amounts(plain, column)
    parts = pc.extract_regex(column, _VALUE)
    written = pc.if_else(parts.is_valid(), parts.field("number"), column)
    below, units = (pc.if_else(parts.is_valid(), parts.field(part), "") for part in ("below", "unit"))
    return Amounts(numbers(written, decimal, rows, name, faults), written, below, units)

"""A column of values, or a set of axes, together with the columns that say what each row measures."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.importers import cells
from assessments.importers.contract import MOST_FAULTS, Faults, Options
from assessments.importers.roles import Role, field_of
from limits.numbers import DecimalMark, split_number
from limits.parsing import LONGEST_CELL, keyword, parse_reading
from limits.readings import HIGHEST_VALUE, Array, Reading, ReadingError, value_fault
from limits.units import DECIBEL_MICROVOLTS, QUANTITIES

NUMERIC = ("frequency", "frequency_max", "duty", "uncertainty", "bin_weight")
TOTAL_MARGIN = 1.02  # a meter's total may differ from the magnitude of its axes by rounding
_BAND = re.compile(r"(.*[\dzZ])\s*(?:-|–|\.\.|\bto\b)\s*(\d.*)")

Samples = tuple[Reading, np.ndarray]  # what some rows measure, and their places in the table


@dataclass
class Part:
    """One column of values, or one set of axes. The arrays also have a place for rows that are in no group."""

    groups: list[Samples]
    values: Array  # in SI units
    written: pa.Array | None = None  # None where the value was worked out from axes
    is_plain: bool = False  # what is written needs no tidying

    def where(self, kept: np.ndarray) -> "Part":
        groups = [(each, at[kept[at]]) for each, at in self.groups]
        return Part([group for group in groups if len(group[1])], self.values, self.written, self.is_plain)


@dataclass
class Context:
    """What all the value columns of a table share."""

    columns: dict[str, pa.Array]
    units: dict[str, str]
    rows: np.ndarray
    options: Options
    decimal: DecimalMark
    faults: Faults

    def read(self, column: pa.Array, role: Role, name: str, used: np.ndarray, *, signed: bool = False) -> Part:
        """The rows marked in `used`. `name` is the column's, for faults."""
        if not used.all():
            column = pc.if_else(used, column, "0")
        amounts = cells.amounts(column, self.decimal, self.rows, name, self.faults)
        too_long = pc.binary_length(amounts.written).to_numpy() >= LONGEST_CELL
        cause = f"The cell is longer than {LONGEST_CELL} characters."
        cells.report(too_long, lambda _: cause, self.rows, name, self.faults)
        own = {} if amounts.units is None else {"below": amounts.below, "own_unit": amounts.units}
        groups = list(self._groups(self.columns | own, used, role, name))
        values = np.zeros(len(used))
        for reading, at in groups:
            values[at] = in_si(amounts.numbers[at], reading)
        values = np.abs(values) if signed else values + 0.0
        report_impossible(values, self.rows, name, self.faults)
        return Part(groups, values, amounts.written, amounts.units is None and self.decimal != "comma")

    def magnitude(self, axes: list[Part], name: str) -> Part:
        """Three axes are one reading."""
        count, names = len(self.rows), list(QUANTITIES)
        kinds, below = np.full((len(axes), count), -1), np.ones(count, bool)
        for kind, axis in zip(kinds, axes, strict=True):
            for reading, at in axis.groups:
                kind[at] = names.index(reading.quantity)
                below[at] &= reading.below_detection
        mixed = (kinds != kinds[0]).any(axis=0) & (kinds >= 0).all(axis=0)
        cells.report(mixed, lambda _: "The axes are in units of different quantities.", self.rows, name, self.faults)
        samples = np.array([axis.values for axis in axes])
        is_power = np.array([each.is_power for each in QUANTITIES.values()])[kinds[0]]
        values = np.where(is_power, samples.sum(axis=0), np.sqrt((samples**2).sum(axis=0)))
        groups = [
            (copy_of(reading, below_detection=flag), places)
            for reading, at in axes[0].groups
            for flag in (False, True)
            if len(places := at[below[at] == flag])
        ]
        return Part(groups, values)

    def _groups(self, columns: dict[str, pa.Array], used: np.ndarray, role: Role, name: str) -> Iterator[Samples]:
        """Rows that differ only in value and time are parsed once."""
        for row, at in _distinct_rows(columns, used):
            try:
                yield parse_reading(self._completed(row, role), self.decimal), at
            except ReadingError as error:
                for column, cause in error.faults.items():
                    place = name if column == "value" else column
                    self.faults.add(cause, self.rows[at[:MOST_FAULTS]], place, len(at))

    def _completed(self, row: dict[str, str], role: Role) -> dict[str, str]:
        stated = {name: text for name, text in row.items() if text}
        if "frequency_max" not in stated and (band := _BAND.fullmatch(stated.get("frequency", "")[:LONGEST_CELL])):
            unit = split_number(band[2])[1] or self.units["frequency"]
            for end, text in zip(("frequency", "frequency_max"), band.groups(), strict=True):
                stated[end] = text if split_number(text)[1] else f"{text} {unit}"
        for name in NUMERIC:
            if name in stated and stated[name][-1] in "0123456789.,":
                stated[name] += f" {self.units.get(name, '')}"
        own_unit = stated.get("own_unit") or role.unit
        defaults = {name: text for name, text in self.options.defaults().items() if not (name == "unit" and own_unit)}
        defaults |= {name: text for name in ("quantity", "detector") if (text := getattr(role, name))}
        if role.quantity == "E" and keyword(self.options.quantity) == "internal_e":
            defaults["quantity"] = "internal_e"  # V/m in a header does not say where the field is
        if "quantity" not in row and "quantity" not in defaults:
            defaults["quantity"] = field_of(own_unit or stated.get("unit") or self.options.unit)
        return defaults | stated | {"value": f"{row.get('below', '')}1 {own_unit}"}


def in_si(numbers: Array, reading: Reading) -> Array:
    linear = 10 ** (numbers / 20) if reading.unit == DECIBEL_MICROVOLTS else numbers
    return linear * QUANTITIES[reading.quantity].units[reading.unit or ""]


def as_entered(reading: Reading, value: float) -> str:
    """An SI value that was worked out, in the reading's unit."""
    number = value / QUANTITIES[reading.quantity].units[reading.unit or ""]
    return f"{20 * math.log10(max(number, 1e-30)) if reading.unit == DECIBEL_MICROVOLTS else number:.12g}"


def report_impossible(values: Array, rows: np.ndarray, name: str, faults: Faults) -> None:
    cells.report((values < 0) | (values > HIGHEST_VALUE), lambda at: value_fault(values[at]) or "", rows, name, faults)


def copy_of(reading: Reading, **changes: object) -> Reading:
    """`dataclasses.replace` without its checks, which take ten times as long. The caller has made them."""
    copy = object.__new__(Reading)
    object.__setattr__(copy, "__dict__", reading.__dict__ | changes)
    return copy


def _distinct_rows(columns: dict[str, pa.Array], used: np.ndarray) -> Iterator[tuple[dict[str, str], np.ndarray]]:
    same = {name: column[0].as_py() for name, column in columns.items() if _is_constant(column)}
    varying = {name: column for name, column in columns.items() if name not in same}
    if not used.any():
        return
    if not varying:
        yield same, np.flatnonzero(used)
        return
    table = pa.table({**varying, "place": np.arange(len(used))})
    table = table if used.all() else table.filter(used)
    grouped = table.group_by(list(varying), use_threads=False).aggregate([("place", "list")])
    lists = grouped["place_list"].combine_chunks()
    places = np.split(lists.flatten().to_numpy(), lists.offsets.to_numpy()[1:-1])
    for row, at in zip(grouped.drop_columns(["place_list"]).to_pylist(), places, strict=True):
        yield same | row, at


def _is_constant(column: pa.Array) -> bool:
    return all(pc.all(pc.equal(part, column[0])).as_py() for part in (column[:100], column))

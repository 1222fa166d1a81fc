"""A column of values, or a set of axes, together with the columns that say what each row measures."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.readers.contract import MOST_FAULTS, Faults, Options
from assessments.readers.conversions.antenna import Corrections
from assessments.readers.grid import cells
from assessments.readers.words import vocabulary as words
from assessments.readers.words.spellings import IndirectUnit, field_of, indirect_unit, is_number, known_unit
from assessments.readers.words.targets import Role
from languages import gettext
from limits.measurements.parsing import LONGEST_CELL, LONGEST_NAME, keyword, parse_reading
from limits.measurements.readings import HIGHEST_VALUE, Array, Reading, ReadingError, value_fault
from limits.notation.numbers import DecimalMark, quoted, split_number
from limits.notation.units import DECIBEL_MICROVOLTS, HIGHEST_FREQUENCY, QUANTITIES, parse_frequency
from limits.notation.unstated import unstated

NUMERIC = ("frequency", "frequency_max", "duty", "uncertainty", "bin_weight")
TOTAL_MARGIN = 1.02  # a meter's total may differ from the magnitude of its axes by rounding
_BAND = re.compile(r"(?:(?i:from|von|de|da)\s+)?(.*[\dzZ])\s*(?:-|–|\.\.|\b(?:to|bis|à|a)\b)\s*(\d.*)")
_TRANSLATED = {"detector": words.DETECTORS, "body_part": words.BODY_PARTS, "near_body": words.FLAGS}
_TRANSLATED["overload"] = words.FLAGS

Key = TypeVar("Key")
Samples = tuple[Reading, np.ndarray]  # what some rows measure, and their places in the table
Parsed = tuple[dict[str, str], Reading, IndirectUnit | None]  # a row, and what was made of it


@dataclass
class Part:
    """One column of values, or one set of axes. The arrays also have a place for rows that are in no group."""

    groups: list[Samples]
    values: Array  # in SI units
    written: pa.Array | None = None  # None where the value was worked out from axes
    is_plain: bool = False  # what is written needs no tidying

    def where(self, kept: np.ndarray) -> "Part":
        groups = [(reading, at[kept[at]]) for reading, at in self.groups]
        return replace(self, groups=[group for group in groups if len(group[1])])

    def split(self, keys: Sequence[Key], change: Callable[[Reading, Key], Reading]) -> "Part":
        """Rows with different keys no longer measure the same."""
        groups = []
        for reading, at in self.groups:
            places: dict[Key, list[int]] = {}
            for place in at.tolist():
                places.setdefault(keys[place], []).append(place)
            groups += [(change(reading, key), np.array(own)) for key, own in places.items()]
        return replace(self, groups=groups)

    def rows(self) -> Iterator[tuple[int, Reading]]:
        return ((place, reading) for reading, at in self.groups for place in at.tolist())


@dataclass
class Context:
    """What all the value columns of a table share."""

    columns: dict[str, pa.Array]
    units: dict[str, str]
    rows: np.ndarray
    options: Options
    decimal: DecimalMark
    faults: Faults
    corrections: Corrections | None = None  # without them, only the units that readings are stored in are known

    def read(self, column: pa.Array, role: Role, name: str, used: np.ndarray, *, signed: bool = False) -> Part:
        """The rows marked in `used`. `name` is the column's, for faults."""
        if not used.all():
            column = pc.if_else(used, column, "0")
        amounts = cells.amounts(column, self.decimal, self.rows, name, self.faults)
        too_long = pc.binary_length(amounts.written).to_numpy() >= LONGEST_CELL
        cause = gettext("The cell is longer than {limit} characters.").format(limit=LONGEST_CELL)
        cells.report(too_long, lambda _: cause, self.rows, name, self.faults)
        own = {} if amounts.units is None else {"below": amounts.below, "own_unit": amounts.units}
        groups, values, written = [], np.zeros(len(used)), amounts.written
        parsed: Parsed | None = None
        for row, at in _distinct_rows(self.columns | own, used):  # rows that differ only in value and time
            try:
                reading, indirect = self._bin(row, role, parsed) or self._reading(row, role)
                parsed = row, reading, indirect
                if self.corrections and (indirect or self.corrections.has_loss):
                    values[at], written = self._corrected(amounts.numbers[at], reading, indirect, at), None
                else:
                    values[at] = in_si(amounts.numbers[at], reading)
                groups.append((reading, at))
            except ReadingError as error:
                for faulty, cause in error.faults.items():
                    place = name if faulty == "value" else faulty
                    self.faults.add(cause, self.rows[at[:MOST_FAULTS]], place, len(at))
        values = np.abs(values) if signed else values + 0.0
        report_impossible(values, self.rows, name, self.faults)
        return Part(groups, values, written, amounts.units is None and self.decimal != "comma")

    def magnitude(self, axes: list[Part], name: str) -> Part:
        """Three axes are one reading."""
        count, names = len(self.rows), list(QUANTITIES)
        kinds, below = np.full((len(axes), count), -1), np.ones(count, bool)
        for kind, axis in zip(kinds, axes, strict=True):
            for reading, at in axis.groups:
                kind[at] = names.index(reading.quantity)
                below[at] &= reading.below_detection
        mixed = (kinds != kinds[0]).any(axis=0) & (kinds >= 0).all(axis=0)
        cells.report(
            mixed, lambda _: gettext("The axes are in units of different quantities."), self.rows, name, self.faults
        )
        samples = np.array([axis.values for axis in axes])
        is_power = np.array([kind.is_power for kind in QUANTITIES.values()])[kinds[0]]
        values = np.where(is_power, samples.sum(axis=0), np.sqrt((samples**2).sum(axis=0)))
        groups = [
            (copy_of(reading, below_detection=flag), places)
            for reading, at in axes[0].groups
            for flag in (False, True)
            if len(places := at[below[at] == flag])
        ]
        return Part(groups, values)

    def _bin(self, row: dict[str, str], role: Role, last: Parsed | None) -> tuple[Reading, IndirectUnit | None] | None:
        """A spectrum's row differs from the last only in its frequency, so no more of it is parsed."""
        if last is None or role.band or role.harmonic or last[1].frequency_max is not None:
            return None
        text = row.get("frequency", "")
        if not is_number(text) or len(text) > 30 or row != last[0] | {"frequency": text}:
            return None
        if self.options.frequency_max or row.get("frequency_max"):
            return None
        try:
            hertz = parse_frequency(f"{text} {self.units['frequency']}", self.decimal)
        except ValueError:
            return None
        return (copy_of(last[1], frequency=hertz), last[2]) if 0 <= hertz <= HIGHEST_FREQUENCY else None

    def _reading(self, row: dict[str, str], role: Role) -> tuple[Reading, IndirectUnit | None]:
        stated = self._stated(row, role)
        own_unit = stated.get("own_unit") or role.unit
        defaults = {name: text for name, text in self.options.defaults().items() if not (name == "unit" and own_unit)}
        defaults |= {name: text for name in ("quantity", "detector", "body_part") if (text := getattr(role, name))}
        if role.quantity == "E" and keyword(self.options.quantity) == "internal_e":
            defaults["quantity"] = "internal_e"  # V/m in a header does not say where the field is
        unit = own_unit or stated.get("unit") or self.options.unit
        indirect = indirect_unit(unit) if self.corrections else None
        if self.corrections and indirect:
            unit = own_unit = self.corrections.stored_unit(indirect, unit)
            stated["unit"] = unit
            if indirect.needs_antenna:
                defaults["detector"] = stated["detector"] = "rms"  # an analyser shows rms values, whatever its detector
        if "quantity" not in row and "quantity" not in defaults:
            defaults["quantity"] = field_of(unit)
            if not defaults["quantity"]:
                raise _no_quantity(unit)
        reading = parse_reading(defaults | stated | {"value": f"{row.get('below', '')}1 {own_unit}"}, self.decimal)
        if role.harmonic:
            reading = harmonic_of(reading, role.harmonic)
        if role.height is not None:
            reading = copy_of(reading, height=role.height)
        if role.point:
            reading = copy_of(reading, point=role.point)
        return as_part(reading, role.part) if role.part else reading, indirect

    def _stated(self, row: dict[str, str], role: Role) -> dict[str, str]:
        """The row's cells as the engine's parser takes them."""
        stated = {name: text for name, text in row.items() if text}
        if "frequency_max" not in stated and (band := _BAND.fullmatch(stated.get("frequency", "")[:LONGEST_CELL])):
            unit = split_number(band[2])[1] or self.units["frequency"]
            for end, text in zip(("frequency", "frequency_max"), band.groups(), strict=True):
                stated[end] = text if split_number(text)[1] else f"{text} {unit}"
        for name in NUMERIC:
            if name in stated and stated[name][-1] in "0123456789.,":
                stated[name] += f" {self.units.get(name, '')}"
        if role.band:
            low, high = role.band
            stated |= {"frequency": f"{low:.17e}", "frequency_max": f"{high:.17e}" if high > low else ""}
        for name in _TRANSLATED.keys() & stated.keys():
            stated[name] = _TRANSLATED[name].get(words.tight(stated[name]), stated[name])
        return stated

    def _corrected(self, numbers: Array, reading: Reading, indirect: IndirectUnit | None, at: np.ndarray) -> Array:
        assert self.corrections
        if indirect is None:
            values = in_si(numbers, reading)
        elif indirect.measures == "rate":
            if not reading.frequency > 0:
                raise ReadingError(
                    {"frequency": gettext("A value of dB/dt needs the frequency of its field, above 0.")}
                )
            return numbers * indirect.reference / (2 * math.pi * reading.frequency)
        elif indirect.is_decibel:
            values = indirect.reference * 10 ** (numbers / (10 if indirect.measures in ("S", "watts") else 20))
        else:
            values = indirect.reference * numbers
        return self.corrections.applied(values, reading, indirect, at)


def _no_quantity(unit: str) -> ReadingError:
    """The unit is the true cause, if there is none or it is not known."""
    if known_unit(unit):
        return ReadingError({"quantity": unstated("quantity", gettext("The quantity is missing."))})
    if not unit:
        return ReadingError(
            {"unit": unstated("unit", gettext("The unit is missing. Put it in the header, like B (µT)."))}
        )
    if unit.casefold() == "db":
        cause = gettext(
            "{unit} is not a known unit of a field. It does not say what it is relative to, as dBµV/m does."
        ).format(unit=quoted(unit))
    else:
        cause = gettext("{unit} is not a known unit of a field. Use V/m or µT.").format(unit=quoted(unit))
    return ReadingError({"unit": cause})


def as_part(reading: Reading, part: str) -> Reading:
    """Readings at one frequency are added only if their sources differ."""
    source = f"{reading.source[:130]}: {part}" if reading.source else part
    return copy_of(reading, source=" ".join("".join(filter(str.isprintable, source)).split())[:LONGEST_NAME].strip())


def harmonic_of(reading: Reading, order: float) -> Reading:
    top = None if reading.frequency_max is None else reading.frequency_max * order
    return replace(reading, frequency=reading.frequency * order, frequency_max=top)


def least_favourable(readings: list[Reading]) -> Reading:
    """One reading that stands for several of one component."""
    is_power = QUANTITIES[readings[0].quantity].is_power
    uncertainties = [reading.uncertainty for reading in readings if reading.uncertainty]
    loads = [reading.load for reading in readings if reading.load]
    return replace(
        readings[0],
        height=readings[0].height if len({reading.height for reading in readings}) == 1 else None,
        load=max(loads, key=lambda load: load.field_factor, default=None),
        probe_factor=max((reading.probe_factor for reading in readings if reading.probe_factor), default=None),
        below_detection=all(reading.below_detection for reading in readings),
        overload=any(reading.overload for reading in readings),
        near_body=any(reading.near_body for reading in readings),
        duty=max(reading.duty for reading in readings),
        bin_weight=max(reading.bin_weight for reading in readings),
        uncertainty=max(uncertainties, key=lambda uncertainty: uncertainty.factor(is_power=is_power), default=None),
    )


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

"""The readings table: one row for each spot reading, or for each sample of a log."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.importers import cells
from assessments.importers.contract import MOST_FAULTS, Fault, Faults, Imported, Options, RefusedError
from assessments.importers.table import Table, split_header
from limits.numbers import DecimalMark, plain_digits, quoted
from limits.parsing import COLUMNS, LONGEST_CELL, keyword, parse_reading
from limits.readings import HIGHEST_VALUE, Array, Log, Reading, ReadingError, value_fault
from limits.units import DECIBEL_MICROVOLTS, QUANTITIES

KNOWN = (*COLUMNS, "time")
_ALIASES = {name.replace("_", ""): name for name in KNOWN} | {"freq": "frequency", "units": "unit", "timestamp": "time"}
_NUMERIC = ("value", "frequency", "frequency_max", "duty", "uncertainty", "bin_weight")
# Ignoring a misspelling of one of these could make a result look safer than it is.
_WEIGHTY = ("source", "frequency_max", "detector", "body_part", "uncertainty", "near_body", "overload")
_VALUE = (
    r"^(?P<below><?)\s*(?P<number>[+\-−]?[\d.,](?:[\d.,'’\s\x{a0}\x{202f}]*\d)?\.?(?:[eE][+-]?\d+)?)\s*(?P<unit>\D.*)?$"
)

Samples = tuple[Reading, np.ndarray]  # what some rows measure, and their places in the table


def column_name(header: str, options: Options) -> str | None:
    theirs = {keyword(name): ours for name, ours in options.columns.items()}
    name = split_header(header)[0]
    return _ALIASES.get(keyword(theirs.get(keyword(header)) or theirs.get(keyword(name)) or name).replace("_", ""))


def header_score(headers: list[str], options: Options) -> int:
    names = {column_name(header, options) for header in headers} - {None}
    return len(names) + bool(options.quantity) if "value" in names else 0


def read_rows(rows: Sequence[Mapping[str, object]], options: Options) -> Imported:
    """Rows as the API receives them, counted from 1."""
    faults = Faults()
    for number, row in enumerate(rows, 1):
        for key, cell in row.items():
            if key not in KNOWN:
                faults.add(f"There is no such key. The keys are {', '.join(KNOWN)}.", [number], ascii(key)[1:-1][:60])
            elif isinstance(cell, list | dict) or (
                isinstance(cell, str) and cell.encode(errors="ignore").decode() != cell
            ):
                faults.add("Give text, a number, true or false.", [number], key)
    faults.refuse_if_any()
    if not rows:
        return Imported("Readings table")
    records = [["" if row.get(key) is None else str(row[key]) for key in KNOWN] for row in rows]
    return _read(Table.of(list(KNOWN), records, range(1, len(rows) + 1)), options, None)


def read_readings(table: Table, options: Options) -> Imported:
    numeric = [
        c for header, c in zip(table.headers, table.columns, strict=True) if column_name(header, options) in _NUMERIC
    ]
    return _read(table, options, cells.decimal_mark(numeric, table.delimiter, options))


def _read(table: Table, options: Options, decimal: DecimalMark) -> Imported:
    imported, faults = Imported("Readings table"), Faults()
    columns, units = _columns(table, options, imported.notes)
    time, written = columns.pop("time", None), columns.pop("value")
    amounts = cells.plain_numbers(written, decimal)
    if amounts is None:
        parts = pc.extract_regex(written, _VALUE)
        written = pc.if_else(parts.is_valid(), parts.field("number"), written)
        columns |= {"below": parts.field("below"), "own_unit": parts.field("unit")}
        amounts = cells.numbers(written, decimal, table.rows, "value", faults)
    too_long = pc.binary_length(written).to_numpy() >= LONGEST_CELL
    cells.report(too_long, lambda _: f"The cell is longer than {LONGEST_CELL} characters.", table.rows, "value", faults)
    groups = list(_groups(columns, len(table.rows), units, options, decimal, table.rows, faults))
    values = _in_si(amounts, groups)
    cells.report(
        (values < 0) | (values > HIGHEST_VALUE), lambda at: value_fault(values[at]) or "", table.rows, "value", faults
    )

    timed = pc.binary_length(time).to_numpy() > 0 if time is not None else np.zeros(len(values), bool)
    if options.kind == "log" and time is not None and timed.any():
        seconds = np.zeros(len(values))
        seconds[timed], absolute = cells.times(
            time.filter(timed), units["time"], decimal, options.date_order, table.rows[timed], faults
        )
        faults.refuse_if_any()
        clock = "" if absolute else hashlib.sha256(seconds.tobytes() + values.tobytes()).hexdigest()[:16]
        imported.logs = list(_logs([(each, at[timed[at]]) for each, at in groups], seconds, values, clock))
        groups = [(each, at[~timed[at]]) for each, at in groups]
    elif options.kind == "log":
        raise RefusedError([Fault("A log needs a time for its samples.", table.header_row, "time")])
    elif timed.any() and not options.kind:
        imported.notes.append("The times were not used: the highest reading counts. To average them, read it as a log.")
    faults.refuse_if_any()
    spots = sorted(((int(place), each) for each, at in groups for place in at), key=lambda pair: pair[0])
    texts = written.take(pa.array([place for place, _ in spots], pa.int64())).to_pylist()
    imported.readings = [
        replace(each, value=float(values[place]), entered="<" * each.below_detection + plain_digits(text, decimal))
        for (place, each), text in zip(spots, texts, strict=True)
    ]
    return imported


def _columns(table: Table, options: Options, notes: list[str]) -> tuple[dict[str, pa.Array], dict[str, str]]:
    columns, units = {}, {}
    names = [column_name(header, options) for header in table.headers]
    for name, header, column in zip(names, table.headers, table.columns, strict=True):
        if name in columns:
            raise RefusedError([Fault("The header names this column twice.", table.header_row, name or "")])
        if name:
            columns[name], units[name] = column, split_header(header)[1]
        elif close := get_close_matches(keyword(header), set(_WEIGHTY) - set(names), 1, 0.85):
            raise RefusedError(
                [Fault(f"Is this the column {close[0]}? Rename it either way.", table.header_row, header)]
            )
        elif header:
            notes.append(f"The column {quoted(header)} was not used.")
        elif table.delimiter == "," and pc.any(pc.utf8_is_digit(column)).as_py() and len(columns) > 1:
            raise RefusedError(
                [Fault("A column of numbers has no header. Is there a decimal comma?", table.header_row)]
            )
    return columns, units


def _groups(
    columns: dict[str, pa.Array],
    count: int,
    units: dict[str, str],
    options: Options,
    decimal: DecimalMark,
    rows: np.ndarray,
    faults: Faults,
) -> Iterator[Samples]:
    """Rows that differ only in value and time are parsed once."""
    table = pa.table({**columns, "one": np.zeros(count, np.int8), "place": np.arange(count)})
    grouped = table.group_by([*columns, "one"], use_threads=False).aggregate([("place", "list")])
    lists = grouped["place_list"].combine_chunks()
    places = np.split(lists.flatten().to_numpy(), lists.offsets.to_numpy()[1:-1])
    for row, at in zip(grouped.drop_columns(["place_list"]).to_pylist(), places, strict=True):
        for name in set(_NUMERIC) & row.keys():
            if row[name][-1:].isdigit():
                row[name] += f" {units[name]}"
        stated = {name: text for name, text in row.items() if text}
        own_unit = stated.get("own_unit") or units["value"]
        defaults = {name: text for name, text in options.defaults().items() if not (name == "unit" and own_unit)}
        try:
            yield parse_reading(defaults | stated | {"value": f"{row.get('below', '')}1 {own_unit}"}, decimal), at
        except ReadingError as error:
            for column, cause in error.faults.items():
                faults.add(cause, rows[at[:MOST_FAULTS]], column, len(at))


def _in_si(amounts: Array, groups: list[Samples]) -> Array:
    values = np.zeros(len(amounts))
    with np.errstate(over="ignore"):
        for reading, at in groups:
            linear = 10 ** (amounts[at] / 20) if reading.unit == DECIBEL_MICROVOLTS else amounts[at]
            values[at] = linear * QUANTITIES[reading.quantity].units[reading.unit or ""]
    return values + 0.0


def _logs(groups: list[Samples], seconds: Array, values: Array, clock: str) -> Iterator[Log]:
    """A meter may change range or flag one sample, and it is still one log. The least favourable settings count."""
    components: dict[object, list[Samples]] = defaultdict(list)
    for each, at in groups:
        if len(at):
            what = (each.regime, each.check) if each.quantity == "index" else (each.quantity, each.band)
            components[each.point.casefold(), each.source.casefold(), what, each.detector, each.body_part].append(
                (each, at)
            )
    for members in components.values():
        readings, at = [each for each, _ in members], np.concatenate([at for _, at in members])
        is_power = QUANTITIES[readings[0].quantity].is_power
        uncertainties = [each.uncertainty for each in readings if each.uncertainty]
        merged = replace(
            readings[0],
            value=float(values[at].max()),
            entered="",
            below_detection=all(each.below_detection for each in readings),
            overload=any(each.overload for each in readings),
            near_body=any(each.near_body for each in readings),
            duty=max(each.duty for each in readings),
            bin_weight=max(each.bin_weight for each in readings),
            uncertainty=max(uncertainties, key=lambda each: each.factor(is_power=is_power), default=None),
        )
        yield Log(merged, seconds[at], values[at], clock)

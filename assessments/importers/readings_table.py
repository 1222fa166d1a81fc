"""The readings table: one row for each spot reading, or for each sample of a log."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.importers import cells, times
from assessments.importers.contract import Fault, Faults, Imported, Options, RefusedError, check_samples
from assessments.importers.roles import AXES, KNOWN, VALUES, Role, check_headers, roles_of
from assessments.importers.strays import check_last_row, lookalike_note, settle_unknown
from assessments.importers.table import Table, filled
from assessments.importers.values import NUMERIC, TOTAL_MARGIN, Context, Part, Samples, as_entered
from limits.numbers import DecimalMark, plain_digits, quoted
from limits.parsing import parse_name
from limits.readings import Array, Log, Reading, describing
from limits.units import QUANTITIES

__all__ = ["KNOWN", "read_readings", "read_rows"]

_LONE_SURROGATE = re.compile(r"[\ud800-\udfff]")  # JSON can carry one, and UTF-8 cannot


def read_rows(rows: Sequence[Mapping[str, object]], options: Options) -> Imported:
    """Rows as the API receives them, counted from 1."""
    faults = Faults()
    for number, row in enumerate(rows, 1):
        for key, cell in row.items():
            if key not in KNOWN:
                faults.add(f"There is no such key. The keys are {', '.join(KNOWN)}.", [number], ascii(key)[1:-1][:60])
            elif isinstance(cell, list | dict) or (isinstance(cell, str) and _LONE_SURROGATE.search(cell)):
                faults.add("Give text, a number, true or false.", [number], key)
    faults.refuse_if_any()
    if not rows:
        return Imported("Readings table")
    records = [["" if row.get(key) is None else str(row[key]) for key in KNOWN] for row in rows]
    table = Table.of(list(KNOWN), records, range(1, len(rows) + 1))
    with np.errstate(all="ignore"):
        return _read(table, [Role(name) for name in KNOWN], options, None)


def read_readings(table: Table, options: Options, point: str) -> Imported:
    """`point` is for a table that has no column of points."""
    roles = roles_of(table.headers, options)
    check_headers(table.headers, roles, table.header_row)
    targets = [role.target for role in roles]
    if "time" not in targets and "date" in targets and options.kind == "log":
        roles[targets.index("date")] = Role("time")
    roles, notes = settle_unknown(table, roles)
    if "point" in targets:
        check_last_row(table, targets)
    else:
        options = replace(options, point=options.point or point)
    numeric = [
        column
        for role, column in zip(roles, table.columns, strict=True)
        if role.target in (*NUMERIC, *VALUES) or (role.target == "time" and options.kind == "log" and role.unit)
    ]
    imported = _read(table, roles, options, cells.decimal_mark(numeric, table.delimiter, options))
    if "value" in targets and "quantity" not in targets and not options.quantity:
        notes.append("No quantity is named, so it was taken from the unit, as a field in the air.")
    imported.notes = table.notes + notes + imported.notes
    return imported


def _read(table: Table, roles: list[Role], options: Options, decimal: DecimalMark) -> Imported:
    imported, faults = Imported("Readings table"), Faults()
    shared = {role.target: place for place, role in enumerate(roles) if role.target in (*KNOWN, "date")}
    columns = {name: table.columns[place] for name, place in shared.items() if name != "value"}
    units = {name: roles[place].unit for name, place in shared.items()}
    time, date = columns.pop("time", None), columns.pop("date", None)
    timed = filled(time) if time is not None else np.zeros(len(table.rows), bool)
    points = None
    if options.kind != "log" and "point" in columns:
        # Nearly every row may have its own point, and the rest of the row is still parsed only once.
        points = _points(columns.pop("point"), options.point, table.rows, faults)
        options = replace(options, point="-")
    parts = _parts(table, roles, Context(columns, units, table.rows, options, decimal, faults), imported.notes)

    if options.kind == "log" and time is not None and timed.any():
        stamps = times.joined(date, time).filter(timed)
        read = times.read_times(
            stamps, table.rows[timed], faults, unit=units["time"], decimal=decimal, order=options.date_order
        )
        faults.refuse_if_any()
        clock = read.clock(parts[0].values)
        seconds = np.zeros(len(timed))
        seconds[timed] = read.seconds
        imported.logs = [log for part in parts for log in _logs(part.where(timed), seconds, clock)]
        parts = [part.where(~timed) for part in parts]
    elif options.kind == "log":
        raise RefusedError([Fault("A log needs a time for its samples.", table.header_row, "time")])
    elif timed.any() and not options.kind:
        imported.notes.append("The times were not used: the highest reading counts. To average them, read it as a log.")
    faults.refuse_if_any()
    by_part = [_spots(part, points, decimal) for part in parts if part.groups]
    imported.readings = list(filter(None, chain.from_iterable(zip(*by_part, strict=True))))
    imported.notes += lookalike_note(describing(each).point for each in imported.measurements)
    return imported


def _points(column: pa.Array, default: str, rows: np.ndarray, faults: Faults) -> list[str]:
    encoded = column.dictionary_encode()
    codes, names = encoded.indices.to_numpy(), encoded.dictionary.to_pylist()
    causes = {}
    tidy = pc.match_substring_regex(encoded.dictionary, r"^\w( ?[!-~À-ž]){0,99}$")  # nothing for parse_name to do
    for code in np.flatnonzero(~tidy.to_numpy(zero_copy_only=False)).tolist():
        try:
            names[code] = parse_name(names[code] or default)
        except ValueError as error:
            causes[code] = str(error)
        if not names[code]:
            causes.setdefault(code, "The point's name is missing.")
    cells.report(np.isin(codes, list(causes)), lambda at: causes[codes[at]], rows, "point", faults)
    return [names[code] for code in codes.tolist()]


def _parts(table: Table, roles: list[Role], context: Context, notes: list[str]) -> list[Part]:
    """One for each column of values and each set of axes. Where there are several, a row may leave some blank."""
    sets: dict[object, list[int]] = defaultdict(list)
    for place, role in enumerate(roles):
        if role.target in VALUES:
            sets[(role.quantity, role.detector) if role.target in AXES else place].append(place)
    check_samples(len(table.rows) * len(sets))
    used = {key: np.any([filled(table.columns[place]) for place in places], axis=0) for key, places in sets.items()}
    used[next(iter(used))] |= ~np.any(list(used.values()), axis=0)  # a row with no value at all is a fault
    parts = {}
    for key, places in sets.items():
        names = [table.headers[place] for place in places]
        if len({roles[place].target for place in places}) < len(places):
            cause = "The same axis is named twice. Map one of them to ignore (--column)."
            raise RefusedError([Fault(cause, table.header_row, names[-1])])
        is_axes = isinstance(key, tuple)
        read = [context.read(table.columns[p], roles[p], table.headers[p], used[key], signed=is_axes) for p in places]
        parts[key] = context.magnitude(read, names[0]) if is_axes else read[0]
        if is_axes and len(places) < 3:
            notes.append(f"Only {len(places)} of three axes were found. The whole field may be higher.")
    for key, part in parts.items():
        if isinstance(key, int) and (axes := parts.get((roles[key].quantity, roles[key].detector))):
            parts[key] = part.where(part.values > TOTAL_MARGIN * axes.values)
            notes.append(f"The column {quoted(table.headers[key])} counts only where it is above the axes' magnitude.")
    return list(parts.values())


def _spots(part: Part, points: list[str] | None, decimal: DecimalMark) -> list[Reading | None]:
    """A reading or nothing for each row."""
    values = part.values.tolist()
    spots: list[Reading | None] = [None] * len(values)
    texts = None if part.written is None else part.written.to_pylist()
    for each, at in part.groups:
        places = at.tolist()
        if texts is None:
            entered = [as_entered(each, values[place]) for place in places]
        else:
            entered = [texts[place] if part.is_plain else plain_digits(texts[place], decimal) for place in places]
        if each.below_detection:
            entered = [f"<{text}" for text in entered]
        # `copy_of` written out: this loop is most of the time that a large table takes.
        shared, new = each.__dict__, object.__new__
        for place, text in zip(places, entered, strict=True):
            own = shared.copy()
            own["value"], own["entered"] = values[place], text
            if points:
                own["point"] = points[place]
            spots[place] = spot = new(Reading)
            object.__setattr__(spot, "__dict__", own)
    return spots


def _logs(part: Part, seconds: Array, clock: str) -> Iterator[Log]:
    """A meter may change range or flag one sample, and it is still one log. The least favourable settings count."""
    components: dict[object, list[Samples]] = defaultdict(list)
    for each, at in part.groups:
        what = (each.regime, each.check) if each.quantity == "index" else (each.quantity, each.band)
        key = each.point.casefold(), each.source.casefold(), what, each.detector, each.body_part
        components[key].append((each, at))
    for members in components.values():
        readings, at = [each for each, _ in members], np.concatenate([at for _, at in members])
        is_power = QUANTITIES[readings[0].quantity].is_power
        uncertainties = [each.uncertainty for each in readings if each.uncertainty]
        merged = replace(
            readings[0],
            value=float(part.values[at].max()),
            entered="",
            below_detection=all(each.below_detection for each in readings),
            overload=any(each.overload for each in readings),
            near_body=any(each.near_body for each in readings),
            duty=max(each.duty for each in readings),
            bin_weight=max(each.bin_weight for each in readings),
            uncertainty=max(uncertainties, key=lambda each: each.factor(is_power=is_power), default=None),
        )
        yield Log(merged, seconds[at], part.values[at], clock)

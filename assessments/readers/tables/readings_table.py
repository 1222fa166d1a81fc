"""The readings table: one row for each spot reading, or for each sample of a log."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.readers.contract import Fault, Faults, Imported, Options, RefusedError
from assessments.readers.conversions import antenna, bins
from assessments.readers.conversions.antenna import Corrections
from assessments.readers.conversions.clock import ask_for_unit, steadied
from assessments.readers.conversions.values import NUMERIC, Context, Part, Samples, as_entered, least_favourable
from assessments.readers.grid import cells, times
from assessments.readers.grid.table import Table, filled
from assessments.readers.sampling import parse_rate
from assessments.readers.tables.accounting import close_account
from assessments.readers.tables.columns import arrange_columns
from assessments.readers.tables.conditions import MOST_IN_A_LOG, note_operating_conditions, with_conditions
from assessments.readers.tables.parts import read_parts
from assessments.readers.tables.rows import Rows
from assessments.readers.tables.slips import check_frequency_unit, check_points, check_unheaded, lookalike_note
from assessments.readers.tables.uncertainties import with_one_uncertainty
from assessments.readers.words.spellings import field_behind, indirect_unit, is_decibel, is_number
from assessments.readers.words.targets import CORRECTIONS, KNOWN, Role, ignored, usual_date_order
from languages import gettext, local
from limits.measurements.parsing import parse_name
from limits.measurements.readings import Array, Log, Reading, describing
from limits.notation.numbers import DecimalMark, plain_digits
from limits.notation.units import parse_frequency
from limits.notation.unstated import unstated

__all__ = ["KNOWN", "read_readings", "read_rows"]

_LONE_SURROGATE = re.compile(r"[\ud800-\udfff]")  # JSON can carry one, and UTF-8 cannot


def read_rows(rows: Sequence[Mapping[str, object]], options: Options) -> Imported:
    """Rows as the API receives them, counted from 1."""
    faults = Faults()
    for number, row in enumerate(rows, 1):
        for key, cell in row.items():
            if key not in KNOWN:
                faults.add(
                    gettext("There is no such key. The keys are {keys}.").format(keys=", ".join(KNOWN)),
                    [number],
                    ascii(key)[1:-1][:60],
                )
            elif isinstance(cell, list | dict) or (isinstance(cell, str) and _LONE_SURROGATE.search(cell)):
                faults.add(gettext("Give text, a number, true or false."), [number], key)
    faults.refuse_if_any()
    if not rows:
        return Imported(gettext("Readings table"))
    records = [["" if row.get(key) is None else str(row[key]) for key in KNOWN] for row in rows]
    table = Table.of(list(KNOWN), records, range(1, len(rows) + 1))
    imported = Imported(gettext("Readings table"))
    with np.errstate(all="ignore"):
        _read(imported, table, [Role(name) for name in KNOWN], options, None, None)
    return imported


def read_readings(table: Table, roles: list[Role], options: Options, point: str, *, ohms: float = 50) -> Imported:
    """`point` is for a table that has no column of points. `roles` is changed to what each column came to be."""
    imported, written = Imported(gettext("Readings table"), notes=list(table.notes)), table
    targets = [role.target for role in roles]
    if "time" not in targets and "date" in targets and options.kind == "log":
        roles[targets.index("date")] = Role("time")
    _set_levels_aside(roles, options)
    if not any(role.holds_values for role in roles):
        raise RefusedError([Fault(gettext("No column holds the values. Map one (--column)."), table.header_row)])
    check_unheaded(table, roles)
    table = with_conditions(table, roles, imported)
    arrange_columns(table, roles, options, imported)
    if "point" in targets:
        check_points(table, targets)
    else:
        options = replace(options, point=options.point or point)
    numeric = [
        column
        for role, column in zip(roles, table.columns, strict=True)
        if role.holds_values
        or role.target in (*NUMERIC, *CORRECTIONS)
        or (role.target == "time" and options.kind == "log" and is_number(column[0].as_py()))
    ]
    decimal = cells.decimal_mark(numeric, table.delimiter, options)
    if decimal in (None, "unsure"):
        decimal = _mark_of_decibels(table, roles, options) or decimal
    check_frequency_unit(table, roles, decimal, options, imported)
    table = with_one_uncertainty(table, roles, decimal, imported)
    corrections = _corrections(table, roles, options, decimal)
    corrections.ohms = ohms
    _read(imported, table, roles, options, decimal, corrections)
    _note_corrections(imported, roles, corrections)
    if "value" in targets and "quantity" not in targets and not options.quantity:
        imported.notes.append(gettext("No quantity is named, so it was taken from the unit, as a field in the air."))
    close_account(imported, written, roles, options)
    return imported


def _mark_of_decibels(table: Table, roles: list[Role], options: Options) -> DecimalMark:
    """No level is thousands of decibels, so any mark in one is the decimal mark."""
    levels = [
        column
        for role, column in zip(roles, table.columns, strict=True)
        if role.holds_values and is_decibel(role.unit or options.unit)
    ]
    point, comma = (any(cells.holds(column, mark) for column in levels) for mark in (b".", b","))
    if point == comma:
        return None
    return "point" if point else "comma"


def _set_levels_aside(roles: list[Role], options: Options) -> None:
    """Beside a field, an analyser's level is how the field was worked out, and other volts are something else."""
    has_fields = any(role.holds_values and field_behind(role.unit) for role in roles)
    if options.antenna_factor or not (has_fields or any(role.target == "value" and not role.unit for role in roles)):
        return
    for place, role in enumerate(roles):
        level = indirect_unit(role.unit)
        if role.holds_values and not role.mapped and level and level.needs_antenna:
            roles[place] = ignored("raw") if level.is_decibel else Role("", role.unit)


def _corrections(table: Table, roles: list[Role], options: Options, decimal: DecimalMark) -> Corrections:
    corrections, faults = Corrections.of(options), Faults()
    for place, role in enumerate(roles):
        if role.target in ("antenna_factor", "cable_loss"):
            amounts = cells.amounts(table.columns[place], decimal, table.rows, table.name(place), faults)
            corrections.columns[role.target] = amounts.numbers
            corrections.is_magnetic |= antenna.is_magnetic(table.headers[place])
    faults.refuse_if_any()
    return corrections


def _note_corrections(imported: Imported, roles: list[Role], corrections: Corrections) -> None:
    if corrections.was_applied:
        imported.format = gettext("Spectrum analyser's levels")
        imported.notes.append(
            gettext("The levels were turned into fields with the antenna factor, at {ohms} Ω.").format(
                ohms=local.number(f"{corrections.ohms:g}")
            )
        )
        if corrections.loss or "cable_loss" in corrections.columns:
            imported.notes.append(gettext("The cable's loss was added."))
        return
    if corrections.factor:
        raise RefusedError(
            gettext("The values are fields already, so the antenna factor would be applied twice. Leave it out.")
        )
    for place, role in enumerate(roles):
        if role.target in corrections.columns:
            roles[place] = ignored("raw")
    if corrections.loss:
        imported.notes.append(
            gettext("The values were raised by the cable's loss of {decibels} dB.").format(
                decibels=local.number(f"{corrections.loss:g}")
            )
        )


def _read(
    imported: Imported,
    table: Table,
    roles: list[Role],
    options: Options,
    decimal: DecimalMark,
    corrections: Corrections | None,
) -> None:
    faults = Faults()
    shared = {role.target: place for place, role in enumerate(roles) if role.target in (*KNOWN, "date")}
    columns = {name: table.columns[place] for name, place in shared.items() if name != "value"}
    units = {name: roles[place].unit for name, place in shared.items()}
    units["frequency"] = units.get("frequency") or units.get("frequency_max") or options.frequency_unit
    units["frequency_max"] = units.get("frequency_max") or units["frequency"]
    time, date = columns.pop("time", None), columns.pop("date", None)
    timed = filled(time) if time is not None else np.zeros(len(table.rows), bool)
    points = None
    if options.kind != "log" and "point" in columns:
        # Nearly every row may have its own point, and the rest of the row is still parsed only once.
        points = _points(columns.pop("point"), options.point, table.rows, faults)
        options = replace(options, point="-")
    context = Context(columns, units, table.rows, options, decimal, faults, corrections)
    parts = read_parts(table, roles, context, imported.notes)

    read, seconds = None, None
    if options.kind == "log" and time is not None and timed.any():
        stamps, unit = times.joined(date, time).filter(timed), units["time"] or options.time_unit
        read = times.read_times(
            stamps,
            table.rows[timed],
            faults,
            unit=unit,
            decimal=decimal,
            order=options.date_order,
            usual_order=usual_date_order(roles),
        )
        ask_for_unit(read, imported)
    elif options.kind == "log" and options.sample_rate:
        read, timed = times.Times(np.arange(len(timed)) / parse_rate(options.sample_rate), False), ~timed
    elif options.kind == "log":
        raise RefusedError([Fault(gettext("A log needs a time for its samples."), table.header_row, "time")])
    else:
        _set_times_aside(imported, roles, is_news=bool(timed.any() and not options.kind))
    faults.refuse_if_any()
    if read:
        seconds = np.zeros(len(timed))
        seconds[timed] = read.seconds
    parts = Rows(table, roles, points, seconds, imported).told_apart(parts, options)
    note_operating_conditions(table, roles, (group for part in parts for group in part.groups), imported)
    if corrections and "bin_weight" not in columns:
        widths = _bin_widths(table, roles, options, decimal)
        parts = [bins.weighted(part, points, widths, imported, may_ask=not options.rbw) for part in parts]
    if read and seconds is not None:
        clock = read.clock(parts[0].values)
        for part in parts:
            for reading, at in _components(part.where(timed)):
                steady = steadied(read, seconds[at], part.values[at], options, imported) if corrections else seconds[at]
                imported.logs.append(Log(reading, steady, part.values[at], clock))
        parts = [part.where(~timed) for part in parts]
    by_part = [_spots(part, points, decimal) for part in parts if part.groups]
    imported.readings = list(filter(None, chain.from_iterable(zip(*by_part, strict=True))))
    imported.notes += lookalike_note(describing(measurement).point for measurement in imported.measurements)


def _set_times_aside(imported: Imported, roles: list[Role], *, is_news: bool) -> None:
    if is_news:
        imported.notes.append(
            gettext("The times were not used: the highest reading counts. To average them, read it as a log.")
        )
    for place, role in enumerate(roles):
        if role.target in ("time", "date"):
            roles[place] = ignored("spot")


def _bin_widths(table: Table, roles: list[Role], options: Options, decimal: DecimalMark) -> Array | None:
    place = next((place for place, role in enumerate(roles) if role.target == "rbw"), None)
    if place is None:
        return np.full(len(table.rows), parse_frequency(options.rbw)) if options.rbw not in ("", "unknown") else None

    def width(text: str) -> float:
        hertz = parse_frequency(f"{text} {roles[place].unit}" if text[-1].isdigit() else text, decimal) if text else 0
        return hertz or 1e-9  # not known, so the bin overlaps no other

    faults = Faults()
    widths = cells.each_distinct(table.columns[place], width, table.rows, table.name(place), faults)
    faults.refuse_if_any()
    return widths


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
            causes.setdefault(code, unstated("point", gettext("The point's name is missing.")))
    cells.report(np.isin(codes, list(causes)), lambda at: causes[codes[at]], rows, "point", faults)
    return [names[code] for code in codes.tolist()]


def _spots(part: Part, points: list[str] | None, decimal: DecimalMark) -> list[Reading | None]:
    """A reading or nothing for each row."""
    values = part.values.tolist()
    spots: list[Reading | None] = [None] * len(values)
    texts = None if part.written is None else part.written.to_pylist()
    for reading, at in part.groups:
        places = at.tolist()
        if texts is None:
            entered = [as_entered(reading, values[place]) for place in places]
        else:
            entered = [texts[place] if part.is_plain else plain_digits(texts[place], decimal) for place in places]
        if reading.below_detection:
            entered = [f"<{text}" for text in entered]
        # `copy_of` written out: this loop is most of the time that a large table takes.
        shared, new = reading.__dict__, object.__new__
        for place, text in zip(places, entered, strict=True):
            own = shared.copy()
            own["value"], own["entered"] = values[place], text
            if points:
                own["point"] = points[place]
            spots[place] = spot = new(Reading)
            object.__setattr__(spot, "__dict__", own)
    return spots


def _components(part: Part) -> Iterator[Samples]:
    """A meter may change range or flag one sample, and it is still one log. The least favourable settings count.

    Each height has a log of its own, and so has each of a few loads.
    """
    is_stepwise = len({(reading.load, reading.probe_factor) for reading, _at in part.groups}) <= MOST_IN_A_LOG
    components: dict[object, list[Samples]] = defaultdict(list)
    for reading, at in part.groups:
        what = (reading.regime, reading.check) if reading.quantity == "index" else (reading.quantity, reading.band)
        key = reading.point.casefold(), reading.source.casefold(), what, reading.detector, reading.body_part
        correction = (reading.load, reading.probe_factor) if is_stepwise else None
        components[key, reading.height, correction].append((reading, at))
    for members in components.values():
        at = np.sort(np.concatenate([at for _, at in members]))
        merged = least_favourable([reading for reading, _ in members])
        yield replace(merged, value=float(part.values[at].max()), entered=""), at

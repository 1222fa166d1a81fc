"""A table that is no instrument's own: of readings, a spectrum, or axes over time."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.readers.contract import (
    MOST_COLUMNS,
    Document,
    Fault,
    Imported,
    NoTableError,
    Options,
    RefusedError,
    column_title,
)
from assessments.readers.conversions.probe import SHAPED
from assessments.readers.conversions.values import copy_of
from assessments.readers.grid import cells
from assessments.readers.grid.contents import by_content
from assessments.readers.grid.table import Table, filled, read_table
from assessments.readers.headers.header import Header, numbered
from assessments.readers.headers.header_rows import without_merged_copies
from assessments.readers.headers.layout import find_table
from assessments.readers.headers.preamble import Stated, stated_in
from assessments.readers.headers.roles import check_headers, column_names, header_score, roles_of
from assessments.readers.tables.accounting import account_of
from assessments.readers.tables.axes_table import ENVELOPE, read_axes
from assessments.readers.tables.outside import set_aside
from assessments.readers.tables.readings_table import read_readings
from assessments.readers.tables.slips import check_formulas
from assessments.readers.tables.unnamed import name_the_unnamed
from assessments.readers.words import vocabulary as words
from assessments.readers.words.spellings import HERTZ, VOLTS, indirect_unit, is_decibel, is_number
from assessments.readers.words.targets import AXES, KNOWN, ROW_LABELS, Role
from languages import gettext, gettext_noop, local
from limits.measurements.parsing import CONDITIONS, keyword
from limits.measurements.readings import FEWEST_SAMPLES
from limits.notation.numbers import quoted

_NO_HEADER = gettext_noop('The table has no header. Say what each column holds (--column "column 1=time").')
_NO_VALUES = gettext_noop("No header says which column holds the values. Map the columns (--column).")


def read(document: Document, options: Options) -> Imported:
    header = find_table(document.text, options)
    if header is None:
        raise NoTableError(
            gettext(
                "No table of numbers was found. A table of readings needs the columns point, quantity, value, unit and "
                "frequency. A waveform needs a time column and field columns with units, like time (s), Bx (µT)."
            )
        )
    if len(document.sheets) > 1 and not options.sheet:
        options = _for_this_sheet(header, options)
    header = _widened(without_merged_copies(header) if document.sheet else header, options)
    roles = roles_of(header.cells, options, header.rows)
    text, aside = set_aside(document.text, header, roles, options)
    table = written = read_table(text, header)
    table.outside += aside
    notes = _notes(table, options)
    stated = stated_in(table.outside, table.delimiter)
    try:
        options = _with_stated(options, stated, roles, notes)
        notes += name_the_unnamed(table, roles, stated, options)
        table = by_content(table, roles, options)
        if document.sheet:
            check_formulas(table, roles)
        imported = _read(table, roles, stated, options, document.point)
    except RefusedError as error:
        refusal = error if isinstance(error, NoTableError) else _true_cause(error, written, roles, options)
        refusal.accounts = [account_of(written, roles, options)]
        raise refusal from None
    _flag_overloads(imported, table, roles, stated)
    imported.notes = notes + imported.notes
    return imported


def _read(table: Table, roles: list[Role], stated: Stated, options: Options, point: str) -> Imported:
    is_record = options.scale or options.channels or options.kind == "waveform" or options.sample_rate
    has_time = any(role.target == "time" for role in roles)
    if not any(role.holds_values for role in roles) and not (is_record or (has_time and options.unit)):
        raise NoTableError(
            [Fault(gettext(_NO_VALUES if any(table.headers) else _NO_HEADER), table.header_row or int(table.rows[0]))]
        )
    check_headers(table.headers, roles, table.header_row)
    is_signed = has_time and _has_negatives(table, roles)
    if not (options.frequency or is_record or is_signed or options.rbw or options.antenna_factor):
        options = _with_stated_frequency(options, stated)
    if not (has_time or options.sample_rate) and (is_record or not options.frequency):
        is_bare = not {role.target for role in roles} & {"point", "frequency"}
        options = replace(options, sample_rate=stated.one("sample_rate") if is_bare else "")
    _check_has_times(table, roles, options)
    if _is_axes(table, roles, options):
        above = " ".join(line for _, line in table.outside)
        if re.search(r"shaped[ -]time[ -]domain|ELT-?400.{0,80}\bSTD\b", above, re.IGNORECASE):
            raise RefusedError(gettext(SHAPED))
        if "envelope" in stated.values:
            raise RefusedError(gettext(ENVELOPE))
        return read_axes(table, roles, options, point)
    if options.scale:
        raise RefusedError(
            gettext("Only a record of samples in volts takes a scale. Leave it out, or map the columns (--column).")
        )
    known = _telling_targets(table, roles) & set(KNOWN)
    if known == {"time"} or (options.sample_rate and known <= {"value"}):
        options = replace(options, kind=options.kind or "log")
    return read_readings(table, roles, options, point, ohms=75 if "impedance" in stated.values else 50)


def _for_this_sheet(header: Header, options: Options) -> Options:
    """Leaving out a nameless `column 3` of one sheet must not take a named column from another."""
    named = {f"column {place}" for place, name in enumerate(numbered(header.cells), 1) if name != f"column {place}"}
    columns = {name: ours for name, ours in options.columns.items() if name not in named or ours != "ignore"}
    return replace(options, columns=columns)


def _widened(header: Header, options: Options) -> Header:
    """A mapping may name a column beyond the header's last."""
    places = [int(found[1]) for name in options.columns if (found := re.fullmatch(r"(?i)column.(\d{1,4})", name))]
    missing = max([place for place in places if place <= MOST_COLUMNS], default=0) - len(header.cells)
    return replace(header, cells=header.cells + [""] * missing)


def _notes(table: Table, options: Options) -> list[str]:
    notes = []
    texts = [row for row, line in table.outside if re.search(r"\w", line) and not line.startswith("sep=")]
    if above := sum(row < table.rows[0] for row in texts):
        notes.append(gettext("Lines of text above the table: {count}. They are not readings.").format(count=above))
    if below := [row for row in texts if row > table.rows[0]]:
        notes.append(
            gettext("Lines of text within or below the table: {count}, the first in row {row}.").format(
                count=len(below), row=min(below)
            )
        )
    names = {keyword(name) for own in column_names(table.headers, table.header_rows) for name in own}
    return notes + [
        gettext("There is no column {column} to map.").format(column=quoted(column_title(name)))
        for name in options.columns
        if keyword(name) not in names
    ]


def _with_stated(options: Options, stated: Stated, roles: list[Role], notes: list[str]) -> Options:
    """What the lines around the table say wins over an option, as a cell does."""
    has_own_units = all(role.unit for role in roles if role.holds_values) and any(role.holds_values for role in roles)
    if len(stated.values.get("unit", [])) > 1 and not has_own_units:
        raise RefusedError(
            gettext("The file states different units for its values. Put each unit in its column's header.")
        )
    unit = stated.one("unit") or options.unit or stated.one("title_unit")
    if options.unit and unit != options.unit and not has_own_units:
        notes.append(
            gettext("The file gives the unit as {unit}, which was used in place of {given}.").format(
                unit=unit, given=options.unit
            )
        )
    if stated.one("uncertainty"):
        notes.append(
            gettext("The uncertainty of {uncertainty} above the table counts where a row has none.").format(
                uncertainty=local.number(stated.one("uncertainty"))
            )
        )
    options = replace(options, unit=unit, uncertainty=stated.one("uncertainty") or options.uncertainty)
    if len(stated.values.get("load", [])) > 1:
        raise RefusedError(
            gettext("The file states different loads outside its table. Give each row its own, in a column.")
        )
    if stated.one("height"):
        notes.append(
            gettext("The height of {height} above the table counts where a row has none.").format(
                height=local.number(stated.one("height"))
            )
        )
    if stated.one("load"):
        notes.append(
            gettext("The load of {load} above the table counts where a row has none.").format(
                load=local.number(stated.one("load"))
            )
        )
    options = replace(options, height=stated.one("height") or options.height, load=stated.one("load") or options.load)
    if widths := stated.values.get("rbw"):
        options = replace(options, rbw=min(widths, key=float) if min(map(float, widths)) else options.rbw)
    x_unit = stated.one("x_unit")
    if x_unit.casefold() in HERTZ:
        return replace(options, frequency_unit=x_unit)
    if stated.one("unit").casefold() in VOLTS and not options.time_unit:
        return replace(options, time_unit="s")  # a scope's horizontal unit is that of its screen
    return replace(options, time_unit=x_unit or options.time_unit)


def _with_stated_frequency(options: Options, stated: Stated) -> Options:
    low, _, high = stated.one("frequency").partition(" ")
    return replace(options, frequency=low, frequency_max=high if high != low else options.frequency_max)


def _has_negatives(table: Table, roles: list[Role]) -> bool:
    linear = [place for place, role in enumerate(roles) if role.holds_values and not is_decibel(role.unit)]
    return any(pc.any(pc.starts_with(table.columns[place], "-")).as_py() for place in linear)


def _check_has_times(table: Table, roles: list[Role], options: Options) -> None:
    """A long list with nothing but values may well be samples."""
    is_bare = all(role.target in ("", "ignore") or (role.holds_values and not role.band) for role in roles)
    if (
        is_bare
        and len(table.rows) >= FEWEST_SAMPLES
        and not (options.frequency or options.sample_rate or options.scale)
    ):
        raise RefusedError(
            gettext(
                "The values have no times and no frequency. For the samples of a waveform, state the sample rate "
                "(--sample-rate). For readings, state the frequency (--frequency)."
            )
        )


def _telling_targets(table: Table, roles: list[Role]) -> set[str]:
    """A column that names one place or one service all the way down leaves a record what it was."""
    return {
        role.target
        for role, column in zip(roles, table.columns, strict=True)
        if role.target not in CONDITIONS
        and not (role.is_guess and role.target in ("point", "source", "part") and len(column.unique()) == 1)
    }


def _is_axes(table: Table, roles: list[Role], options: Options) -> bool:
    targets = _telling_targets(table, roles)
    if options.kind == "waveform":
        return True
    if targets & set(KNOWN) - {"time", "value", "overload", "near_body"}:
        return False
    if options.scale or (options.channels and "time" in targets):
        return True
    values = [role for role in roles if role.holds_values]
    units = [role.unit or options.unit for role in values]
    if ("time" not in targets and not options.sample_rate) or any(map(is_decibel, units)) or targets & set(ROW_LABELS):
        return False
    if any(role.band or role.harmonic or role.body_part or role.quantity not in ("", "E", "H", "B") for role in values):
        return False
    if not options.frequency and not options.kind and len({role.quantity for role in values} - {""}) < 2:
        return "value" not in targets or any(map(indirect_unit, units)) or _has_negatives(table, roles)
    if "value" in targets or len({(role.quantity, role.detector) for role in values}) > 1:
        return False
    others = [place for place, role in enumerate(roles) if not role.target or role.reason in ("position", "instrument")]
    others += [place for place, role in enumerate(roles) if role.target in CONDITIONS]
    if values and any(filled(table.columns[place]).any() for place in others):
        return False  # they may tell the rows apart
    axes = [role.target for role in values if role.target in AXES]
    if axes or not values:
        return len(set(axes)) == len(axes) and all(role.target != "signal" for role in values)
    if options.columns_are:
        return options.columns_are == "axes"
    is_channels = all(words.CHANNEL.search(words.folded(role.label)) and not role.statistic for role in values)
    return _has_negatives(table, roles) or len(values) == 1 or (is_channels and len(values) <= 3)


def _true_cause(error: RefusedError, table: Table, roles: list[Role], options: Options) -> RefusedError:
    """Under a second header, every row may be at fault. The header is the cause."""
    rows = [fault.row for fault in error.faults if fault.row]
    at = int(np.searchsorted(table.rows, rows[0])) if rows else len(table.rows)
    for place in range(max(at, 1), min(at + 3, len(table.rows))):
        row = [column[place].as_py() for column in table.columns]
        if not any(map(is_number, row)) and header_score(row, options) >= 2 and _has_no_values(row, roles):
            cause = gettext("A second table starts here, with other columns. Give each table its own file or sheet.")
            return RefusedError([Fault(cause, int(table.rows[place]))])
    return error


def _has_no_values(row: list[str], roles: list[Role]) -> bool:
    values = [cell for cell, role in zip(row, roles, strict=True) if role.holds_values and cell]
    return not cells.numeric(pa.array(values, pa.string())).any() and header_score(["point", *values], Options()) >= 2


def _flag_overloads(imported: Imported, table: Table, roles: list[Role], stated: Stated) -> None:
    """A word in a column of remarks or above the table. Which value it was is not known, so it counts for all."""
    unread = [
        table.columns[place] for place, role in enumerate(roles) if role.target in ("", "ignore") and not role.mapped
    ]
    flagged = [
        int(table.rows[found.argmax()])
        for column in unread
        if (found := cells.matching(column, words.OVERLOADED)).any()
    ]
    flagged += [row for row, name in stated.rows.items() if name == "overload"]
    if flagged:
        imported.notes.append(
            gettext(
                "Row {row} reports an overload, so every value counts as a lower bound. "
                "To mark single rows, use a column called overload."
            ).format(row=min(flagged))
        )
        imported.readings = [copy_of(reading, overload=True) for reading in imported.readings]
        imported.logs = [replace(log, reading=replace(log.reading, overload=True)) for log in imported.logs]
        imported.waveforms = [replace(waveform, overload=True) for waveform in imported.waveforms]

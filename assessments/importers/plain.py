"""A table that is no instrument's own: of readings, or of axes over time."""

import re
from dataclasses import replace

from assessments.importers.axes_table import read_axes
from assessments.importers.contract import Document, Imported, NoTableError, Options, RefusedError
from assessments.importers.header import Header, find_header, find_numbers, known_unit, numbered, split_header
from assessments.importers.probe import SHAPED
from assessments.importers.readings_table import read_readings
from assessments.importers.roles import AXES, KNOWN, VALUES, Role, header_score, roles_of
from assessments.importers.table import read_table
from limits.numbers import quoted
from limits.parsing import keyword
from limits.units import DECIBEL_MICROVOLTS


def read(document: Document, options: Options) -> Imported:
    notes: list[str] = []
    header = find_header(document.text, lambda cells: header_score(cells, options)) or _single(document, options)
    if header is None:
        header = find_numbers(document.text)
        if header is None or not (options.columns or options.scale or options.kind or options.frequency):
            raise NoTableError(
                "No header was found. A table of readings needs the columns point, quantity, value, unit and "
                "frequency. A waveform needs a time column and field columns with units, like time (s), Bx (µT). "
                "Other columns can be mapped to these (--column)."
            )
        if not options.columns:
            if options.kind != "waveform" and not options.scale:
                raise NoTableError("The file has no header. Map its columns, like column 1=time (--column).")
            header = replace(header, cells=["time (s)", *header.cells[1:]])
            notes.append("The file has no header. Its first column was taken as the time in seconds.")
    if titles := sum(bool(re.search(r"\w", line)) and not line.startswith("sep=") for line in header.preamble):
        notes.append(f"Lines of text above the table were skipped: {titles}.")
    names = {keyword(name) for each in numbered(header.cells) for name in (each, split_header(each)[0])}
    notes += [f"There is no column {quoted(name)} to map." for name in options.columns if keyword(name) not in names]

    roles, table = roles_of(header.cells, options), read_table(document.text, header)
    if _is_axes(roles, options):
        if re.search(r"shaped[ -]time[ -]domain|ELT-?400.{0,80}\bSTD\b", " ".join(header.preamble), re.IGNORECASE):
            raise RefusedError(SHAPED)
        if len(stated := set(header.settings().get("vertical units", []))) == 1:
            options = replace(options, unit=stated.pop())  # as newer scopes write it above a plain table
        elif stated:
            raise RefusedError("The channels are in different units. Put each unit in its column's header.")
        imported = read_axes(table, options, document.point)
    else:
        if options.scale:
            raise RefusedError("Only a time column with columns in volts takes a scale. Leave it out.")
        if {role.target for role in roles} & set(KNOWN) == {"time"}:
            options = replace(options, kind=options.kind or "log")
        imported = read_readings(table, options, document.point)
    imported.notes = notes + imported.notes
    return imported


def _single(document: Document, options: Options) -> Header | None:
    """A list of values under one heading."""

    def score(cells: list[str]) -> int:
        return 2 * (len(cells) == 1 and roles_of(cells, options)[0].target in ("value", "named"))

    header = find_header(document.text, score)
    rest = document.text[header.body_start :][:200].lstrip() if header else ""
    return header if re.match(r"[<\d.]", rest) else None


def _is_axes(roles: list[Role], options: Options) -> bool:
    targets = {role.target for role in roles}
    if options.kind == "waveform":
        return True
    if "time" not in targets or targets & set(KNOWN) - {"time", "value", "overload", "near_body"}:
        return False
    if options.scale or options.channels:
        return True
    values = [role for role in roles if role.target in VALUES]
    if "value" in targets or len({(role.quantity, role.detector) for role in values}) > 1:
        return False
    if targets & set(AXES):
        return all(role.quantity != "S" for role in values)
    units = {known_unit(role.unit or options.unit) for role in values}
    fields = all(role.quantity in ("", "E", "H", "B") for role in values)
    return fields and DECIBEL_MICROVOLTS not in units and sum(role.target == "named" for role in values) < 2

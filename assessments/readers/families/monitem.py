"""Wavecontrol MonitEM: a broadband log. The preamble has the band and the unit; GPS fields follow each value."""

import re
from dataclasses import replace

import pyarrow.compute as pc

from assessments.readers.contract import Document, Fault, Faults, Imported, Options, RefusedError
from assessments.readers.grid import cells
from assessments.readers.grid.table import filled, read_table
from assessments.readers.grid.times import joined, read_times
from assessments.readers.headers.header import Header, find_header
from assessments.readers.tables.accounting import close_account
from assessments.readers.tables.series import add_series, component, levels
from assessments.readers.words.targets import Role, ignored
from languages import gettext
from limits.notation.units import parse_band, parse_unit


def read(document: Document, options: Options) -> Imported | None:
    is_titled = bool(re.search(r"(?im)^[^\w\n]{0,9}wavecontrol monitem", document.head))
    header = _header(document.text, is_titled) if is_titled or "gpgga" in document.head.casefold() else None
    if header is None:
        return None
    band, unit = None, ""
    for row, line in enumerate(header.preamble, 1):
        name, _, stated = line.replace('"', "").rstrip(",;\t ").partition(":")
        try:
            if name.strip().casefold() in ("frecuencies", "frequencies"):
                band = parse_band(stated.strip(",;\t "))
            elif name.strip().casefold() == "units":
                unit = parse_unit(stated.strip(",;\t "))
        except ValueError as error:
            raise RefusedError([Fault(str(error), row)]) from None
    reading = component(options, document.point, band, unit=unit)

    imported, faults = Imported("Wavecontrol MonitEM"), Faults()
    table = read_table(document.text, replace(header, cells=["date", "time", "value", "GPS fields"]), ragged=True)
    date, time, value, after = table.columns
    # A decimal comma in a comma-separated copy would push the decimals into the next cell.
    spilt = pc.utf8_is_digit(after).to_numpy(zero_copy_only=False)
    cells.report(spilt, lambda _: gettext("The value has a decimal comma."), table.rows, "value", faults)
    cells.report(~filled(value), lambda _: gettext("The value is missing."), table.rows, "value", faults)
    times = read_times(joined(date, time), table.rows, faults, order=options.date_order, usual_order="dmy")
    # A spreadsheet may have taken the meter's decimal point for a thousands mark, so its copy must show its own.
    values = levels(value, reading, cells.decimal_mark([value], table.delimiter, options), table.rows, "value", faults)
    faults.refuse_if_any()
    imported.notes += [*table.notes, gettext("The positions were not used.")]
    add_series(imported, reading, times, values, options)
    roles = [
        Role("date"),
        Role("time"),
        Role("named", reading.unit or "", reading.quantity, band=band),
        ignored("position"),
    ]
    close_account(imported, table, roles, options, is_meter=True)
    return imported


def _header(text: str, is_titled: bool) -> Header | None:
    def names(row: list[str]) -> int:
        words = [cell.casefold().rstrip(":") for cell in row[:4]]
        return 2 * (words[:3] == ["date", "time", "value"] and (is_titled or words[3:] == ["gpgga"]))

    def sample(row: list[str]) -> int:
        return 2 * (len(row) > 3 and row[3] == "$GPGGA" and bool(re.fullmatch(r"\d+[/.-]\d+[/.-]\d+", row[0])))

    header = find_header(text, lambda row: names(row) or sample(row), units_row=False)
    if header is None or names(header.cells):
        return header
    # A copy that has lost its header too. The table starts after the last line that does not start with a date.
    above = next((n for n, line in enumerate(header.preamble) if re.match(r'"?\d', line)), len(header.preamble))
    titles = header.preamble[:above]
    return replace(header, row=above, preamble=titles, body_start=sum(len(line) + 1 for line in titles))

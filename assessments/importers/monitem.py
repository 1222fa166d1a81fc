"""Wavecontrol MonitEM: a broadband log. The preamble has the band and the unit; GPS fields follow each value."""

import re
from dataclasses import replace

import pyarrow.compute as pc

from assessments.importers.contract import Fault, Imported, Options, RefusedError
from assessments.importers.readings_table import read_readings
from assessments.importers.table import Header, read_table
from limits.units import parse_band, parse_unit, quantity_of


def header_score(headers: list[str]) -> int:
    return 4 * ([cell.casefold().rstrip(":") for cell in headers[:4]] == ["date", "time", "value", "gpgga"])


def read_monitem(text: str, header: Header, options: Options) -> Imported:
    stated = {}
    for row, line in enumerate(header.preamble, 1):
        name, _, value = re.sub(r'[",;\t]+$|"', "", line).partition(":")
        try:
            if name.strip().casefold() in ("frecuencies", "frequencies"):
                stated["frequency"], stated["frequency_max"] = (f"{end:.17e}" for end in parse_band(value))
            elif name.strip().casefold() == "units":
                stated["unit"] = parse_unit(value.strip())
        except ValueError as error:
            raise RefusedError([Fault(str(error), row)]) from None
    given = options.defaults() | stated
    for name in ("unit", "frequency"):
        if name not in given:
            raise RefusedError(f"This MonitEM log has lost its preamble. State the {name} (--{name}).")
    given.setdefault("quantity", quantity_of(parse_unit(given["unit"])))

    table = read_table(text, replace(header, cells=header.cells[:4]), ragged=True)
    date, time, value, after = table.columns
    # A decimal comma in a comma-separated copy would push the decimals into the next cell.
    if (spilt := pc.index(pc.utf8_is_digit(after), True).as_py()) >= 0:
        raise RefusedError([Fault("The value has a decimal comma.", int(table.rows[spilt]), "value")])
    table.headers, table.columns = ["time", "value"], [pc.binary_join_element_wise(date, time, " "), value]
    settings = Options(
        kind=options.kind or "log", date_order=options.date_order, decimal=options.decimal, columns={}, **given
    )
    imported = read_readings(table, settings)
    imported.format = "Wavecontrol MonitEM"
    return imported

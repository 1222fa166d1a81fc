"""Keysight: `x-axis` and the scope's input numbers, over a row of units."""

from dataclasses import replace

from assessments.readers.contract import Document, Imported, Options
from assessments.readers.grid.table import read_table
from assessments.readers.headers.header import find_header, row_below
from assessments.readers.tables.axes_table import oscilloscope, read_instrument
from assessments.readers.words.spellings import is_number


def read(document: Document, options: Options) -> Imported | None:
    def score(row: list[str]) -> int:
        return 2 * (len(row) > 1 and row[0].casefold() == "x-axis")

    if "x-axis" not in document.head.casefold() or not (header := find_header(document.text, score, units_row=False)):
        return None
    units, header = row_below(document.text, header)
    if not units[0] or is_number(units[0]):
        return None
    inputs = [f"input {name} ({unit})" if name else "" for name, unit in zip(header.cells, units, strict=True)][1:]
    header = replace(header, cells=[f"time ({units[0]})", *inputs])
    table = read_table(document.text, header)
    return read_instrument(table, options, document.point, oscilloscope("Keysight"))

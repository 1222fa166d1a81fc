"""Rigol: channel names over a row of units. With `Start` and `Increment`, the time base hides in that row too."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.readers.contract import Document, Fault, Faults, Imported, Options, RefusedError
from assessments.readers.grid import cells
from assessments.readers.grid.table import Table, filled, read_table
from assessments.readers.headers.header import find_header, row_below
from assessments.readers.tables.axes_table import oscilloscope, read_instrument
from assessments.readers.words.spellings import is_number, split_header
from languages import gettext

_CHANNEL = re.compile(r"CH(annel)? ?\d", re.IGNORECASE)


def read(document: Document, options: Options) -> Imported | None:
    def score(row: list[str]) -> int:
        names = [cell for cell in row if cell.casefold() not in ("", "x")]
        return 2 * (bool(names) and len(row) > 1 and bool(_CHANNEL.fullmatch(split_header(names[0])[0])))

    if not _CHANNEL.search(document.head) or not (header := find_header(document.text, score, units_row=False)):
        return None
    second, header = row_below(document.text, header)
    names = [cell.casefold() for cell in header.cells]
    has_x, has_base = names[0] in ("", "x"), "start" in names and "increment" in names
    channels = [p for p, name in enumerate(names) if name not in ("", "x", "start", "increment")]
    if not (has_x or has_base) or not second[channels[0]] or is_number(second[channels[0]]):
        return None
    table = read_table(document.text, header)
    for place in set(range(has_x, len(names))) - set(channels):
        if (extra := filled(table.columns[place])).any():
            cause = gettext("The row has more values than there are channels.")
            raise RefusedError([Fault(cause, int(table.rows[extra.argmax()]), str(place + 1))])
    if has_base and (not has_x or second[0].casefold() in ("", "sequence")):
        time = _time_base(table, second[names.index("increment")], has_x, options)
        unit = "s"
    else:
        time = table.columns[0]
        unit = second[0].strip("()[]")
    headers = [f"{split_header(header.cells[place])[0]} ({second[place].strip('()[]')})" for place in channels]
    table = replace(table, headers=[f"time ({unit})", *headers], columns=[time, *(table.columns[p] for p in channels)])
    return read_instrument(table, options, document.point, oscilloscope("Rigol"))


def _time_base(table: Table, increment: str, has_x: bool, options: Options) -> pa.Array:
    """Times from the sample count, written with the file's decimal mark. The start makes no difference."""
    faults = Faults()
    counts = np.arange(len(table.rows), dtype=float)
    decimal = cells.meter_mark([pa.array([increment]), *table.columns], options)
    step = cells.numbers(pa.array([increment]), decimal, np.array([table.header_row]), "Increment", faults)
    if has_x and filled(table.columns[0]).any():
        counts = cells.numbers(table.columns[0], decimal, table.rows, "X", faults)
        cells.report(counts % 1 > 0, lambda _: gettext("X must count the samples."), table.rows, "X", faults)
    faults.refuse_if_any()
    text = pc.cast(pa.array(counts * step), pa.string())
    text = pc.if_else(pc.match_substring(text, "e"), text, pc.binary_join_element_wise(text, "e0", ""))
    return pc.replace_substring(text, ".", ",") if decimal == "comma" else text

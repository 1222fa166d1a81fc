"""Tektronix: for each channel, settings in two columns beside the first samples, then time and volts."""

import re
from dataclasses import replace

import pyarrow.compute as pc

from assessments.readers.contract import Document, Fault, Imported, Options, RefusedError
from assessments.readers.grid.table import read_table
from assessments.readers.headers.header import find_header
from assessments.readers.tables.axes_table import ENVELOPE, oscilloscope, read_instrument
from assessments.readers.words.spellings import is_number
from languages import gettext, gettext_noop

_ALREADY_SCALED = gettext_noop(
    "The scope has already applied its probe factor, scale and offset, so they were not applied again."
)


def read(document: Document, options: Options) -> Imported | None:
    def score(row: list[str]) -> int:
        return 2 * (len(row) >= 5 and row[0].casefold() == "record length" and is_number(row[3]))

    if "record length" not in document.head.casefold():
        return None
    if not (first := find_header(document.text, score, units_row=False)):
        return None
    # There is no header: the row that names the record's length also holds the first sample.
    start = sum(len(line) + 1 for line in first.preamble)
    table = read_table(document.text, replace(first, row=first.row - 1, body_start=start))
    blocks = [p for p, cell in enumerate(first.cells[:-4]) if cell.casefold() == "record length"]
    for place in set(range(len(first.cells))) - {block + offset for block in blocks for offset in range(5)}:
        if (extra := pc.match_substring_regex(table.columns[place], r"\d").to_numpy(zero_copy_only=False)).any():
            cause = gettext("There is more than a time and a value. Is there a decimal comma?")
            raise RefusedError([Fault(cause, int(table.rows[extra.argmax()]), str(place + 1))])
    headers, notes = [], []
    columns = [table.columns[3]]
    for number, block in enumerate(blocks, 1):
        keys, values = (table.columns[block + offset][:100].to_pylist() for offset in (0, 1))
        settings = {key.casefold(): value for key, value in zip(keys, values, strict=True)}
        if not table.columns[block + 3].equals(columns[0]):
            raise RefusedError(gettext("The channels have different times. Save them from one capture."))
        if number == 1:
            headers.append(f"time ({settings.get('horizontal units') or 's'})")
        unit = settings.get("vertical units")
        headers.append(f"channel {number} ({unit})" if unit else f"channel {number}")
        columns.append(table.columns[block + 4])
        if settings.get("pt fmt", "").casefold() == "env":
            raise RefusedError(gettext(ENVELOPE))
        if re.search(r"\d", settings.get("probe atten", "")):
            notes = [gettext(_ALREADY_SCALED)]
    if is_number(first.cells[1]) and float(first.cells[1].replace(",", ".").replace("−", "-")) > len(table.rows):
        notes.append(gettext("The file has fewer samples than its record length. It may have been cut short."))
    table = replace(table, headers=headers, columns=columns)
    imported = read_instrument(table, options, document.point, oscilloscope("Tektronix"))
    imported.notes += notes
    return imported

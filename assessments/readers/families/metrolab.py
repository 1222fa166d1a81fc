"""Metrolab THM1176: a logging script's table between dashed lines, in which every value has its unit."""

import re
from dataclasses import replace

from assessments.readers.contract import Document, Faults, Imported, Options, RefusedError
from assessments.readers.grid.table import Table
from assessments.readers.tables.axes_table import read_instrument
from assessments.readers.tables.series import component
from languages import gettext, ngettext

_HEADER = re.compile(r"(?m)^[ \t]*date((?:[ \t]+(?:B[xyz]|\|B\|)){1,4})[ \t]*$", re.IGNORECASE)
_VALUE = r"\s+([+-]?[\d.,]+(?:[eE][+-]?\d+)?\s*[^\W\d]+)"
_STAMP = r"(\d{4}-\d\d-\d\d[ T][\d:.]+)"


def read(document: Document, options: Options) -> Imported | None:
    if "thm1176" not in document.head.casefold() or not (header := _HEADER.search(document.text)):
        return None
    names, first = header[1].split(), document.text.count("\n", 0, header.start()) + 1
    sample, faults = re.compile(_STAMP + _VALUE * len(names)), Faults()
    records, rows, skipped = [], [], 0
    for row, line in enumerate(map(str.strip, document.text[header.start() :].split("\n")), first):
        if found := sample.fullmatch(line[:500]):
            records.append(found.groups())
            rows.append(row)
        elif re.match(r"[\d+]|-\d", line) or re.search(_STAMP + _VALUE, line[:500]):
            cause = ngettext(
                "The row needs a date, a time and {count} value with its unit.",
                "The row needs a date, a time and {count} values, each with its unit.",
                len(names),
            )
            faults.add(cause.format(count=len(names)), [row], "")
        elif line.strip("-") and not _HEADER.fullmatch(line):
            skipped += 1
    faults.refuse_if_any()
    if not records:
        raise RefusedError(gettext("The file has a header but no readings."))
    component(options, document.point, unit="T")  # asks for the frequency: these are levels, never a waveform
    table = Table.of(["time", *names], records, rows)
    table.header_row = first
    settings = replace(options, kind="spot" if options.kind == "spot" else "log", columns={}, channels="")
    imported = read_instrument(table, settings, document.point, "Metrolab THM1176")
    if skipped:
        imported.notes.append(gettext("Lines of text below the header were skipped: {count}.").format(count=skipped))
    return imported

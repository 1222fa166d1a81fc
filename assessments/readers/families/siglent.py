"""Siglent: `Second,Volt` over the samples, with the settings above or beside them. Not tried on a real file.

The times are seconds, whatever the settings give as the horizontal unit.
"""

from dataclasses import replace

from assessments.readers.contract import Document, Imported, Options
from assessments.readers.grid.table import read_table
from assessments.readers.headers.header import find_header
from assessments.readers.tables.axes_table import oscilloscope, read_instrument


def read(document: Document, options: Options) -> Imported | None:
    def score(row: list[str]) -> int:
        names = [cell.casefold() for cell in row if cell]
        return 2 * ("second" in names[:-1] and set(names[names.index("second") + 1 :]) == {"volt"})

    head = document.head.casefold()
    if options.maps_columns or not all(word in head for word in ("second", "volt", "source")):
        return None
    if not (header := find_header(document.text, score, units_row=False)):
        return None
    table = read_table(document.text, header)
    first = [cell.casefold() for cell in header.cells].index("second")
    volts = [place for place, name in enumerate(header.cells) if place > first and name]
    # Any cells after the channels stay, so that their numbers are accounted for.
    headers = [
        f"channel {place - first} (V)" if place in volts else "" for place in range(first + 1, len(header.cells))
    ]
    table = replace(table, headers=["time (s)", *headers], columns=table.columns[first:])
    imported = read_instrument(table, options, document.point, oscilloscope("Siglent"))
    imported.untried = True
    return imported

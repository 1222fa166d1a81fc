"""GW Instek: settings, `Waveform Data`, then a time and a value for each channel. Not tried on a real file."""

from dataclasses import replace

from assessments.readers.contract import Document, Imported, Options, RefusedError
from assessments.readers.grid.table import filled, read_table
from assessments.readers.headers.header import find_header, lines, split_line
from assessments.readers.tables.axes_table import oscilloscope, read_instrument
from assessments.readers.words.spellings import is_unit
from languages import gettext


def read(document: Document, options: Options) -> Imported | None:
    def score(row: list[str]) -> int:
        return 2 * ({cell.casefold() for cell in row if cell} == {"waveform data"})

    if "waveform data" not in document.head.casefold() or options.maps_columns:
        return None
    header = find_header(document.text, score, units_row=False)
    if header is None or "memory length" not in (settings := header.settings()):
        return None
    first = next((line for line, _ in lines(document.text, header.body_start) if line.strip()), "")
    table = read_table(document.text, replace(header, cells=[""] * len(split_line(first, header.delimiter))))
    columns = [column for column in table.columns if filled(column).any()]
    if len(columns) % 2 or "fast" in [mode.casefold() for mode in settings.get("mode", [])]:
        raise RefusedError(gettext("The record holds the scope's raw counts, and not volts. Save it in detail mode."))
    if not all(times.equals(columns[0]) for times in columns[::2]):
        raise RefusedError(gettext("The channels have different times. Save them from one capture."))
    units = [unit for unit in settings.get("vertical units", []) if is_unit(unit)] + ["V"] * len(columns)
    channels = [f"channel {number} ({unit})" for number, unit in enumerate(units[: len(columns) // 2], 1)]
    table = replace(table, headers=["time (s)", *channels], columns=[columns[0], *columns[1::2]])
    imported = read_instrument(table, options, document.point, oscilloscope("GW Instek"))
    imported.untried = True
    return imported

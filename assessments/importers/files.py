"""Recognises a file by its content, and hands it to its importer."""

from dataclasses import replace
from pathlib import PurePath

from assessments.importers import axes_table, monitem, readings_table
from assessments.importers.contract import Fault, Imported, Options, RefusedError
from assessments.importers.table import find_header, read_table
from assessments.importers.text import decode
from limits.parsing import LONGEST_NAME
from limits.readings import ReadingError


def read_file(data: bytes, name: str, options: Options) -> Imported:
    """Raises RefusedError. A file that names no point is one point, called after the file unless the options say."""
    text, notes = decode(data)
    try:
        imported = _recognise(text, options, options.point or PurePath(name).stem[:LONGEST_NAME] or "Point")
    except RefusedError:
        raise
    except ReadingError as error:
        raise RefusedError(Fault(cause, column=column) for column, cause in error.faults.items()) from None
    except ValueError as error:
        raise RefusedError(str(error)) from None
    imported.notes = notes + imported.notes
    return imported


def _recognise(text: str, options: Options, point: str) -> Imported:
    named = replace(options, point=point)
    if options.kind != "waveform":
        if header := find_header(text, monitem.header_score):
            return monitem.read_monitem(text, header, named)
        if header := find_header(text, lambda cells: readings_table.header_score(cells, options)):
            has_points = any(readings_table.column_name(cell, options) == "point" for cell in header.cells)
            return readings_table.read_readings(read_table(text, header), options if has_points else named)
    if header := find_header(text, axes_table.header_score):
        return axes_table.read_axes(read_table(text, header), named)
    raise RefusedError(
        "No header was found. A table of readings needs the columns point, quantity, value, unit and frequency. "
        "A waveform needs a time column and field columns with units, like time (s), Bx (µT)."
    )

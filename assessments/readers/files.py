"""Recognises a file by its content, and hands it to its importer."""

from dataclasses import replace
from pathlib import PurePath

import numpy as np

from assessments.readers.contract import Document, Fault, Imported, Options, RefusedError
from assessments.readers.decoding import workbook
from assessments.readers.decoding.text import check_size, decode
from assessments.readers.families import METERS, SCOPES
from assessments.readers.options import checked, naming_options
from assessments.readers.sheets import read_workbook
from assessments.readers.tables import plain
from languages import gettext
from limits.measurements.parsing import LONGEST_NAME
from limits.measurements.readings import ReadingError


def read_file(data: bytes, name: str, options: Options) -> Imported:
    """Raises RefusedError. A file that names no point is one point, called after the file unless the options say."""
    check_size(len(data))
    point = "".join(filter(str.isprintable, PurePath(name).stem))[:LONGEST_NAME].strip() or "Point"
    try:
        options = checked(options)
        if workbook.is_workbook(data):
            imported = read_workbook(data, point, options, _read)
        else:
            text, notes = decode(data)
            del data  # frees a large file, unless the caller keeps it
            imported = _read(Document(text, point), options)
            imported.notes = notes + imported.notes
    except RefusedError as error:
        raise naming_options(error) from None
    if not imported.measurements:
        raise RefusedError(gettext("The file has no readings."))
    if options.bandwidth_hz and not imported.waveforms:
        imported.notes.append(gettext("The bandwidth was not used: it applies only to a waveform."))
    return imported


def _read(document: Document, options: Options) -> Imported:
    try:
        with np.errstate(all="ignore"):  # what overflows is refused as too large
            return _recognise(document, options)
    except RefusedError:
        raise
    except ReadingError as error:
        raise RefusedError(Fault(cause, column=column) for column, cause in error.faults.items()) from None
    except ValueError as error:
        raise RefusedError(str(error)) from None


def _recognise(document: Document, options: Options) -> Imported:
    for read in METERS:
        if imported := read(document, options):
            if options.kind == "waveform" and not imported.waveforms:
                raise RefusedError(
                    gettext("A file of this kind ({kind}) is not a waveform. Choose again (--kind).").format(
                        kind=imported.format
                    )
                )
            if options.scale:
                raise RefusedError(
                    gettext("The values are fields already, so the scale would be applied twice. Leave it out.")
                )
            if options.antenna_factor or options.cable_loss:
                raise RefusedError(
                    gettext("The meter gives fields, so it needs no antenna factor or cable loss. Leave them out.")
                )
            if options.maps_columns:
                imported.notes.append(gettext("The layout is known, so its own columns were used."))
            return imported
    for read in SCOPES:
        if imported := read(document, replace(options, kind=options.kind or "waveform")):
            return imported
    return plain.read(document, options)

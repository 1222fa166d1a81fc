"""Recognises a file by its content, and hands it to its importer."""

import re
from dataclasses import fields, replace
from pathlib import PurePath

import numpy as np

from assessments.importers import plain, workbook
from assessments.importers.contract import (
    KINDS,
    Document,
    Fault,
    Imported,
    NoTableError,
    Options,
    RefusedError,
    check_samples,
)
from assessments.importers.families import METERS, SCOPES
from assessments.importers.roles import TARGETS, target_named
from assessments.importers.text import check_size, decode
from limits.numbers import quoted
from limits.parsing import LONGEST_NAME
from limits.readings import ReadingError
from limits.units import parse_frequency

# The engine's messages know nothing of options, so the one that would help is named here.
_SETTLED_BY = {
    "state the decimal mark": "decimal",
    "The unit is missing": "unit",
    "The frequency is missing": "frequency",
    "The quantity is missing": "quantity",
    "The point's name is missing": "point",
}


def read_file(data: bytes, name: str, options: Options) -> Imported:
    """Raises RefusedError. A file that names no point is one point, called after the file unless the options say."""
    check_size(len(data))
    point = "".join(filter(str.isprintable, PurePath(name).stem))[:LONGEST_NAME].strip() or "Point"
    try:
        options = _checked(options)
        if workbook.is_workbook(data):
            imported = _read_workbook(data, point, options)
        else:
            text, notes = decode(data)
            imported = _read(Document(text, point), options)
            imported.notes = notes + imported.notes
    except RefusedError as error:
        raise _naming_options(error) from None
    if not imported.measurements:
        raise RefusedError("The file has no readings.")
    return imported


def _checked(options: Options) -> Options:
    for name, choices in (("kind", KINDS), ("decimal", ("point", "comma")), ("date_order", ("dmy", "mdy"))):
        if getattr(options, name) not in ("", *choices):
            raise RefusedError(f"Use one of {', '.join(choices)} (--{name.replace('_', '-')}).")
    for ours in options.columns.values():
        if ours and not target_named(ours):
            raise RefusedError(f"A column cannot be {quoted(ours)}. Map it to one of {', '.join(TARGETS)} (--column).")
    band = {}
    for name in ("frequency", "frequency_max"):
        try:
            # A typed 2.450 GHz must not be read by the file's decimal mark.
            band[name] = f"{parse_frequency(text):.17e}" if (text := getattr(options, name).strip()) else ""
        except ValueError as error:
            raise RefusedError(f"{str(error).rstrip('.')} (--{name.replace('_', '-')}).") from None
    return replace(options, frequency=band["frequency"], frequency_max=band["frequency_max"])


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
                raise RefusedError(f"A file of this kind ({imported.format}) is not a waveform. Choose again (--kind).")
            if options.scale:
                raise RefusedError("The values are fields already, so the scale would be applied twice. Leave it out.")
            if options.columns:
                imported.notes.append("The layout is known, so its own columns were used.")
            return imported
    for read in SCOPES:
        if imported := read(document, replace(options, kind=options.kind or "waveform")):
            return imported
    return plain.read(document, options)


def _read_workbook(data: bytes, point: str, options: Options) -> Imported:
    """Every visible sheet that holds a known table. One bad sheet refuses the whole."""
    sheets = workbook.read_sheets(data)
    whole = Imported("")
    formats = []
    names = tuple(sheet.name for sheet in sheets)
    unknown = RefusedError("The workbook has no visible sheet with anything in it.")
    for sheet in sheets:
        if sheet.hidden:
            whole.notes.append(f"The sheet {quoted(sheet.name)} is hidden and was not read.")
            continue
        # Numeric cells are exact. Only numbers typed as text can leave the decimal mark open.
        decimal = (options.decimal or "unsure") if sheet.doubtful else "point"
        try:
            imported = _read(Document(sheet.text, point, sheet.name, names), replace(options, decimal=decimal))
            if sheet.fault:
                raise RefusedError(sheet.fault)
        except NoTableError as error:
            unknown = error
            whole.notes.append(f"The sheet {quoted(sheet.name)} was not read: it has no rows under a known header.")
            continue
        except RefusedError as error:
            raise RefusedError([replace(fault, sheet=sheet.name) for fault in error.faults], error.count) from None
        if imported.measurements:
            formats.append(imported.format)
        whole.readings += imported.readings
        whole.logs += imported.logs
        whole.waveforms += imported.waveforms
        whole.positions |= imported.positions
        whole.untried |= imported.untried
        whole.notes += [f"Sheet {quoted(sheet.name)}: {note}" if len(sheets) > 1 else note for note in imported.notes]
        lengths = [len(each.times) for each in whole.logs] + [each.samples.shape[1] for each in whole.waveforms]
        check_samples(len(whole.readings) + sum(lengths))
    if not formats:
        raise unknown
    if len(formats) > 1:
        whole.notes.append(f"{len(formats)} sheets were read. Readings with the same point's name count together.")
    whole.format = ", ".join(dict.fromkeys(formats))
    return whole


def _naming_options(error: RefusedError) -> RefusedError:
    """Each message names the options that would settle it, and `needs` lists the same."""
    faults = [replace(fault, cause=_with_option(fault.cause)) for fault in error.faults]
    flags = [flag for fault in faults for flag in re.findall(r"\(--([a-z-]+)\)", fault.cause)]
    needs = ["columns" if flag == "column" else flag.replace("-", "_") for flag in flags]
    known = {each.name for each in fields(Options)}
    return RefusedError(faults, error.count, needs=[name for name in error.needs + needs if name in known])


def _with_option(cause: str) -> str:
    for words, name in _SETTLED_BY.items():
        if words in cause and "(--" not in cause:
            return f"{cause[:-1]} (--{name})." if name == "decimal" else f"{cause} State it for the file (--{name})."
    return cause

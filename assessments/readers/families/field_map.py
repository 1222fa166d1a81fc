"""A field map: below a `%` legend, each row has x, y and z, then three components, real or complex."""

import re

import numpy as np

from assessments.readers.contract import Document, Fault, Faults, Imported, Options, RefusedError
from assessments.readers.conversions.values import in_si
from assessments.readers.grid import cells
from assessments.readers.grid.table import read_table
from assessments.readers.headers.header import find_numbers
from assessments.readers.tables.accounting import close_account
from assessments.readers.tables.series import add_spots, component
from assessments.readers.words.spellings import METRES, field_of, known_unit
from assessments.readers.words.targets import AXES, Role
from languages import gettext
from limits.measurements.parsing import parse_name
from limits.notation.units import DECIBEL_MICROVOLTS


def read(document: Document, options: Options) -> Imported | None:
    if not re.search(r'(?m)^[ "]*%', document.head) or not (header := find_numbers(document.text)):
        return None
    legend = "\n".join(header.preamble)
    is_timed = re.search(r"(?i)\btime\b|[(\[][mµu]?s[)\]]", legend) and "coordinate" not in legend.casefold()
    if "%" not in legend or is_timed or options.maps_columns or len(header.cells) < 6:
        return None
    if len(header.cells) not in (6, 9) or re.search(r"(?i)col.{0,80}\b(phase|angle)\b|[(\[](deg|rad|°)[)\]]", legend):
        cause = gettext(
            "A field map needs x, y and z, then three components, or their three real and three imaginary parts."
        )
        raise RefusedError([Fault(cause, header.row + 1)])
    stated = [unit.strip() for unit in re.findall(r"[(\[]([^()\[\]\n]{1,12})[)\]]", legend)]
    units = {known_unit(unit) for unit in stated if field_of(unit)}
    lengths = {METRES[unit] for unit in stated if unit in METRES}
    if len(units) > 1 or len(lengths) > 1:
        raise RefusedError(gettext("The legend gives different units for the columns. Give the map in one unit."))
    reading = component(options, document.point, unit=next(iter(units), ""))
    if reading.quantity == "S" or reading.unit == DECIBEL_MICROVOLTS:
        raise RefusedError(
            gettext("Components cannot be in {unit}. Use a linear unit of E, H or B (--unit).").format(
                unit=reading.unit
            )
        )

    imported, faults = Imported(gettext("Field map")), Faults()
    table = read_table(document.text, header)
    decimal = cells.meter_mark(table.columns, options)
    numbers = np.array(
        [cells.numbers(column, decimal, table.rows, str(n), faults) for n, column in enumerate(table.columns, 1)]
    )
    too_far = (np.abs(numbers[:3]) > 1e9).any(axis=0)
    cells.report(too_far, lambda _: gettext("The position is too large."), table.rows, "", faults)
    faults.refuse_if_any()
    positions = (np.round(numbers[:3].T * next(iter(lengths), 1.0), 9) + 0.0).tolist()
    prefix = f"{parse_name(options.point)[:130]} " if options.point else ""
    names = [f"{prefix}({x:.9g}, {y:.9g}, {z:.9g}) m" for x, y, z in positions]
    imported.positions = {name: (x, y, z) for name, (x, y, z) in zip(names, positions, strict=True)}
    add_spots(imported, reading, in_si(np.sqrt((numbers[3:] ** 2).sum(axis=0)), reading), "point", names)
    imported.notes += [
        *table.notes,
        gettext("Each row is a point, named by its position. The components were taken as rms."),
    ]
    if units and options.unit and known_unit(options.unit) != reading.unit:
        imported.notes.append(
            gettext("The legend gives the unit as {unit}, which was used in place of {given}.").format(
                unit=reading.unit, given=options.unit
            )
        )
    components = [Role(axis, reading.unit or "", reading.quantity) for axis in AXES] * (len(numbers) // 3 - 1)
    close_account(imported, table, [Role("point")] * 3 + components, options, is_meter=True)
    return imported

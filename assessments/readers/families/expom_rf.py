"""ExpoM-RF4: a log of many radio bands in V/m, with an rms and a peak column for each."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from assessments.readers.contract import Document, Fault, Faults, Imported, Options, RefusedError, check_samples
from assessments.readers.grid import cells
from assessments.readers.grid.table import Table, read_table
from assessments.readers.grid.times import read_times
from assessments.readers.headers.header import find_header
from assessments.readers.tables.accounting import close_account, meter_roles
from assessments.readers.tables.series import add_series, component, levels
from assessments.readers.words.targets import Role
from languages import gettext, local
from limits.notation.numbers import quoted
from limits.notation.units import parse_frequency

_BAND = re.compile(r"(.*?)\s*\((rms|peak)\)", re.IGNORECASE)
_HIGHEST = 60.0  # V/m: peaks stop here in the range of 20 V/m


def read(document: Document, options: Options) -> Imported | None:
    if "expom" not in document.head.casefold() or not re.search(r"(?i)device name\W*expom-rf", document.head):
        return None
    text = re.split(r'\n"?={5}', document.text.replace("\0", ""), maxsplit=1)[0]  # blanks are NULs; a footer follows
    if len(re.findall(r"(?i)device name\W*expom-rf", document.text)) > 1:
        raise RefusedError(gettext("The file holds several ExpoM logs. Give each its own file."))
    header = find_header(text, lambda row: 2 * any(_BAND.fullmatch(cell[:200]) for cell in row), units_row=False)
    if header is None:
        raise RefusedError(gettext("This ExpoM-RF log has no (RMS) columns."))
    table = read_table(text, header)
    is_width = pc.match_substring_regex(table.column("date"), r"(?i)^band ?width").to_numpy(zero_copy_only=False)
    if not is_width.any():
        raise RefusedError([Fault(gettext("The row Band Width is missing below the header."), header.row + 1)])
    bands = _bands(table, int(is_width.argmax()))
    table = table.where(~is_width)
    check_samples(len(table.rows) * len(bands))

    imported, faults = Imported("ExpoM-RF4"), Faults()
    imported.notes.append(
        gettext("The meter's 6-minute averages, totals, positions, markers and battery were not used.")
    )
    times = read_times(table.column("date"), table.rows, faults, order=options.date_order, usual_order="mdy")
    decimal = cells.meter_mark([table.columns[place] for place in bands], options)
    series = []
    for place, (band, detector) in bands.items():
        reading = component(options, document.point, band, unit="V/m", detector=detector)
        values = levels(table.columns[place], reading, decimal, table.rows, table.headers[place], faults)
        series.append((reading, values))
        if blanks := np.count_nonzero(np.isnan(values)):
            imported.notes.append(
                gettext("Blank samples in {column} were skipped: {count}.").format(
                    column=quoted(table.headers[place]), count=blanks
                )
            )
    faults.refuse_if_any()
    stated = re.search(r"(?i)sensitivity\W*up to (\d+) V/m", document.head)
    top = min(_HIGHEST, 3 * float(stated[1])) if stated else _HIGHEST  # assumed to shrink with the range
    # The rms value of a band whose peaks were cut off is too low as well.
    overloaded = {reading.band for reading, values in series if (values >= top - 0.005).any()}
    if overloaded:
        imported.notes.append(
            gettext("Bands that reached the meter's top of {limit} V/m, an overload: {count}.").format(
                limit=local.number(f"{top:g}"), count=len(overloaded)
            )
        )
    for reading, values in series:
        add_series(imported, replace(reading, overload=reading.band in overloaded), times, values, options)
    known = {place: Role("named", "V/m", "E", detector, band=band) for place, (band, detector) in bands.items()}
    known[table.place("date")] = Role("time")
    roles = meter_roles(table, known, options, derived="^total|avg", position="^gps", instrument="batt", remark="^mark")
    close_account(imported, table, roles, options, is_meter=True)
    return imported


def _bands(table: Table, widths: int) -> dict[int, tuple[tuple[float, float], str]]:
    """The band and the detector of each column that is a component."""
    bands = {}
    for place, name in enumerate(table.headers):
        if (found := _BAND.fullmatch(name[:200])) and not name.casefold().startswith("total"):
            try:
                # No band is a thousand megahertz wide, so a comma is a decimal comma.
                centre = parse_frequency(found[1].replace(",", "."))
                width = parse_frequency(table.columns[place][widths].as_py().replace(",", "."))
                if not 1e5 <= width < centre:
                    raise ValueError(gettext("The band and its width need their unit, like 35 MHz."))
            except ValueError as error:
                raise RefusedError([Fault(str(error), int(table.rows[widths]), name)]) from None
            bands[place] = (centre - width / 2, centre + width / 2), found[2].casefold()
    return bands

"""ExpoM-ELF: a log of low-frequency bands and the static field. The export names no unit."""

import re

import pyarrow.compute as pc

from assessments.readers.contract import Document, Fault, Faults, Imported, Options, RefusedError, check_samples
from assessments.readers.grid import cells
from assessments.readers.grid.table import read_table
from assessments.readers.grid.times import read_times
from assessments.readers.headers.header import find_header
from assessments.readers.tables.accounting import close_account, meter_roles
from assessments.readers.tables.series import add_series, component, levels
from assessments.readers.words.targets import Role
from languages import gettext
from limits.notation.numbers import quoted
from limits.notation.units import parse_band

_BAND = re.compile(r".*\(([\d.,]+\s*-\s*[\d.,]+\s*k?Hz)\)", re.IGNORECASE)


def read(document: Document, options: Options) -> Imported | None:
    if "expom-elf utility" not in document.head.casefold():
        return None
    text = document.text.replace("\0", "")
    header = find_header(text, lambda row: 2 * any(_BAND.fullmatch(cell[:200]) for cell in row), units_row=False)
    if header is None:
        raise RefusedError(gettext("This ExpoM-ELF export names no unit and has no columns of bands."))
    table = read_table(text, header)
    bands = {p: parse_band(found[1]) for p, name in enumerate(table.headers) if (found := _BAND.fullmatch(name[:200]))}
    for place in bands:
        if (at := pc.index(pc.starts_with(table.columns[place], "-"), True).as_py()) >= 0:
            cause = gettext(
                "The file names no unit, and {text} is negative, so the bands are on a decibel scale with an unknown "
                "reference. Export them in a linear unit and state it (--unit)."
            ).format(text=quoted(table.columns[place][at].as_py()))
            raise RefusedError([Fault(cause, int(table.rows[at]), table.headers[place])])
    bands |= {p: (0.0, 0.0) for p, name in enumerate(table.headers) if name.casefold() == "dc component (total)"}
    check_samples(len(table.rows) * len(bands))

    # The only real export seen was in decibels.
    imported, faults = Imported("ExpoM-ELF", untried=True), Faults()
    imported.notes.append(
        gettext("The bands and the static total were all taken in the stated unit. No other column was used.")
    )
    times = read_times(table.column("date"), table.rows, faults, order=options.date_order, usual_order="dmy")
    decimal = cells.meter_mark([table.columns[place] for place in bands], options)
    readings = {place: component(options, document.point, band) for place, band in bands.items()}
    series = [
        levels(table.columns[place], reading, decimal, table.rows, table.headers[place], faults)
        for place, reading in readings.items()
    ]
    faults.refuse_if_any()
    for reading, values in zip(readings.values(), series, strict=True):
        add_series(imported, reading, times, values, options)
    known = {place: Role("named", own.unit or "", own.quantity, band=own.band) for place, own in readings.items()}
    known[table.place("date")] = Role("time")
    roles = meter_roles(table, known, options, derived="^dc comp|^total", instrument="batt|usb|charg", remark="^mark")
    close_account(imported, table, roles, options, is_meter=True)
    return imported

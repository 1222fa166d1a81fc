"""EME Spy: a workbook with a log of radio bands, which it gives by name only. Not tried on a real file."""

import re

import numpy as np

from assessments.readers.contract import Document, Faults, Imported, Options, check_samples
from assessments.readers.grid import cells
from assessments.readers.grid.table import read_table
from assessments.readers.grid.times import joined, read_times
from assessments.readers.headers.header import find_header
from assessments.readers.tables.accounting import close_account, meter_roles
from assessments.readers.tables.series import add_series, component, levels
from assessments.readers.words.spellings import field_of
from assessments.readers.words.targets import Role
from languages import gettext
from limits.measurements.readings import Array
from limits.notation.numbers import quoted
from limits.notation.units import QUANTITIES

# The usual European allocations in MHz, by patterns for the names in lower case without spaces or signs.
_BANDS = {
    r"fm": (87, 108),
    r"tv3": (174, 230),
    r"tetra(i|1)?": (380, 400),
    r"tetra(ii|2)": (410, 430),
    r"tetra(iii|3)": (450, 470),
    r"tv45": (470, 862),
    r"lte800dl": (791, 821),
    r"lte800ul": (832, 862),
    r"(gsm|umts|gsmumts)900ul": (880, 915),
    r"(gsm|umts|gsmumts)900dl": (925, 960),
    r"(gsm|dcs|lte)1800ul": (1710, 1785),
    r"(gsm|dcs|lte)1800dl": (1805, 1880),
    r"dect": (1880, 1900),
    r"umts(2100)?ul": (1920, 1980),
    r"umts(2100)?dl": (2110, 2170),
    r"w(ifi)?2g": (2400, 2484),
    r"lte2600ul": (2500, 2570),
    r"lte2600dl": (2620, 2690),
    r"wimax": (3300, 3900),
    r"w(ifi)?5g": (5150, 5875),
}
_ANY_BAND = (80, 6000)
_NO_BAND = re.compile(r"(sample|date|time|battery|total|marks?|gps|latitude|longitude|temperature)\b|$", re.IGNORECASE)
_YEAR_2001 = 978_307_200


def read(document: Document, options: Options) -> Imported | None:
    def score(row: list[str]) -> int:
        words = [cell.casefold().partition(" ")[0] for cell in row if cell]
        return 2 * ({"sample", "date", "time", "battery", "total"} <= set(words))

    if "battery" not in document.head.casefold() or not (header := find_header(document.text, score, units_row=False)):
        return None
    imported, faults = Imported("EME Spy", untried=True), Faults()
    named = [name for name in document.sheets if len(name) > 2 and field_of(name)]
    if named and document.sheet != (sheet := min(named, key=lambda name: field_of(name) != "E")):
        imported.notes.append(
            gettext("It was not read, as {sheet} holds the same samples.").format(sheet=quoted(sheet))
        )
        return imported
    table = read_table(document.text, header)
    places = table.measured(place for place, name in enumerate(table.headers) if not _NO_BAND.match(name))
    imported.notes += table.notes
    check_samples(len(table.rows) * len(places))
    times = read_times(joined(table.column("date"), table.column("time")), table.rows, faults, order=options.date_order)
    decimal = cells.meter_mark([table.columns[place] for place in places], options)
    unit = document.sheet if named else ""
    reading = component(options, document.point, (1, 1), unit=unit)

    bands: dict[tuple[int, int], list[Array]] = {}
    known = {table.place("date"): Role("date"), table.place("time"): Role("time")}
    for place in places:
        name = table.headers[place]
        tight = re.sub(r"[\W_]", "", name.casefold())
        band = next((band for pattern, band in _BANDS.items() if re.fullmatch(pattern, tight)), _ANY_BAND)
        bands.setdefault(band, []).append(levels(table.columns[place], reading, decimal, table.rows, name, faults))
        known[place] = Role("named", reading.unit or "", reading.quantity, band=(band[0] * 1e6, band[1] * 1e6))
        if band == _ANY_BAND:
            imported.notes.append(
                gettext("The band {band} is not known, and counts at the worst of 80 MHz to 6 GHz.").format(
                    band=quoted(name)
                )
            )
    faults.refuse_if_any()
    power = 1 if QUANTITIES[reading.quantity].is_power else 2
    for (low, high), columns in bands.items():
        # Columns that share a range are different signals: their powers add.
        values = np.nansum(np.power(columns, power), axis=0) ** (1 / power)
        values[np.isnan(columns).all(axis=0)] = np.nan
        reading = component(options, document.point, (low * 1e6, high * 1e6), unit=unit)
        add_series(imported, reading, times, values, options)
    imported.notes.append(gettext("The bands were taken from their names. The total, marks and battery were not used."))
    imported.notes.append(
        gettext("The file does not mark overloads. Compare the highest values with the meter's range.")
    )
    if (stray := times.seconds < _YEAR_2001).any() and not stray.all():
        imported.notes.append(
            gettext("Row {row} is dated before 2001. It counts as a run of its own.").format(
                row=table.rows[stray.argmax()]
            )
        )
    roles = meter_roles(
        table, known, options, derived="^total", instrument="^battery", remark="^mark", counter="^sample"
    )
    close_account(imported, table, roles, options, is_meter=True)
    return imported

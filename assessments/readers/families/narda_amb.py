"""Narda AMB-8059: a capture of the serial line, with samples among commands, answers and noise."""

import re
from dataclasses import replace
from functools import lru_cache

from assessments.readers.contract import Document, Faults, Imported, Options, RefusedError, check_samples
from assessments.readers.grid.table import Table
from assessments.readers.grid.times import read_times
from assessments.readers.tables.accounting import close_account
from assessments.readers.tables.series import add_series, component, levels
from assessments.readers.words.spellings import field_of, known_unit
from assessments.readers.words.targets import Role
from languages import gettext

_SAMPLE = re.compile(r"([^;]*);(.*?)-->\s*(\d\d/\d\d/\d\d(?:\d\d)? +\d\d:\d\d:\d\d)")
_NUMBER = re.compile(r"\d+(\.\d+)?", re.ASCII)
_OVER = re.compile(r"ov(e?r|l)|>|!|high", re.IGNORECASE)


def read(document: Document, options: Options) -> Imported | None:
    if not re.search(r"(?m)#BM [A-Z]{3}=|^MES=[^\n]{0,400}-->", document.head):
        return None
    check_samples(document.text.count("MES="))
    records, rows = [], []
    damaged = []  # the row and the value of each
    units: set[str] = set()
    overload = False
    for row, line in enumerate(document.text.split("\n"), 1):
        for piece in re.split(r"(?<!#BM )MES=", line)[1:]:  # `#BM MES=` answers a command, and has no time
            found = _SAMPLE.match(piece[:1000])
            value = piece[:40].partition(";")[0].strip()
            overload |= bool(found and _OVER.search(value))
            if found and _NUMBER.fullmatch(value):
                records.append([found[3], value])
                rows.append(row)
                units |= _units(tuple(found[2].split(";")[:4]))
            else:
                damaged.append((row, float(value) if _NUMBER.fullmatch(value) else 0.0))
    if not records:
        raise RefusedError(gettext("This AMB-8059 capture has no samples with a time."))
    if len(units) > 1:
        raise RefusedError(
            gettext("The capture is in several units ({units}). Give each its own file.").format(
                units=", ".join(sorted(units))
            )
        )

    imported, faults = Imported("Narda AMB-8059"), Faults()
    table = Table.of(["time", "value"], records, rows)
    reading = component(options, document.point, unit=next(iter(units), ""))
    times = read_times(table.columns[0], table.rows, faults, order=options.date_order or "dmy")
    values = levels(table.columns[1], reading, "point", table.rows, "value", faults)
    faults.refuse_if_any()
    imported.notes.append(gettext("The station's commands and answers, positions and sensors were not used."))
    highest = max(float(value) for _, value in records)
    if damaged:
        imported.notes.append(
            gettext("Damaged samples were skipped: {count}, the first in row {row}.").format(
                count=len(damaged), row=damaged[0][0]
            )
        )
        row, value_lost = max(damaged, key=lambda sample: sample[1])
        if value_lost > highest:
            imported.notes.append(
                gettext("The damaged sample in row {row} is the highest, so the log is only a lower bound.").format(
                    row=row
                )
            )
            overload = True
    # The probe's answer appears to hold its range, after the unit and a divider.
    ranges = [float(top) for top in re.findall(r"#BM PRB=[^;\n]*;[^:\n]*:[\d.]+:(\d+\.\d+):", document.head)]
    overload |= bool(ranges) and 0 < min(ranges) <= highest
    if overload:
        imported.notes.append(gettext("The log is marked as an overload."))
    add_series(imported, replace(reading, overload=overload), times, values, options)
    roles = [Role("time"), Role("named", reading.unit or "", reading.quantity)]
    close_account(imported, table, roles, options, is_meter=True)
    return imported


@lru_cache(maxsize=64)
def _units(cells: tuple[str, ...]) -> frozenset[str]:
    return frozenset(known_unit(cell.strip()) for cell in cells if field_of(cell.strip()))

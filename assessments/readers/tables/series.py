"""What the importers of meters' logs share: a component from the file and the options, and its samples."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from assessments.readers.contract import Faults, Imported, Options, RefusedError
from assessments.readers.conversions.clock import steadied
from assessments.readers.conversions.values import as_entered, copy_of, in_si, report_impossible
from assessments.readers.grid import cells
from assessments.readers.grid.table import filled
from assessments.readers.grid.times import Times
from assessments.readers.words.spellings import field_of
from languages import gettext
from limits.measurements.parsing import parse_reading
from limits.measurements.readings import Array, Log, Reading
from limits.notation.numbers import DecimalMark, quoted
from limits.notation.units import parse_unit


def component(options: Options, point: str, /, band: tuple[float, float] | None = None, **stated: str) -> Reading:
    """What a series measures. What the file states wins over the options."""
    given = {"point": point} | options.defaults() | {name: text for name, text in stated.items() if text}
    if band:
        given |= {"frequency": f"{band[0]:.17e}", "frequency_max": f"{band[1]:.17e}" if band[1] != band[0] else ""}
    asked = {
        "unit": gettext("The file does not give the unit. State it (--unit)."),
        "frequency": (
            gettext(
                "The file does not give the frequency. State it (--frequency): 0 is static. "
                "For a broadband probe, also state the top of its band (--frequency-max)."
            )
        ),
    }
    if missing := [question for name, question in asked.items() if name not in given]:
        raise RefusedError(" ".join(missing))
    if not (quantity := field_of(given["unit"])):
        raise RefusedError(
            gettext("{unit} is not a unit of a field, such as V/m or µT.").format(unit=quoted(given["unit"]))
        )
    return parse_reading({"quantity": quantity} | given | {"value": "0"})


def levels(
    column: pa.Array, reading: Reading, decimal: DecimalMark, rows: np.ndarray, name: str, faults: Faults
) -> Array:
    """A meter's column in SI units, with NaN for a blank."""

    def check_unit(text: str) -> float:
        if text and parse_unit(text) != reading.unit:
            raise ValueError(
                gettext("The cell is in {text}, but the file is in {unit}.").format(
                    text=quoted(text), unit=reading.unit
                )
            )
        return 0

    given = filled(column)
    values = np.full(len(given), np.nan)
    amounts = cells.amounts(column.filter(given), decimal, rows[given], name, faults)
    if amounts.units is not None:
        cells.each_distinct(amounts.units, check_unit, rows[given], name, faults)
    values[given] = in_si(amounts.numbers, reading)
    report_impossible(values, rows, name, faults)
    return values


def add_series(imported: Imported, reading: Reading, times: Times, values: Array, options: Options) -> None:
    """A log without its blanks or, if spot readings were asked for, its highest sample."""
    given = ~np.isnan(values)
    if not given.any():
        return
    highest = replace(reading, value=float(values[given].max()), entered="")
    if options.kind == "spot":
        imported.readings.append(replace(highest, entered=as_entered(highest, highest.value)))
    else:
        seconds = steadied(times, times.seconds[given], values[given], options, imported)
        imported.logs.append(Log(highest, seconds, values[given], times.clock(values)))


def add_spots(imported: Imported, reading: Reading, values: Array, name: str, owns: Sequence[object]) -> None:
    """Readings that differ only in their value and in the field `name`, which the caller has checked."""
    replace(reading, value=float(values.max()))  # refuses what is too large
    imported.readings += [
        copy_of(reading, value=value, entered=as_entered(reading, value), **{name: own})
        for value, own in zip(values.tolist(), owns, strict=True)
    ]

"""A time column and one to three signed axes: a waveform or, if a frequency is stated, a log."""

import hashlib
import re
from dataclasses import replace

import numpy as np

from assessments.importers import cells
from assessments.importers.contract import Fault, Faults, Imported, Options, RefusedError
from assessments.importers.table import Table, split_header
from limits.numbers import format_number, parse_number, quoted, split_number
from limits.parsing import keyword, parse_reading
from limits.readings import FEWEST_SAMPLES, Array, Log, Waveform
from limits.units import DECIBEL_MICROVOLTS, QUANTITIES, parse_unit, quantity_of

_VOLTS = {"v": 1.0, "volt": 1.0, "mv": 1e-3}
_TOTAL = re.compile(r"\b(total|abs|absolute|magnitude|resultant)\b|^\|.*\|$", re.IGNORECASE)


def _is_time(header: str) -> bool:
    name, unit = split_header(header)
    return keyword(name) in ("time", "t") or unit in cells.TIME_UNITS


def header_score(headers: list[str]) -> int:
    named = [header for header in headers if header]
    return len(named) if named and _is_time(named[0]) and not re.match(r"[+-]?[\d.]+$", named[-1]) else 0


def read_axes(table: Table, options: Options) -> Imported:
    imported, faults = Imported("Time and field columns"), Faults()
    first = next(place for place, header in enumerate(table.headers) if header)
    chosen = _channels(table, first, options, imported.notes)
    units = [_unit(table.headers[place], options, table.header_row) for place in chosen]
    quantities = {quantity_of(unit) for unit, _ in units}
    if len(quantities) > 1:
        raise RefusedError("The columns hold different quantities. Choose those of one field as the channels.")
    unit = units[0][0]
    defaults = {"quantity": quantities.pop()} | options.defaults() | {"unit": unit, "value": 0}
    reading = parse_reading({"frequency": 0} | defaults)

    decimal = cells.decimal_mark([table.columns[place] for place in (first, *chosen)], table.delimiter, options)
    time_unit = split_header(table.headers[first])[1]
    seconds, absolute = cells.times(table.columns[first], time_unit, decimal, options.date_order, table.rows, faults)
    samples = np.empty((len(chosen), len(seconds)))
    for axis, place, (_, factor) in zip(samples, chosen, units, strict=True):
        np.multiply(
            cells.numbers(table.columns[place], decimal, table.rows, table.headers[place], faults), factor, out=axis
        )
    faults.refuse_if_any()

    if options.kind == "waveform" or not (options.kind or options.frequency):
        imported.waveforms.append(
            Waveform(
                point=reading.point,
                source=reading.source,
                quantity=reading.quantity,
                body_part=reading.body_part,
                uncertainty=reading.uncertainty,
                samples=samples,
                sample_rate=_sample_rate(seconds, table.rows),
                method=options.method or "time_domain",
            )
        )
        return imported
    with np.errstate(over="ignore"):
        magnitudes = np.sqrt((samples**2).sum(axis=0))
    highest = replace(parse_reading(defaults), value=float(magnitudes.max()))
    highest = replace(highest, entered=format_number(highest.value / QUANTITIES[reading.quantity].units[unit], 7))
    if options.kind == "spot":
        imported.readings.append(highest)
    else:
        clock = "" if absolute else hashlib.sha256(magnitudes.tobytes()).hexdigest()[:16]
        imported.logs.append(Log(highest, seconds, magnitudes, clock))
    return imported


def _channels(table: Table, time: int, options: Options, notes: list[str]) -> list[int]:
    signals = [place for place in range(time + 1, len(table.headers)) if table.headers[place]]
    if options.channels:
        numbers = options.channels.replace(",", " ").split()
        if not 1 <= len(numbers) <= 3 or len(set(numbers) & {str(n + 1) for n in range(len(signals))}) != len(numbers):
            raise RefusedError(
                f"The channels must be one to three different numbers from 1 to {len(signals)}, like 1,2,3."
            )
        return [signals[int(number) - 1] for number in numbers]
    # Remarks have no unit, and a total would count the field twice.
    axes = [place for place in signals if split_header(table.headers[place])[1]] or signals
    axes = [place for place in axes if not _TOTAL.search(split_header(table.headers[place])[0])] or axes
    if any(
        place not in axes and re.fullmatch(r"[BEH]?[ _]?[xyz]", table.headers[place], re.IGNORECASE)
        for place in signals
    ):
        raise RefusedError([Fault("Some axes have a unit in the header and others have none.", table.header_row)])
    if len(axes) > 3:
        raise RefusedError("There are more than three signal columns. State the channels to use (--channels).")
    notes += [f"The column {quoted(table.headers[place])} was not used." for place in signals if place not in axes]
    return axes


def _unit(header: str, options: Options, row: int | None) -> tuple[str, float]:
    """A column's field unit, and the factor from its numbers to SI."""
    stated = split_header(header)[1] or options.unit or ("V" if options.scale else "")
    try:
        if stated.casefold() in _VOLTS:
            if not options.scale:
                raise ValueError("The column is in volts. State the probe's scale (--scale), like 10 mT/V.")
            factor, unit = _scale(options.scale)
            factor *= _VOLTS[stated.casefold()]
        elif not stated:
            raise ValueError("The unit is missing. Put it in the header, like Bx (µT), or state it (--unit).")
        else:
            factor, unit = 1.0, parse_unit(stated)
            if options.scale:
                raise ValueError(f"The column is in {unit} already, so the scale would be applied twice. Leave it out.")
        if unit == DECIBEL_MICROVOLTS or quantity_of(unit) not in ("E", "H", "B"):
            raise ValueError(f"Axes cannot be in {unit}. Use a linear unit of E, H or B.")
    except ValueError as error:
        raise RefusedError([Fault(str(error), row, header)]) from None
    return unit, factor * QUANTITIES[quantity_of(unit)].units[unit]


def _scale(text: str) -> tuple[float, str]:
    """`10 mT/V` as field units for each volt."""
    number, units = split_number(text)
    field, _, volts = units.rpartition("/")
    if volts.strip().casefold() not in _VOLTS or parse_number(number) <= 0:
        raise ValueError(f"{quoted(text)} is not a scale such as 10 mT/V.")
    return parse_number(number) / _VOLTS[volts.strip().casefold()], parse_unit(field.strip())


def _sample_rate(seconds: Array, rows: np.ndarray) -> float:
    if len(seconds) < FEWEST_SAMPLES:
        raise RefusedError(f"A waveform needs at least {FEWEST_SAMPLES} samples.")
    step, steps = (seconds[-1] - seconds[0]) / (len(seconds) - 1), np.diff(seconds)
    if step <= 0 or steps.min() < 0:
        raise RefusedError([Fault("The times of a waveform must rise.", int(rows[steps.argmin() + 1]), "time")])
    # Times printed with too few digits repeat, and stray from the grid by up to their last digit.
    allowed = 1.01 * steps[steps > 0].min() if np.count_nonzero(steps == 0) > len(steps) // 50 else 0.3 * step
    if np.abs(seconds - np.linspace(seconds[0], seconds[-1], len(seconds))).max() > allowed:
        row = int(rows[np.abs(steps - step).argmax() + 1])
        cause = "The samples are not evenly spaced, as a waveform's must be. If this is a log, state its frequency."
        raise RefusedError([Fault(cause, row, "time")])
    return float(f"{1 / step:.9g}")

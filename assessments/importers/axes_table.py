"""A time column and one to three signed axes: a waveform or, if a frequency is stated, a log."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from assessments.importers import cells
from assessments.importers.channels import FLAGS, SETTINGS, choose_channels, off_scale, read_channel
from assessments.importers.contract import Fault, Faults, Imported, Options, RefusedError
from assessments.importers.roles import check_headers, roles_of
from assessments.importers.sampling import sample_rate
from assessments.importers.series import add_series, component
from assessments.importers.table import Table, filled
from assessments.importers.times import Times, joined, read_times
from assessments.importers.values import TOTAL_MARGIN
from limits.numbers import quoted
from limits.parsing import parse_flag
from limits.readings import Array, Reading, Waveform
from limits.units import quantity_of


def read_axes(table: Table, options: Options, point: str, *, instrument: str = "") -> Imported:
    """`instrument` names the file's format. An instrument writes no thousands marks, and may go off its scale."""
    imported = Imported(instrument or "Time and field columns", notes=list(table.notes))
    faults = Faults()
    roles = roles_of(table.headers, options)
    check_headers(table.headers, roles, table.header_row)
    places = {role.target: place for place, role in enumerate(roles)}
    if "time" not in places:
        raise RefusedError([Fault("No column holds the time. Map one (--column).", table.header_row)])
    chosen, totals = choose_channels(table, roles, options, imported.notes)
    if instrument:
        table = _without_blank_ends(table, chosen, imported.notes)
    stated = _stated(table, places, faults)
    options = replace(options, unit=stated.pop("unit", options.unit))

    numeric = [table.columns[place] for place in (places["time"], *chosen)]
    if instrument:
        decimal = cells.meter_mark(numeric, options)
    else:
        decimal = cells.decimal_mark(numeric, table.delimiter, options)
    stamps = joined(table.columns[places["date"]] if "date" in places else None, numeric[0])
    time_unit = roles[places["time"]].unit
    times = read_times(stamps, table.rows, faults, unit=time_unit, decimal=decimal, order=options.date_order)

    samples = np.empty((len(chosen), len(table.rows)))
    units = []
    for axis, place in zip(samples, chosen, strict=True):
        off = off_scale(table.columns[place]) if instrument else None
        axis[:], own = read_channel(table, place, roles[place].unit, decimal, options, faults, off)
        units += own
        if off is not None:
            stated["overload"] = "true"
            imported.notes.append(f"The column {quoted(table.headers[place])} went off the scale: an overload.")
    faults.refuse_if_any()
    if len({quantity_of(unit) for unit in units}) > 1:
        raise RefusedError("The columns hold different quantities. Choose the channels of one field (--channels).")
    if options.scale and not options.unit and not all(roles[place].unit for place in chosen):
        imported.notes.append("Columns with no unit were taken as volts.")
    detectors = {roles[place].detector for place in chosen}

    if options.kind == "waveform" or not (options.kind or options.frequency):
        if "rms" in detectors:
            raise RefusedError("These are rms values, not a waveform. State their frequency (--frequency).")
        if not options.kind:
            _ask_if_log(times, samples)
        reading = component(options, point, (0, 0), unit=units[0], **stated)
        imported.waveforms.append(_waveform(reading, samples, sample_rate(times.seconds, table.rows), options))
        return imported

    magnitudes = np.sqrt((samples**2).sum(axis=0))
    for place in totals:
        if (given := filled(table.columns[place])).any():
            total = np.zeros(len(given))
            total[given], _ = read_channel(table.where(given), place, roles[place].unit, decimal, options, faults, None)
            magnitudes = np.where(total > TOTAL_MARGIN * magnitudes, total, magnitudes)
    faults.refuse_if_any()
    reading = component(options, point, None, unit=units[0], detector="peak" if detectors == {"peak"} else "", **stated)
    add_series(imported, reading, times, magnitudes, options)
    return imported


def _waveform(reading: Reading, samples: Array, rate: float, options: Options) -> Waveform:
    return Waveform(
        point=reading.point,
        source=reading.source,
        quantity=reading.quantity,
        body_part=reading.body_part,
        uncertainty=reading.uncertainty,
        near_body=reading.near_body,
        overload=reading.overload,
        samples=samples,
        sample_rate=rate,
        method=options.method or "time_domain",
    )


def _ask_if_log(times: Times, samples: Array) -> None:
    """A meter's log of rms values, taken for a waveform, would pass as a static field."""
    step = np.ptp(times.seconds) / max(1, len(times.seconds) - 1)
    if times.absolute or step > 1 / 150 or (step > 1 / 1000 and samples.min() >= 0):
        raise RefusedError(
            "This could be a meter's log or a slow waveform. "
            "For a log, state the frequency (--frequency); 0 is static. Otherwise read it as a waveform (--kind)."
        )


def _stated(table: Table, places: dict[str, int], faults: Faults) -> dict[str, str]:
    """Columns that describe the whole record. One flagged sample flags it all."""
    stated = {}
    for name in places.keys() & FLAGS:
        column = table.columns[places[name]]
        flags = cells.each_distinct(column, lambda text: bool(text) and parse_flag(text), table.rows, name, faults)
        stated[name] = str(bool(flags.any()))
    for name in places.keys() & SETTINGS:
        texts = [text for text in pc.unique(table.columns[places[name]]).to_pylist() if text]
        if len(texts) > 1:
            row = table.rows[pc.index(table.columns[places[name]], texts[1]).as_py()]
            faults.add(f"One record cannot have more than one {name}. Give each its own file.", [row], name)
        if texts:
            stated[name] = texts[0]
    return stated


def _without_blank_ends(table: Table, chosen: list[int], notes: list[str]) -> Table:
    """A scope writes times for the whole screen, also where it has no samples."""
    given = np.any([filled(table.columns[place]) for place in chosen], axis=0)
    kept = np.logical_or.accumulate(given) & np.logical_or.accumulate(given[::-1])[::-1]
    if not kept.all():
        notes.append(f"Rows with no samples at the ends of the record were skipped: {np.count_nonzero(~kept)}.")
    return table.where(kept)

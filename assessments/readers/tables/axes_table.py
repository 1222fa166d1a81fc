"""One to three signed axes over time: a waveform or, if a frequency is stated, a log."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from assessments.readers.contract import Fault, Faults, Imported, Options, RefusedError, column_title
from assessments.readers.conversions import coil
from assessments.readers.conversions.clock import ask_for_unit
from assessments.readers.conversions.values import TOTAL_MARGIN
from assessments.readers.grid import cells
from assessments.readers.grid.contents import by_content
from assessments.readers.grid.table import Table, filled
from assessments.readers.grid.times import Times, joined, read_times
from assessments.readers.headers.roles import check_headers, roles_of
from assessments.readers.sampling import parse_rate, sample_rate
from assessments.readers.tables.accounting import close_account
from assessments.readers.tables.channels import FLAGS, SETTINGS, Channel, choose_channels, off_scale, read_channel
from assessments.readers.tables.conditions import note_operating_conditions, with_conditions
from assessments.readers.tables.series import add_series, component
from assessments.readers.tables.slips import check_unheaded
from assessments.readers.words.targets import Role, usual_date_order
from assessments.readers.words.vocabulary import FLAGS as FLAG_WORDS
from assessments.readers.words.vocabulary import tight
from languages import gettext, gettext_noop
from limits.measurements.parsing import parse_flag
from limits.measurements.readings import Array, Reading, Waveform
from limits.notation.numbers import DecimalMark, quoted
from limits.notation.units import format_frequency, parse_frequency, quantity_of

ENVELOPE = gettext_noop(
    "The record is an envelope of highs and lows (peak detect), and not a waveform. Capture it in sample mode."
)


def oscilloscope(maker: str) -> str:
    return gettext("{maker} oscilloscope").format(maker=maker)


def read_instrument(table: Table, options: Options, point: str, instrument: str) -> Imported:
    """For an instrument's table, once its headers are plain."""
    roles = roles_of(table.headers, options)
    table = by_content(table, roles, options)
    check_headers(table.headers, roles, table.header_row)
    return read_axes(table, roles, options, point, instrument=instrument)


def read_axes(table: Table, roles: list[Role], options: Options, point: str, *, instrument: str = "") -> Imported:
    """`instrument` names the file's format. An instrument writes no thousands marks, and may go off its scale."""
    imported = Imported(instrument or gettext("Time and field columns"), notes=list(table.notes))
    faults = Faults()
    places = {role.target: place for place, role in enumerate(roles)}
    if "time" not in places and not options.sample_rate:
        cause = gettext("No column holds the time. Map one (--column), or state the sample rate (--sample-rate).")
        raise RefusedError([Fault(cause, table.header_row)])
    table = with_conditions(table, roles, imported, is_record=True)
    chosen, totals = choose_channels(table, roles, options, imported)
    check_unheaded(table, roles)
    if instrument:
        table = _without_blank_ends(table, chosen, imported.notes)
    stated = _stated(table, roles, faults)
    options = replace(options, unit=stated.pop("unit", options.unit))

    numeric = [table.columns[place] for place in (places.get("time", chosen[0]), *chosen)]
    decimal = (
        cells.meter_mark(numeric, options) if instrument else cells.decimal_mark(numeric, table.delimiter, options)
    )
    times = _times(table, roles, options, decimal, faults)
    samples, channels = np.empty((len(chosen), len(table.rows))), set()
    for axis, place in zip(samples, chosen, strict=True):
        off = off_scale(table.columns[place]) if instrument or options.scale else None
        axis[:], own = read_channel(table, place, roles[place].unit, decimal, options, faults, off)
        channels |= own
        if off is not None:
            stated["overload"] = "true"
            imported.notes.append(
                gettext("The column {column} went off the scale: an overload.").format(
                    column=quoted(column_title(table.name(place)))
                )
            )
    faults.refuse_if_any()
    if "time" not in places and not options.channels:
        _check_none_is_time(table, roles, chosen, samples)
    if len({(quantity_of(channel.unit), channel.is_rate) for channel in channels}) > 1:
        raise RefusedError(
            gettext("The columns hold different quantities. Choose the channels of one field (--channels).")
        )
    channel = min(channels)
    if options.scale and not options.unit and not all(roles[place].unit for place in chosen):
        imported.notes.append(gettext("Columns with no unit were taken as volts."))
    detectors = {roles[place].detector for place in chosen}

    if options.kind == "waveform" or not (options.kind or options.frequency):
        _check_is_waveform(times, samples, [roles[place] for place in chosen], options)
        rate = sample_rate(times.seconds, table.rows)
        if options.sample_rate and abs(parse_rate(options.sample_rate) / rate - 1) > 0.01:
            imported.notes.append(
                gettext("The file's own times give a sample rate of {rate}, which was used.").format(
                    rate=format_frequency(rate)
                )
            )
        if channel.is_rate:
            samples = coil.integrated(samples, rate)
            imported.notes.append(gettext(coil.NOTE))
        reading = component(options, point, (0, 0), unit=channel.unit, **stated)
        imported.waveforms.append(_waveform(reading, samples, rate, options))
    else:
        magnitudes = np.sqrt((samples**2).sum(axis=0))
        for place in totals:
            if (given := filled(table.columns[place])).any():
                total, unit = np.zeros(len(given)), roles[place].unit
                total[given], _ = read_channel(table.where(given), place, unit, decimal, options, faults, None)
                magnitudes = np.where(total > TOTAL_MARGIN * magnitudes, total, magnitudes)
        faults.refuse_if_any()
        detector = "peak" if detectors == {"peak"} else ""
        reading = component(options, point, None, unit=channel.unit, detector=detector, **stated)
        add_series(imported, reading, times, _as_field(magnitudes, channel, reading), options)
    note_operating_conditions(table, roles, [(reading, np.arange(len(table.rows)))], imported)
    ask_for_unit(times, imported)
    close_account(imported, table, roles, options)
    return imported


def _times(table: Table, roles: list[Role], options: Options, decimal: DecimalMark, faults: Faults) -> Times:
    places = {role.target: place for place, role in enumerate(roles)}
    if "time" not in places:
        counters = [table.columns[place] for place, role in enumerate(roles) if role.reason == "counter"]
        counts = cells.plain_numbers(counters[0], "point") if counters else None
        if (
            counts is None or np.diff(counts).min(initial=1) != 1
        ):  # lost samples show only in a count that never restarts
            counts = np.arange(len(table.rows), dtype=float)
        return Times(counts / parse_rate(options.sample_rate), False)
    role, column = roles[places["time"]], table.columns[places["time"]]
    stamps = joined(table.columns[places["date"]] if "date" in places else None, column)
    unit = role.unit or options.time_unit
    times = read_times(
        stamps,
        table.rows,
        faults,
        unit=unit,
        decimal=decimal,
        order=options.date_order,
        usual_order=usual_date_order(roles),
    )
    if times.doubt == "s" and len(column) > 2 and (np.diff(times.seconds) == 1).all():
        if options.sample_rate:
            return Times(times.seconds / parse_rate(options.sample_rate), False)
        if role.reason:
            cause = gettext(
                "The first column only counts the samples. "
                "State the sample rate (--sample-rate) or, if they are times after all, their unit (--time-unit)."
            )
            raise RefusedError([Fault(cause, int(table.rows[0]))])
    return times


def _check_none_is_time(table: Table, roles: list[Role], chosen: list[int], samples: Array) -> None:
    for place, axis in zip(chosen, samples, strict=True):
        is_named = roles[place].mapped or roles[place].quantity
        if len(chosen) > 1 and not is_named and np.diff(axis).min(initial=0) >= 0 < np.ptp(axis):
            cause = gettext(
                "The column only rises, so it may be the time. Map it to time, to an axis or to ignore (--column)."
            )
            raise RefusedError([Fault(cause, int(table.rows[0]), table.name(place))])


def _as_field(magnitudes: Array, channel: Channel, reading: Reading) -> Array:
    if not channel.is_rate:
        return magnitudes
    if not reading.frequency > 0:
        raise RefusedError(gettext("A log of dB/dt needs the frequency of its field, above 0 (--frequency)."))
    return np.asarray(magnitudes / (2 * np.pi * reading.frequency))


def _check_is_waveform(times: Times, samples: Array, roles: list[Role], options: Options) -> None:
    if any(role.detector == "rms" for role in roles):
        raise RefusedError(gettext("These are rms values, not a waveform. State their frequency (--frequency)."))
    seconds, whole = times.seconds, len(times.seconds) // 2 * 2
    if whole > 4 and (seconds[:whole:2] == seconds[1:whole:2]).all() and (np.diff(seconds[::2]) > 0).all():
        rises = samples[:, 1:whole:2] - samples[:, :whole:2]
        if rises.min() >= 0 or rises.max() <= 0:
            raise RefusedError(gettext(ENVELOPE))
    # A meter's log of rms values, taken for a waveform, would pass as a static field.
    step = np.ptp(seconds) / max(1, len(seconds) - 1)
    if not options.kind and (times.absolute or step > 1 / 150 or (step > 1 / 1000 and samples.min() >= 0)):
        raise RefusedError(
            gettext(
                "This could be a meter's log or a slow waveform. "
                "For a log, state the frequency (--frequency); 0 is static. Otherwise read it as a waveform (--kind)."
            )
        )


def _waveform(reading: Reading, samples: Array, rate: float, options: Options) -> Waveform:
    return Waveform(
        point=reading.point,
        source=reading.source,
        quantity=reading.quantity,
        body_part=reading.body_part,
        uncertainty=reading.uncertainty,
        near_body=reading.near_body,
        overload=reading.overload,
        height=reading.height,
        load=reading.load,
        probe_factor=reading.probe_factor,
        samples=samples,
        sample_rate=rate,
        method=options.method or "time_domain",
        bandwidth=parse_frequency(options.bandwidth_hz) if options.bandwidth_hz else None,
    )


def _stated(table: Table, roles: list[Role], faults: Faults) -> dict[str, str]:
    """Columns that describe the whole record. One flagged sample flags it all."""
    stated = {}
    for role, column in zip(roles, table.columns, strict=True):
        name = role.target
        if name in FLAGS:
            flags = cells.each_distinct(column, _flag, table.rows, name, faults)
            stated[name] = str(bool(flags.any()))
        elif name in SETTINGS:
            texts = [text for text in pc.unique(column).to_pylist() if text]
            if len(texts) > 1:
                row = table.rows[pc.index(column, texts[1]).as_py()]
                faults.add(
                    gettext("One record cannot have more than one value for {column}. Give each its own file.").format(
                        column=name
                    ),
                    [row],
                    name,
                )
            if texts:
                stated[name] = (
                    f"{texts[0]} {role.unit}" if name == "uncertainty" and texts[0][-1].isdigit() else texts[0]
                )
    return stated


def _flag(text: str) -> bool:
    return bool(text) and parse_flag(FLAG_WORDS.get(tight(text), text))


def _without_blank_ends(table: Table, chosen: list[int], notes: list[str]) -> Table:
    """A scope writes times for the whole screen, also where it has no samples."""
    given = np.any([filled(table.columns[place]) for place in chosen], axis=0)
    kept = np.logical_or.accumulate(given) & np.logical_or.accumulate(given[::-1])[::-1]
    if not kept.all():
        notes.append(
            gettext("Rows with no samples at the ends of the record were skipped: {count}.").format(
                count=np.count_nonzero(~kept)
            )
        )
    return table.where(kept)

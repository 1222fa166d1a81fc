"""A time column and one to three signed axes: a waveform or, if a frequency is stated, a log."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.importers import cells, times
from assessments.importers.contract import Fault, Faults, Imported, Options, RefusedError
from assessments.importers.probe import field_unit
from assessments.importers.roles import AXES, KNOWN, VALUES, Role, check_headers, roles_of, unused_note
from assessments.importers.sampling import sample_rate
from assessments.importers.series import TOTAL_MARGIN, add_series, component
from assessments.importers.table import Table, filled
from limits.numbers import DecimalMark, quoted
from limits.parsing import parse_flag
from limits.readings import Array, Reading, Waveform
from limits.units import quantity_of

_SETTINGS = ("point", "source", "quantity", "unit", "body_part", "uncertainty")
_FLAGS = ("overload", "near_body")
_OFF_SCALE = r"(?i)^[+-]?(∞|inf|infinity|9[.,]90*e\+?37)$"  # how scopes mark a sample beyond their range


def read_axes(table: Table, options: Options, point: str, *, instrument: bool = False) -> Imported:
    """An `instrument` writes no thousands marks, and may mark samples as off its scale."""
    imported, faults = Imported("Time and field columns", notes=list(table.notes)), Faults()
    roles = roles_of(table.headers, options)
    check_headers(table.headers, roles, table.header_row)
    places = {role.target: place for place, role in enumerate(roles)}
    if "time" not in places:
        raise RefusedError([Fault("No column holds the time. Map one (--column).", table.header_row)])
    chosen, totals = _channels(table, roles, options, imported.notes)
    if instrument:
        table = _without_blank_ends(table, chosen, imported.notes)
    stated = _stated(table, places, faults)
    options = replace(options, unit=stated.pop("unit", options.unit))
    numeric = [table.columns[place] for place in (places["time"], *chosen)]
    decimal = (
        cells.meter_mark(numeric, options) if instrument else cells.decimal_mark(numeric, table.delimiter, options)
    )
    stamps = times.joined(table.columns[places["date"]] if "date" in places else None, numeric[0])
    read = times.read_times(
        stamps, table.rows, faults, unit=roles[places["time"]].unit, decimal=decimal, order=options.date_order
    )
    samples, units = np.empty((len(chosen), len(table.rows))), []
    for axis, place in zip(samples, chosen, strict=True):
        off = _off_scale(table.columns[place]) if instrument else None
        axis[:], own = _signal(table, place, roles[place].unit, decimal, options, faults, off)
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
            _ask_if_log(read, samples)
        reading = component(options, point, (0, 0), unit=units[0], **stated)
        imported.waveforms.append(_waveform(reading, samples, sample_rate(read.seconds, table.rows), options))
        return imported
    magnitudes = np.sqrt((samples**2).sum(axis=0))
    for place in totals:
        if (given := filled(table.columns[place])).any():
            total = np.zeros(len(given))
            total[given] = _signal(table.where(given), place, roles[place].unit, decimal, options, faults, None)[0]
            magnitudes = np.where(total > TOTAL_MARGIN * magnitudes, total, magnitudes)
    faults.refuse_if_any()
    detector = "peak" if detectors == {"peak"} else ""
    add_series(
        imported, component(options, point, None, unit=units[0], detector=detector, **stated), read, magnitudes, options
    )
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


def _ask_if_log(read: times.Times, samples: Array) -> None:
    """A meter's log of rms values, taken for a waveform, would pass as a static field."""
    step = np.ptp(read.seconds) / max(1, len(read.seconds) - 1)
    if read.absolute or step > 1 / 150 or (step > 1 / 1000 and samples.min() >= 0):
        raise RefusedError(
            "This could be a meter's log or a slow waveform. "
            "For a log, state the frequency (--frequency); 0 is static. Otherwise read it as a waveform (--kind)."
        )


def _channels(table: Table, roles: list[Role], options: Options, notes: list[str]) -> tuple[list[int], list[int]]:
    """The places of the axes, and of the meter's total of them."""
    signals = [
        place for place, role in enumerate(roles) if role.target in VALUES or (not role.target and table.headers[place])
    ]
    totals: list[int] = []
    if options.channels:
        numbers = options.channels.replace(",", " ").split()
        if not 1 <= len(numbers) <= 3 or len(set(numbers) & {str(n + 1) for n in range(len(signals))}) != len(numbers):
            raise RefusedError(
                f"The channels must be one to three different numbers from 1 to {len(signals)} (--channels)."
            )
        axes = [signals[int(number) - 1] for number in numbers]
    else:
        # Remarks have no unit, and a total would count the field twice.
        axes = [place for place in signals if roles[place].target] or signals
        named = [place for place in axes if roles[place].target in AXES]
        kinds = ("total", "named") if len(named) == 3 else ("total",)
        fields = {roles[place].quantity for place in axes if roles[place].target not in kinds}
        totals = [place for place in axes if roles[place].target in kinds and roles[place].quantity in fields]
        axes = [place for place in axes if place not in totals]
        if len({bool(roles[place].unit) for place in axes}) > 1:
            raise RefusedError([Fault("Some axes have a unit in the header and others have none.", table.header_row)])
        if not 1 <= len(axes) <= 3:
            raise RefusedError(f"There are {len(axes)} signal columns. State one to three of them (--channels).")
        if len(axes) > max(1, len(named)):
            notes.append(f"The {len(axes)} signal columns were taken as the axes of one field.")
    for place, header in enumerate(table.headers):
        if (
            not (header or roles[place].target)
            and place > axes[0]
            and pc.any(pc.utf8_is_digit(table.columns[place])).as_py()
        ):
            cause = "A column of numbers has no header. Is there a decimal comma?"
            raise RefusedError([Fault(cause, table.header_row, str(place + 1))])
    spare = [p for p, role in enumerate(roles) if role.target in set(KNOWN) - {"time", "value", *_SETTINGS, *_FLAGS}]
    notes += unused_note([table.headers[place] for place in signals + spare if place not in axes + totals])
    notes += [
        f"The column {quoted(table.headers[place])} is a total, and is not added to the axes." for place in totals
    ]
    return axes, totals


def _stated(table: Table, places: dict[str, int], faults: Faults) -> dict[str, str]:
    """Columns that describe the whole record. One flagged sample flags it all."""
    stated = {}
    for name in places.keys() & _FLAGS:
        column = table.columns[places[name]]
        flags = cells.each_distinct(column, lambda text: bool(text) and parse_flag(text), table.rows, name, faults)
        stated[name] = str(bool(flags.any()))
    for name in places.keys() & _SETTINGS:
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


def _off_scale(column: pa.Array) -> np.ndarray | None:
    if not any(cells.holds(column, char) for char in (b"\xe2", b"f", b"F", b"e", b"E")):
        return None
    off = pc.match_substring_regex(column, _OFF_SCALE).to_numpy(zero_copy_only=False)
    return np.asarray(off) if off.any() else None


def _signal(
    table: Table, place: int, unit: str, decimal: DecimalMark, options: Options, faults: Faults, off: np.ndarray | None
) -> tuple[Array, list[str]]:
    """A column in SI units, and the field units that it is in. A unit in a cell wins over the header's."""
    header, column, units = table.headers[place], table.columns[place], []

    def factor(own: str) -> float:
        found, to_si = field_unit(own or unit, options)
        units.append(found)
        return to_si

    amounts = cells.amounts(
        column if off is None else pc.if_else(off, "0", column), decimal, table.rows, header, faults
    )
    if amounts.units is not None and filled(amounts.units).any():
        values = amounts.numbers * cells.each_distinct(amounts.units, factor, table.rows, header, faults)
    else:
        try:
            values = amounts.numbers * factor("")
        except ValueError as error:
            raise RefusedError([Fault(str(error), table.header_row, header)]) from None
    if off is not None:
        signs = np.where(pc.starts_with(column, "-").to_numpy(zero_copy_only=False), -1, 1)
        values = np.where(off, signs * np.abs(values).max(), values)
    return values, units

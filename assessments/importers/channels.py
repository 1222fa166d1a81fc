"""The signal columns beside a time column: which of them are the axes of a field, and their values."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.importers import cells
from assessments.importers.contract import Fault, Faults, Options, RefusedError
from assessments.importers.probe import field_unit
from assessments.importers.roles import AXES, KNOWN, VALUES, Role, unused_note
from assessments.importers.table import Table, filled
from limits.numbers import DecimalMark, quoted
from limits.readings import Array

# Columns that describe the whole record.
SETTINGS = ("point", "source", "quantity", "unit", "body_part", "uncertainty")
FLAGS = ("overload", "near_body")

_UNUSED = set(KNOWN) - {"time", "value", *SETTINGS, *FLAGS}
_OFF_SCALE = r"(?i)^[+-]?(∞|inf|infinity|9[.,]90*e\+?37)$"


def choose_channels(table: Table, roles: list[Role], options: Options, notes: list[str]) -> tuple[list[int], list[int]]:
    """The places of the axes, and of the meter's total of them."""
    signals = [
        place for place, role in enumerate(roles) if role.target in VALUES or (not role.target and table.headers[place])
    ]
    totals: list[int] = []
    if options.channels:
        axes = _stated_channels(signals, options.channels)
    else:
        axes, totals = _named_channels(table, roles, signals, notes)
    for place, header in enumerate(table.headers):
        is_unnamed = place > axes[0] and not (header or roles[place].target)
        if is_unnamed and pc.any(pc.utf8_is_digit(table.columns[place])).as_py():
            cause = "A column of numbers has no header. Is there a decimal comma?"
            raise RefusedError([Fault(cause, table.header_row, str(place + 1))])
    spare = [place for place, role in enumerate(roles) if role.target in _UNUSED]
    notes += unused_note([table.headers[place] for place in signals + spare if place not in axes + totals])
    for place in totals:
        notes.append(f"The column {quoted(table.headers[place])} is a total, and is not added to the axes.")
    return axes, totals


def _stated_channels(signals: list[int], channels: str) -> list[int]:
    numbers = channels.replace(",", " ").split()
    places = {str(number): place for number, place in enumerate(signals, 1)}
    if not 1 <= len(numbers) <= 3 or len(places.keys() & numbers) != len(numbers):
        cause = f"The channels must be one to three different numbers from 1 to {len(signals)} (--channels)."
        raise RefusedError(cause)
    return [places[number] for number in numbers]


def _named_channels(
    table: Table, roles: list[Role], signals: list[int], notes: list[str]
) -> tuple[list[int], list[int]]:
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
    return axes, totals


def off_scale(column: pa.Array) -> np.ndarray | None:
    """Which samples a scope marked as beyond its range, if any."""
    if not any(cells.holds(column, char) for char in (b"\xe2", b"f", b"F", b"e", b"E")):
        return None
    off = pc.match_substring_regex(column, _OFF_SCALE).to_numpy(zero_copy_only=False)
    return np.asarray(off) if off.any() else None


def read_channel(
    table: Table, place: int, unit: str, decimal: DecimalMark, options: Options, faults: Faults, off: np.ndarray | None
) -> tuple[Array, list[str]]:
    """A column in SI units, and the field units that it is in. A unit in a cell wins over the header's."""
    header, column = table.headers[place], table.columns[place]
    units = []

    def factor(own: str) -> float:
        found, to_si = field_unit(own or unit, options)
        units.append(found)
        return to_si

    on_scale = column if off is None else pc.if_else(off, "0", column)
    amounts = cells.amounts(on_scale, decimal, table.rows, header, faults)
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

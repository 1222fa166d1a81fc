"""The signal columns beside a time column: which of them are the axes of a field, and their values."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from assessments.readers.account import Question
from assessments.readers.contract import Fault, Faults, Imported, Options, RefusedError, column_title
from assessments.readers.conversions.probe import Channel, field_unit
from assessments.readers.grid import cells
from assessments.readers.grid.table import Table, filled
from assessments.readers.tables.columns import listed
from assessments.readers.words.targets import AXES, CORRECTIONS, KNOWN, ROW_LABELS, Role, ignored
from languages import gettext
from limits.measurements.readings import Array
from limits.notation.numbers import DecimalMark, quoted

__all__ = ["FLAGS", "SETTINGS", "Channel", "choose_channels", "off_scale", "read_channel"]
from limits.measurements.parsing import CONDITIONS

# Columns that describe the whole record.
SETTINGS = ("point", "source", "quantity", "unit", "body_part", "uncertainty", *CONDITIONS)
FLAGS = ("overload", "near_body")

_UNUSED = {*KNOWN, *ROW_LABELS, *CORRECTIONS} - {"time", "value", *SETTINGS, *FLAGS}
_OFF_SCALE = r"(?i)^[+-]?(∞|inf|infinity|9[.,]90*e\+?37)$"


def choose_channels(
    table: Table, roles: list[Role], options: Options, imported: Imported
) -> tuple[list[int], list[int]]:
    """The places of the axes, and of the meter's total of them. `roles` is changed to match."""
    for place, role in enumerate(roles):
        if role.target in _UNUSED:
            roles[place] = ignored("waveform")
    signals = [place for place, role in enumerate(roles) if _is_signal(table, place, role)]
    totals: list[int] = []
    if options.channels:
        axes = _stated_channels(signals, options.channels)
    else:
        axes, totals = _named_channels(table, roles, signals, options, imported)
    for place in signals:
        role = roles[place]
        if place in axes:
            target = AXES[axes.index(place)] if len(axes) > 1 else "named"
            roles[place] = replace(role, target=role.target if role.target in AXES else target)
        elif place in totals:
            roles[place] = replace(role, target="total")
            imported.notes.append(
                gettext("The column {column} is a total, and is not added to the axes.").format(
                    column=quoted(column_title(table.name(place)))
                )
            )
        elif options.channels:
            roles[place] = ignored("channel")
        elif role.reason == "twin":
            _check_twin(table, roles, place, axes)
        elif role.target:
            roles[place] = Role("", role.unit)
    return axes, totals


def _is_signal(table: Table, place: int, role: Role) -> bool:
    if role.holds_values or role.reason == "twin":
        return True
    has_name = bool(table.headers[place]) or not any(table.headers)
    return not role.target and has_name and bool(cells.matching(table.columns[place][:100_000], r"\d").any())


def _check_twin(table: Table, roles: list[Role], place: int, axes: list[int]) -> None:
    """A peak-detect copy that goes much higher has seen a spike that the samples missed."""
    channel = max((axis for axis in axes if axis < place), default=axes[0])
    twin, own = (table.columns[at].filter(filled(table.columns[at])) for at in (place, channel))
    decimal = cells.meter_mark([twin, own], Options())
    peaks, samples = (cells.plain_numbers(column, decimal) for column in (twin, own))
    if peaks is None or samples is None or np.abs(peaks).max(initial=0) > 1.2 * np.abs(samples).max(initial=0):
        roles[place] = Role("")


def _stated_channels(signals: list[int], channels: str) -> list[int]:
    numbers = channels.replace(",", " ").split()
    places = {str(number): place for number, place in enumerate(signals, 1)}
    if not 1 <= len(numbers) <= 3 or len(places.keys() & numbers) != len(numbers):
        cause = gettext("The channels must be one to three different numbers from 1 to {count} (--channels).").format(
            count=len(signals)
        )
        raise RefusedError(cause)
    return [places[number] for number in numbers]


def _named_channels(
    table: Table, roles: list[Role], signals: list[int], options: Options, imported: Imported
) -> tuple[list[int], list[int]]:
    # A column with no unit beside one that has it is no channel, and a total would count the field twice.
    axes = [place for place in signals if roles[place].holds_values]
    axes = axes or [place for place in signals if roles[place].reason != "twin"]
    if not options.scale and any(roles[place].quantity for place in axes):
        axes = [place for place in axes if roles[place].quantity or roles[place].target in AXES]
    named = [place for place in axes if roles[place].target in AXES]
    kinds = ("total", "named") if len(named) == 3 else ("total",)
    fields = {roles[place].quantity for place in axes if roles[place].target not in kinds}
    totals = [place for place in axes if roles[place].target in kinds and roles[place].quantity in fields]
    axes = [place for place in axes if place not in totals]
    if not axes:
        raise RefusedError([Fault(gettext("No column holds the samples. Map one (--column)."), table.header_row)])
    if len({roles[place].statistic for place in axes}) > 1:
        raise RefusedError(
            gettext(
                "The columns {columns} are lows, means or highs, and not the axes of a field. For a meter's log, state "
                "the frequency (--frequency). A scope's envelope cannot be used: capture it in sample mode."
            ).format(columns=listed(table, axes))
        )
    if len({bool(roles[place].unit) for place in axes}) > 1:
        raise RefusedError(
            [Fault(gettext("Some axes have a unit in the header and others have none."), table.header_row)]
        )
    if len(axes) > 3 or (len(axes) > max(1, len(named)) and options.columns_are not in ("", "axes")):
        raise RefusedError(
            gettext("There are {count} signal columns. State one to three of them as the axes (--channels).").format(
                count=len(axes)
            )
        )
    if len(axes) > max(1, len(named)) and not options.columns_are:
        doubt = gettext("The columns {columns} are not named as axes.").format(columns=listed(table, axes))
        numbers = [str(signals.index(place) + 1) for place in axes]
        choices = (",".join(numbers), *numbers)
        imported.ask(Question("channels", doubt, gettext("They were taken as the axes of one field."), choices))
    return axes, totals


def off_scale(column: pa.Array) -> np.ndarray | None:
    """Which samples a scope marked as beyond its range, if any."""
    if not any(cells.holds(column, char) for char in (b"\xe2", b"f", b"F", b"e", b"E")):
        return None
    off = pc.match_substring_regex(column, _OFF_SCALE).to_numpy(zero_copy_only=False)
    return np.asarray(off) if off.any() else None


def read_channel(
    table: Table, place: int, unit: str, decimal: DecimalMark, options: Options, faults: Faults, off: np.ndarray | None
) -> tuple[Array, set[Channel]]:
    """A column in SI units, and what its cells measure. A unit in a cell wins over the header's."""
    header, column = table.name(place), table.columns[place]
    units = set()

    def factor(own: str) -> float:
        found, to_si = field_unit(own or unit, options)
        units.add(found)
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

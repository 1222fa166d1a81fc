"""Columns of a trace or a scope's record that no header names, but whose order and settings leave no doubt."""

import numpy as np

from assessments.readers.contract import Fault, Options, RefusedError
from assessments.readers.grid import cells
from assessments.readers.grid.table import Table
from assessments.readers.headers.preamble import Stated, says_trace
from assessments.readers.words.spellings import VOLTS
from assessments.readers.words.targets import Role, ignored
from languages import gettext
from limits.measurements.readings import Array


def name_the_unnamed(table: Table, roles: list[Role], stated: Stated, options: Options) -> list[str]:
    """Changes `roles`, and gives notes."""
    if any(role.mapped for role in roles if role.target != "ignore") and not any(table.headers):
        return []
    targets = {role.target for role in roles}
    if targets & {"time", "date", "point"}:
        return []
    if says_trace(stated, options) and not options.frequency and not options.scale:
        return _name_trace(table, roles, options)
    in_volts = [unit for unit in (stated.one("unit"), *(role.unit for role in roles)) if unit.casefold() in VOLTS]
    if "frequency" not in targets and (options.scale or options.kind == "waveform" or options.sample_rate or in_volts):
        return _name_record(table, roles, stated, options)
    return []


def _numbers(table: Table, place: int) -> Array | None:
    column = table.columns[place][:100_000]
    return cells.plain_numbers(column, cells.meter_mark([column], Options()))


def _name_trace(table: Table, roles: list[Role], options: Options) -> list[str]:
    notes = []
    if not roles[0].target and len(roles) > 1 and all(role.target != "frequency" for role in roles):
        hertz = _numbers(table, 0)
        if hertz is None or hertz.min() < 0 or np.count_nonzero(np.diff(hertz) <= 0) > len(hertz) / 3:
            return []
        roles[0] = Role("frequency", is_guess=True)
        notes.append(gettext("No header names the frequency. The first column was taken for it."))
    if roles[0].target == "frequency" and options.unit and all(role.is_guess for role in roles if role.holds_values):
        for place, role in enumerate(roles):
            if (
                place
                and (role.holds_values or not role.target)
                and not role.unit
                and _numbers(table, place) is not None
            ):
                is_copy = table.columns[place].equals(table.columns[0])
                roles[place] = ignored("twin") if is_copy else Role("signal", options.unit, label=f"trace {place}")
    return notes


def _name_record(table: Table, roles: list[Role], stated: Stated, options: Options) -> list[str]:
    has_rate = bool(options.sample_rate or stated.one("sample_rate"))
    is_lone_x = roles[0].target == "x" and not roles[0].quantity and all(role.target != "y" for role in roles)
    is_free = (is_lone_x and not roles[0].mapped) or not (roles[0].target or table.headers[0])
    if is_free and len(roles) > 1 and (steps := _rises(table, 0)) is not None:
        return _name_time(table, roles, options, has_rate=has_rate, is_counter=bool((steps == 1).all()))
    if any(table.headers) or any(role.target for role in roles):
        return []
    if not has_rate:
        cause = gettext(
            "The table has no header, and its first column is not the time. Say what each column holds "
            '(--column "column 2=time"). If it has no times, state the sample rate (--sample-rate).'
        )
        raise RefusedError([Fault(cause, int(table.rows[0]))])
    is_whole = all(cells.matching(column, r"^[+-]?\d+$").all() for column in table.columns)
    is_pair = table.delimiter == "," and len(roles) == 2 and not cells.holds(table.columns[1], b"-")
    if is_whole and is_pair and not options.decimal:
        raise RefusedError(gettext("Each row could be one number or two. State the decimal mark (--decimal)."))
    return []


def _rises(table: Table, place: int) -> Array | None:
    """The steps of a column that only rises."""
    numbers = _numbers(table, place)
    if numbers is None or len(numbers) < 3 or np.diff(numbers).min() < 0 or not np.ptp(numbers):
        return None
    return np.diff(numbers)


def _name_time(table: Table, roles: list[Role], options: Options, *, has_rate: bool, is_counter: bool) -> list[str]:
    place = 0
    if is_counter and len(roles) > 2 and not roles[1].target and _is_even(_rises(table, 1)):
        roles[0], place, is_counter = ignored("counter"), 1, False
    elif is_counter and has_rate and options.time_unit in ("", "s"):
        roles[0] = ignored("counter")
        return []
    # Only a count leaves the unit open: a scope with no header writes seconds.
    roles[place] = Role("time", "" if is_counter else options.time_unit or "s", reason="unnamed")
    for other in range(place + 1, len(roles)):
        if not roles[other].target and table.columns[other].equals(table.columns[place]):
            roles[other] = ignored("time")
    return [
        gettext("No header names the time. Column {number} was taken for it, in {unit}.").format(
            number=place + 1, unit=options.time_unit or "s"
        )
    ]


def _is_even(steps: Array | None) -> bool:
    return steps is not None and bool(np.ptp(steps) < 0.1 * steps.mean())

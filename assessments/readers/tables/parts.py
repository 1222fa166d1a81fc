"""A table's columns of values as parts: one for each column, and one for each set of axes."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from assessments.readers.contract import Fault, RefusedError, check_samples, column_title
from assessments.readers.conversions.values import TOTAL_MARGIN, Context, Part
from assessments.readers.grid.table import Table, filled
from assessments.readers.tables.columns import REST_OF_TOTAL, summed_in
from assessments.readers.words.targets import AXES, Role
from languages import gettext, ngettext
from limits.measurements.readings import Array
from limits.notation.numbers import quoted


def read_parts(table: Table, roles: list[Role], context: Context, notes: list[str]) -> list[Part]:
    """Where there are several, a row may leave some blank."""
    sets: dict[object, list[int]] = defaultdict(list)
    for place, role in enumerate(roles):
        if role.holds_values:
            sets[_field(role) if role.target in AXES else place].append(place)
    check_samples(len(table.rows) * len(sets))
    used = {key: np.any([filled(table.columns[place]) for place in places], axis=0) for key, places in sets.items()}
    used[next(iter(used))] |= ~np.any(list(used.values()), axis=0)  # a row with no value at all is a fault
    parts = {}
    for key, places in sets.items():
        names = [table.name(place) for place in places]
        if len({roles[place].target for place in places}) < len(places):
            cause = gettext("The same axis is named twice. Map one of them to ignore (--column).")
            raise RefusedError([Fault(cause, table.header_row, names[-1])])
        is_axes = isinstance(key, tuple)
        read = [
            context.read(table.columns[place], roles[place], name, used[key], signed=is_axes)
            for place, name in zip(places, names, strict=True)
        ]
        parts[places[0]] = context.magnitude(read, names[0]) if is_axes else read[0]
        if is_axes and len(places) < 3:
            note = ngettext(
                "Only {count} of three axes was found. The whole field may be higher.",
                "Only {count} of three axes were found. The whole field may be higher.",
                len(places),
            )
            notes.append(note.format(count=len(places)))
    for place, part in parts.items():
        role, name = roles[place], quoted(column_title(table.name(place)))
        axes = sets.get(_field(role)) if role.target not in AXES else None
        if axes:
            parts[place] = part.where(part.values > TOTAL_MARGIN * parts[axes[0]].values)
            notes.append(
                gettext("The column {column} counts only where it is above the axes' magnitude.").format(column=name)
            )
        elif role.part == REST_OF_TOTAL:
            parts[place] = _rest(part, role, roles, parts)
            if parts[place].groups:
                notes.append(
                    gettext(
                        "The column {column} is above the sum of its parts. What is left over is added as one more."
                    ).format(column=name)
                )
            else:
                notes.append(
                    gettext("The column {column} is the total of the others, and is not added to them.").format(
                        column=name
                    )
                )
    return list(parts.values())


def _field(role: Role) -> tuple[object, ...]:
    """What a set of axes and its total have in common."""
    return (
        role.quantity,
        role.detector,
        role.band,
        role.harmonic,
        role.body_part,
        role.statistic,
        role.label,
        role.point,
    )


def _rest(total: Part, role: Role, roles: list[Role], parts: dict[int, Part]) -> Part:
    highest: dict[object, Array] = {}
    for place in parts.keys() & summed_in(role, roles):
        key = roles[place].part, roles[place].band, roles[place].harmonic
        highest[key] = np.maximum(highest.get(key, 0), parts[place].values)
    power = 1 if role.quantity == "S" else 2
    plain, powers = np.sum(list(highest.values()), axis=0), np.sum([part**power for part in highest.values()], axis=0)
    is_above = total.values > TOTAL_MARGIN * powers ** (1 / power)
    is_plain_sum = np.abs(total.values - plain) <= (TOTAL_MARGIN - 1) * plain
    rest = np.maximum(total.values**power - powers, 0) ** (1 / power)
    return replace(total, values=rest, written=None).where(is_above & ~is_plain_sum)

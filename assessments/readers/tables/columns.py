"""Several columns of values: parts that add, repeats of which the highest counts, axes, or points."""

import re
from collections import defaultdict
from dataclasses import replace

from assessments.readers.account import Question
from assessments.readers.contract import CHOICES, Fault, Imported, Options, RefusedError, column_title
from assessments.readers.grid.table import Table, filled
from assessments.readers.words import vocabulary as words
from assessments.readers.words.spellings import split_header
from assessments.readers.words.targets import AXES, Role
from languages import gettext, local, ngettext
from limits.measurements.parsing import parse_name
from limits.notation.numbers import quoted
from limits.notation.units import family

REST_OF_TOTAL = "rest of the total"
_A_READING = re.compile(r"reading|measurement|value|mess(ung|wert)|mesure|valeur|medi[dc]|lectura|misura|lettura|valor")


def arrange_columns(table: Table, roles: list[Role], options: Options, imported: Imported) -> None:
    """Sets each role's `part` or `point`, or makes it an axis."""
    choice = options.columns_are
    _yield_to_cells(table, roles)
    groups = _alike(roles)
    if choice == "points":
        _as_points(table, roles)
    elif choice == "axes":
        _as_axes(table, roles, groups)
    elif choice == "parts":
        for places in groups:
            _as_parts(table, roles, places)
    elif not choice:
        for places in groups:
            _by_their_names(table, roles, places, imported)
    parts = {role.label.casefold() for role in roles if role.part and role.label}
    for place, role in enumerate(roles):  # a part's E and H are one component
        if role.holds_values and not role.part and role.label.casefold() in parts:
            roles[place] = replace(role, part=role.label)
    _frame_totals(roles)


def _yield_to_cells(table: Table, roles: list[Role]) -> None:
    """Beside a column of frequencies, one band in every header is only the range of the probe."""
    frequencies = [table.columns[place] for place, role in enumerate(roles) if role.target == "frequency"]
    if frequencies and len({role.band for role in roles if role.holds_values}) == 1 and filled(frequencies[0]).all():
        roles[:] = [replace(role, band=None) for role in roles]


def _alike(roles: list[Role]) -> list[list[int]]:
    """The columns that the engine would take for repeats of each other."""
    groups: dict[object, list[int]] = defaultdict(list)
    for place, role in enumerate(roles):
        if role.holds_values and role.target != "total":
            groups[family(role.quantity), role.band, role.harmonic, role.body_part].append(place)
    return [places for places in groups.values() if len(places) > 1]


def listed(table: Table, places: list[int]) -> str:
    names = [quoted(column_title(table.name(place))) for place in places]
    if len(names) <= 6:
        return local.all_of(names)
    more = len(names) - 5
    return ngettext("{names} and {count} more", "{names} and {count} more", more).format(
        names=", ".join(names[:5]), count=more
    )


def _choices(roles: list[Role]) -> tuple[str, ...]:
    has_points = any(role.target == "point" for role in roles)
    return tuple(choice for choice in CHOICES["columns_are"] if choice != "points" or not has_points)


def _is_repeat(header: str, role: Role) -> bool:
    """`B1` and `B2` could be anything. `Reading 1` and `Reading 2` are repeats."""
    if not re.search(r"[^\W\d]", role.label):
        return not role.label or bool(words.names_a_repeat(role.label) and _A_READING.search(words.folded(header)))
    return words.names_a_repeat(role.label)


def _by_their_names(table: Table, roles: list[Role], places: list[int], imported: Imported) -> None:
    named = [place for place in places if not _is_repeat(table.headers[place], roles[place])]
    labels = {roles[place].label.casefold() for place in named}
    if len(labels) + (len(named) < len(places)) < 2:
        _as_repeats(table, roles, places, imported)
        return
    doubt = gettext("The columns {columns} hold the same quantity at the same frequency.").format(
        columns=listed(table, places)
    )
    is_timed = any(role.target == "time" for role in roles)
    unknown = [
        place
        for place in named
        if not (roles[place].mapped or words.SERVICES.search(words.folded(roles[place].label)))
        and (not is_timed or "hz" in table.headers[place].casefold())
    ]
    if unknown:
        advice = gettext(
            "Say whether they are parts that add, repeats, axes or points (--columns-are). "
            "Or map each to a quantity with its own frequency, or to ignore (--column)."
        )
        raise RefusedError([Fault(f"{doubt} {advice}", table.header_row, table.name(unknown[0]))])
    for place in places:
        if place in named:
            roles[place] = replace(roles[place], part=roles[place].label)
        elif sum(len(label) > 1 for label in labels) > 1 and not roles[place].label and roles[place].target not in AXES:
            roles[place] = replace(roles[place], target="total")  # a plain "E" beside "FM" and "DAB"
    assumption = gettext("They were taken as parts that add, each stored as a source of its own.")
    imported.ask(Question("columns_are", doubt, assumption, _choices(roles)))


def _as_repeats(table: Table, roles: list[Role], places: list[int], imported: Imported) -> None:
    singles = [place for place in places if roles[place].target not in AXES]
    for detector in dict.fromkeys(roles[place].detector == "peak" for place in singles):
        same = [place for place in singles if (roles[place].detector == "peak") == detector]
        headers = [table.headers[place] for place in same if not roles[place].label]
        if len(set(headers)) < len(headers) or (len(headers) > 1 and "" in headers):
            doubt = gettext("The columns {columns} stand under one header.").format(columns=listed(table, same))
            assumption = gettext("They were taken as repeats, of which the highest counts.")
            imported.ask(Question("columns_are", doubt, assumption, _choices(roles)))
        elif len(same) > 1 and len({roles[place].quantity for place in same}) == 1:
            imported.notes.append(
                gettext("Of the columns {columns}, the highest counts. They are not added.").format(
                    columns=listed(table, same)
                )
            )


def _as_parts(table: Table, roles: list[Role], places: list[int]) -> None:
    def likeness(role: Role) -> tuple[str, str, str]:
        return role.label.casefold(), role.detector, role.statistic if role.label else ""

    singles = [place for place in places if roles[place].target not in AXES]
    seen = [likeness(roles[place]) for place in singles]
    for place in places:
        role = roles[place]
        is_twin = place in singles and seen.count(likeness(role)) > 1
        roles[place] = replace(role, part=_own_name(table, place) if is_twin else role.label)


def _own_name(table: Table, place: int) -> str:
    names = [split_header(header)[0] for header in table.headers]
    return names[place] if names[place] and names.count(names[place]) == 1 else f"column {place + 1}"


def _as_axes(table: Table, roles: list[Role], groups: list[list[int]]) -> None:
    for places in groups:
        if any(roles[place].target in AXES for place in places):
            continue
        if len(places) > 3:
            cause = gettext(
                "The columns {columns} are more than three axes. Choose again (--columns-are). "
                "Or map some of them to ignore (--column)."
            ).format(columns=listed(table, places))
            raise RefusedError([Fault(cause, table.header_row)])
        detectors = {roles[place].detector for place in places}
        detector = detectors.pop() if len(detectors) == 1 else "rms"
        for place, axis in zip(places, AXES, strict=False):
            roles[place] = replace(roles[place], target=axis, label="", statistic="", detector=detector)


def _as_points(table: Table, roles: list[Role]) -> None:
    if any(role.target == "point" for role in roles):
        cause = gettext(
            "A column names the points already. Map it to something else (--column), or choose again (--columns-are)."
        )
        raise RefusedError([Fault(cause, table.header_row)])
    for place, role in enumerate(roles):
        if role.holds_values:
            roles[place] = replace(role, point=parse_name(role.label or _own_name(table, place)), label="")


def _frame_totals(roles: list[Role]) -> None:
    """A total over several parts counts only for what they leave over, somewhere in their band."""
    for place, total in enumerate(roles):
        if total.target != "total" or total.band or total.part or total.point:
            continue
        members = [roles[other] for other in summed_in(total, roles)]
        if len({(role.part, role.band, role.harmonic) for role in members}) > 1:
            bands = [role.band for role in members if role.band]
            span = (min(bands)[0], max(high for _, high in bands)) if len(bands) == len(members) else None
            roles[place] = replace(total, part=REST_OF_TOTAL, band=span)


def summed_in(total: Role, roles: list[Role]) -> list[int]:
    def kind(role: Role) -> tuple[str, bool, str]:
        return role.quantity, role.detector == "peak", role.body_part

    return [
        place
        for place, role in enumerate(roles)
        if role.holds_values and role.target != "total" and kind(role) == kind(total)
    ]

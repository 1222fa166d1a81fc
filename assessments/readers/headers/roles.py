"""What each column of a table is, by the headers together and by the user's mapping."""

import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from assessments.readers.contract import Fault, Options, RefusedError
from assessments.readers.headers.header import numbered
from assessments.readers.headers.names import role_named
from assessments.readers.words import vocabulary as words
from assessments.readers.words.spellings import TIME_UNITS, field_behind, is_unit, is_value, split_header, unit_within
from assessments.readers.words.targets import AXES, CORRECTIONS, KNOWN, Role, ignored, parse_target
from languages import gettext
from limits.measurements.parsing import keyword
from limits.notation.units import QUANTITIES

# Ignoring a misspelling of one of these could make a result look safer than it is.
_WEIGHTY = ("source", "frequency_max", "detector", "body_part", "uncertainty", "near_body", "overload")
_ONLY_ONE = (*(name for name in KNOWN if name not in ("uncertainty", "unit")), "date", "axis", "harmonic", *CORRECTIONS)
_RANK = {name: rank for rank, name in enumerate(words.OTHER_NAMES)}


def roles_of(headers: list[str], options: Options, header_rows: Sequence[list[str]] = ()) -> list[Role]:
    """`header_rows` are the rows that the headers were made from. A mapping may use their cells too."""
    roles = [role_named(header) for header in headers]
    for place, ours in mapped_places(headers, options, header_rows).items():
        roles[place] = _mapped(roles[place], parse_target(ours), headers[place])
        if roles[place].target == "named" and not any(headers):
            roles[place] = replace(roles[place], label=f"column {place + 1}")
    return _together(headers, roles)


def mapped_places(headers: list[str], options: Options, header_rows: Sequence[list[str]] = ()) -> dict[int, str]:
    if not options.columns:
        return {}
    theirs = {keyword(name): ours for name, ours in options.columns.items() if ours}
    found = {}
    for place, names in enumerate(column_names(headers, header_rows)):
        given = [options.columns.get(names[0]), *(theirs.get(keyword(name)) for name in names)]
        if ours := next(filter(None, given), None):
            found[place] = ours
    return found


def column_names(headers: list[str], header_rows: Sequence[list[str]] = ()) -> list[list[str]]:
    """All that each column can be called in a mapping."""
    names = [[name, f"column {place}", split_header(name)[0]] for place, name in enumerate(numbered(headers), 1)]
    for row in header_rows:
        for own, cell in zip(names, numbered(row), strict=False):
            own.append(cell)
    return [[name for name in own if name] for own in names]


def _mapped(role: Role, stated: Role, header: str) -> Role:
    if stated.target == "ignore":
        return replace(ignored("chosen"), mapped=True)
    unit = role.unit or split_header(header)[1]
    if not is_unit(unit):
        is_word = re.fullmatch(r"[^\W\d]{4,}", unit)  # in brackets, as in "Level (average)"
        unit = unit_within(header, stated.target) or ("" if is_word else unit)
    unit = stated.unit or unit
    if stated.target not in (*QUANTITIES, *AXES, "value"):
        return replace(stated, unit=unit, statistic=role.statistic if role.target == stated.target else "")
    role = replace(role, unit=unit, band=stated.band or role.band, mapped=True, reason="", is_guess=False)
    if not (role.holds_values or role.label):
        role = replace(role, label=split_header(header)[0])
    if stated.band:
        role = replace(role, harmonic=0)
    if stated.target in QUANTITIES:
        target = role.target if role.target in ("total", *AXES) and role.quantity in ("", stated.target) else "named"
        return replace(role, target=target, quantity=stated.target)
    # What the name suggested counts only if the user agrees with it.
    quantity = role.quantity if stated.target == role.target else field_behind(unit)
    if stated.target in AXES and stated.target != role.target:
        role = replace(role, label="", statistic="")
    return replace(role, target=stated.target, quantity=quantity)


def _together(headers: list[str], roles: list[Role]) -> list[Role]:
    roles = _one_of_each(headers, roles)
    # A bare x, y and z beside another column of values are a position.
    sure = {role.target for role in roles if role.holds_values and not role.is_guess}
    bare = {role.target for role in roles if role.target in AXES and role.is_guess}
    if sure & {"value", "named", "total", *bare}:
        roles = [ignored("position") if role.target in AXES and role.is_guess else role for role in roles]
    if not any(role.target == "time" for role in roles):
        first = next((place for place, header in enumerate(headers) if header), None)
        for place, header in enumerate(headers):
            name, unit = split_header(header)
            is_first = place == first and (unit.casefold() in TIME_UNITS or name in ("T", "s"))
            if (name == "t" or is_first) and not roles[place].mapped and not field_behind(unit):
                roles[place] = Role("time", "s" if name == "s" else unit)
                break
    return _one_field(roles)


def _one_of_each(headers: list[str], roles: list[Role]) -> list[Role]:
    """A column's own name or a mapping wins over another word for the same."""

    def rank(place: int) -> int:
        return _RANK.get(words.tight(split_header(headers[place])[0]), len(_RANK))

    roles = list(roles)
    for target in {role.target for role in roles}.intersection(_ONLY_ONE):
        places = [place for place, role in enumerate(roles) if role.target == target]
        guesses = sorted((place for place in places if roles[place].is_guess), key=rank)
        between = any(role.holds_values for role in roles[places[0] : places[-1]])
        if target == "frequency" and between and sum(role.holds_values for role in roles) >= len(places):
            continue  # each column of values may have its own, which is refused
        for place in guesses[len(guesses) == len(places) :]:
            reason = {"time": "time", "date": "time", "point": "position"}.get(target)
            roles[place] = ignored(reason) if reason else Role("", roles[place].unit)
    return roles


def _one_field(roles: list[Role]) -> list[Role]:
    """An x, a y and a z belong together even if only some of the headers name the quantity or the detector."""
    axes = [role for role in roles if role.target in AXES]
    quantities, bands = {role.quantity for role in axes} - {""}, {role.band for role in axes} - {None}
    if not axes or len({role.target for role in axes}) < len(axes) or len(quantities) > 1 or len(bands) > 1:
        return roles
    detectors, labels = {role.detector for role in axes}, {role.label for role in axes}
    shared = Role(
        "",
        quantity=next(iter(quantities), ""),
        detector=detectors.pop() if len(detectors) == 1 else "rms",
        band=next(iter(bands), None),
        label=labels.pop() if len(labels) == 1 else "",
        body_part=axes[0].body_part,
        harmonic=axes[0].harmonic,
    )
    return [
        replace(shared, target=role.target, unit=role.unit, mapped=role.mapped) if role in axes else role
        for role in roles
    ]


def header_score(headers: list[str], options: Options) -> int:
    """How many columns of a table of readings or axes the row names."""
    if options.columns:  # a column's place says nothing about which row is the header
        by_name = {name: ours for name, ours in options.columns.items() if not re.fullmatch(r"(?i)column.\d+", name)}
        options = replace(options, columns=by_name)
    roles = roles_of(headers, options)
    if any(is_value(cell) and not role.mapped for cell, role in zip(headers, roles, strict=True)):
        return 0
    named = [role for role, cell in zip(roles, headers, strict=True) if cell]
    targets = [role.target for role in named if role.target != "ignore" or role.mapped]
    if len(named) == 2 and named[0].target in ("quantity", "unit", "detector") and named[1].target != "value":
        return 0  # a line of a title block, such as "Quantity, B"
    if any(role.holds_values for role in named):
        return sum(map(bool, targets))
    # The columns beside the time need no telling names where the user has said what they hold.
    said = options.scale or options.unit or options.channels or options.kind == "waveform"
    others = [cell for role, cell in zip(roles, headers, strict=True) if cell and not role.target]
    return 2 * bool(said and "time" in targets and others and not any(cell[0].isdigit() for cell in others))


def check_headers(headers: list[str], roles: list[Role], row: int | None) -> None:
    targets = [role.target for role in roles]
    for place, (header, target) in enumerate(zip(headers, targets, strict=True)):
        is_single = target in ("unit", *_ONLY_ONE) and target != "date"
        if is_single and target in targets[:place]:
            cause = gettext(
                "Two columns give the {meaning}. Remove one, or map it to something else (--column)."
            ).format(meaning=target)
            if target == "frequency":
                cause = gettext(
                    "Two columns give the frequency. Give each frequency its own row, or map one to ignore (--column)."
                )
            raise RefusedError([Fault(cause, row, header)])
        name = keyword(split_header(header)[0])
        if not target and (close := get_close_matches(name, set(_WEIGHTY) - set(targets), 1, 0.85)):
            cause = gettext("Is this the column {column}? Rename it either way, or map it (--column).").format(
                column=close[0]
            )
            raise RefusedError([Fault(cause, row, header)])

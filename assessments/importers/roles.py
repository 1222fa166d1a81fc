"""What each column of a table is, by its header or by the user's mapping."""

import re
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import lru_cache

from assessments.importers.contract import Fault, Options, RefusedError
from assessments.importers.header import (
    METRES,
    TIME_UNITS,
    VOLTS,
    is_number,
    is_unit,
    known_unit,
    numbered,
    split_header,
)
from limits.numbers import quoted
from limits.parsing import COLUMNS, keyword
from limits.units import FIELDS, QUANTITIES, quantity_of

KNOWN = (*COLUMNS, "time")
AXES = ("x", "y", "z")
# Besides `value` and the axes: a named quantity, a meter's total of its axes, and any other column in a field's unit.
VALUES = ("value", *AXES, "named", "total", "signal")

_LABELS = {
    "point": "Point name",
    "source": "Source name",
    "quantity": "Quantity (E, B, …)",
    "frequency_max": "Top of the frequency band",
    "detector": "Detector (rms or peak)",
    "duty": "Duty (share of the time on)",
    "near_body": "Source near the body (yes or no)",
    "overload": "Meter overloaded (yes or no)",
    "check": "Check that a meter's percentage is of",
    "regime": "Regime that a meter's percentage is of",
    "bin_weight": "Weight of a spectrum's bin",
    "time": "Time, or date and time",
}
TARGETS = (
    {name: _LABELS.get(name, name.replace("_", " ").capitalize()) for name in KNOWN}
    | {"date": "Date, to join with the time"}
    | {name: f"Values: {each.label}" + (f" ({name})" if name in FIELDS else "") for name, each in QUANTITIES.items()}
    | {axis: f"Values: {axis} axis" for axis in AXES}
    | {"ignore": "Ignore this column"}
)

_ALIASES = {name.replace("_", ""): name for name in (*KNOWN, "date")} | {
    "freq": "frequency",
    "frequencymin": "frequency",
    "freqmax": "frequency_max",
    "maxfrequency": "frequency_max",
    "dutycycle": "duty",
    "dutyfactor": "duty",
    "overrange": "overload",
    "overloaded": "overload",
    "units": "unit",
    "timestamp": "time",
    "datetime": "time",
    "dateandtime": "time",
}
_QUANTITIES = {name.replace("_", "").casefold(): name for name in QUANTITIES if name != "index"} | {
    "efield": "E",
    "hfield": "H",
    "bfield": "B",
    "electricfield": "E",
    "electricfieldstrength": "E",
    "magneticfieldstrength": "H",
    "magneticfluxdensity": "B",
    "fluxdensity": "B",
    "powerdensity": "S",
    "magneticfield": "",  # the unit tells
}
_DETECTOR = re.compile(r"(?<![a-z-])(rms|peak|pk)(?![a-z-])", re.IGNORECASE)
_TOTAL = re.compile(r"(^|_|^[ebh])(total|tot|abs|absolute|magnitude|resultant|res|iso|isotropic)(_|$)|^\|.*\|$")
_NO_READING = re.compile(r"(^|_)(limit|action_level|reference_level|al|elv|battery)(_|$)|^(measur\w+_)?range$")
_PLACES = ("location", "position", "place", "measuring_point", "measurement_point", "point_name")
# Ignoring a misspelling of one of these could make a result look safer than it is.
_WEIGHTY = ("source", "frequency_max", "detector", "body_part", "uncertainty", "near_body", "overload")


@dataclass(frozen=True)
class Role:
    target: str  # one of KNOWN or VALUES, "date" or "ignore"; blank for a column that is not understood
    unit: str = ""
    quantity: str = ""
    detector: str = ""
    mapped: bool = False


def target_named(text: str) -> str | None:
    return next((target for target in TARGETS if keyword(target) == keyword(text)), None)


def field_of(unit: str) -> str:
    """E, H, B or S for a unit of one of them, else nothing."""
    quantity = quantity_of(known) if (known := known_unit(unit)) else ""
    return quantity if quantity in FIELDS else ""


@lru_cache(maxsize=4096)
def _by_name(header: str) -> Role:
    detectors = _DETECTOR.findall(header[:200])
    detector = "" if len(detectors) != 1 else "rms" if detectors[0].casefold() == "rms" else "peak"
    bare = re.sub(r"[(\[][\s,]*[)\]]", "", _DETECTOR.sub("", header[:200])).strip(" _") if detector else header
    name, unit = split_header(bare)
    word, unit = keyword(name).strip("_"), unit.strip(" ,_")
    tight, field = re.sub(r"[_.&/]", "", word), field_of(unit)
    if tight in _ALIASES and (not detector or tight == "value"):
        return Role(_ALIASES[tight], unit, detector=detector)
    if unit in METRES or (_NO_READING.search(word) and tight not in _QUANTITIES):
        return Role("", unit)
    if tight in _QUANTITIES and unit.casefold() not in TIME_UNITS:
        return Role("named", unit, _QUANTITIES[tight] or field, detector)
    if axis := re.fullmatch(r"([ebhs]?)(?:field)?([xyz])(?:axis)?|(?:magneticfield|axis|value)([xyz])", tight):
        return Role(axis[2] or axis[3], unit, (axis[1] or "").upper() or field, detector)
    if field and (axis := re.search(r"(?:^|_)([xyz])(?:_|$)", word)):
        return Role(axis[1], unit, field, detector)
    if _TOTAL.search(word) and (field or re.fullmatch(r"\|[ebh]\||[ebh]_?(tot|abs|res|iso).*", word)):
        return Role("total", unit, field or word.strip("|")[0].upper(), detector)
    return Role("signal" if field or unit.casefold() in VOLTS else "", unit, field, detector)


def roles_of(headers: list[str], options: Options) -> list[Role]:
    roles = [_by_name(header) for header in headers]
    if options.columns:
        theirs = {keyword(name): ours for name, ours in options.columns.items()}
        for place, header in enumerate(numbered(headers)):
            ours = options.columns.get(header) or theirs.get(keyword(header))
            if ours := target_named(ours or theirs.get(keyword(split_header(header)[0]), "")):
                roles[place] = _mapped(roles[place], ours, options)
    # A bare x, y and z beside another column of values are a position.
    bare = [
        p for p, role in enumerate(roles) if role.target in AXES and not (role.unit or role.quantity or role.mapped)
    ]
    if any(role.target in ("value", "named", "total") for role in roles):
        roles = [Role("") if place in bare else role for place, role in enumerate(roles)]
    targets = [role.target for role in roles]
    unknown = [place for place, role in enumerate(roles) if not role.target and headers[place]]
    if "time" not in targets:
        first = next((place for place, header in enumerate(headers) if header), None)
        for place in unknown:
            name, unit = split_header(headers[place])
            if name == "t" or (place == first and (unit.casefold() in TIME_UNITS or name == "T")):
                roles[place] = Role("time", unit)
                break
    if "point" not in targets:
        for place in [place for place in unknown if keyword(headers[place]) in _PLACES][:1]:
            roles[place] = Role("point")
    return _one_field(roles)


def _mapped(role: Role, ours: str, options: Options) -> Role:
    if options.unit and re.fullmatch(r"[^\W\d]{4,}", role.unit) and not is_unit(role.unit):
        role = replace(role, unit="")  # a word in brackets, as in "Level (average)"
    if ours in QUANTITIES:
        return replace(role, target="named", quantity=ours, mapped=True)
    # What the name suggested counts only if the user agrees with it.
    quantity = role.quantity if ours == role.target else field_of(role.unit) if ours in AXES else ""
    return replace(role, target=ours, quantity=quantity, mapped=True)


def _one_field(roles: list[Role]) -> list[Role]:
    """An x, a y and a z belong together even if only some of the headers name the quantity or the detector."""
    axes = [role for role in roles if role.target in AXES]
    quantities = {role.quantity for role in axes} - {""}
    if len({role.target for role in axes}) < len(axes) or len(quantities) > 1:
        return roles
    quantity, detectors = next(iter(quantities), ""), {role.detector for role in axes}
    detector = detectors.pop() if len(detectors) == 1 else "rms"
    return [replace(role, quantity=quantity, detector=detector) if role in axes else role for role in roles]


def header_score(headers: list[str], options: Options) -> int:
    """How many columns of a table of readings or axes the row names."""
    roles = roles_of(headers, options)
    if any(is_number(cell) and not role.mapped for cell, role in zip(headers, roles, strict=True)):
        return 0
    targets = [role.target for role, cell in zip(roles, headers, strict=True) if cell or role.mapped]
    if len(targets) == 2 and targets[0] in ("quantity", "unit", "detector") and targets[1] != "value":
        return 0  # a line of a title block, such as "Quantity, B"
    if any(target in VALUES for target in targets):
        return sum(map(bool, targets))
    # The columns beside the time need no telling names where the user has said what they hold.
    said = options.scale or options.unit or options.channels or options.kind == "waveform"
    others = [cell for role, cell in zip(roles, headers, strict=True) if cell and not role.target]
    return 2 * bool(said and "time" in targets and others and not any(cell[0].isdigit() for cell in others))


def check_headers(headers: list[str], roles: list[Role], row: int | None) -> None:
    targets = [role.target for role in roles]
    for place, (header, target) in enumerate(zip(headers, targets, strict=True)):
        if target in KNOWN and target in targets[:place]:
            cause = f"Two columns give the {target}. Remove one, or map it to something else (--column)."
            raise RefusedError([Fault(cause, row, header)])
        name = keyword(split_header(header)[0])
        if not target and (close := get_close_matches(name, set(_WEIGHTY) - set(targets), 1, 0.85)):
            cause = f"Is this the column {close[0]}? Rename it either way, or map it (--column)."
            raise RefusedError([Fault(cause, row, header)])


def unused_note(headers: list[str]) -> list[str]:
    return [f"The column {quoted(header)} was not used." for header in headers if header]

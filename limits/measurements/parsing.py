"""One row of the readings table, as typed or sent, to a `Reading`."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

from languages import gettext, gettext_noop
from limits.law.catalogue import get_regime
from limits.law.regime import BODY_PARTS
from limits.measurements.conditions import parse_height, parse_load, parse_probe_factor
from limits.measurements.readings import DETECTORS, Reading, ReadingError
from limits.measurements.uncertainty import parse_uncertainty
from limits.notation.numbers import DecimalMark, parse_number, plain_digits, quoted, split_number
from limits.notation.units import QUANTITIES, parse_frequency, parse_unit, to_si, units_to_use
from limits.notation.unstated import unstated

CONDITIONS = ("height", "load", "probe_factor")  # of how a reading was taken
COLUMNS = (
    "point",
    "source",
    "quantity",
    "value",
    "unit",
    "frequency",
    "frequency_max",
    "detector",
    "body_part",
    "duty",
    "uncertainty",
    "near_body",
    "overload",
    "check",
    "regime",
    "bin_weight",
    *CONDITIONS,
)
LONGEST_NAME = 200
LONGEST_CELL = 60
_NEEDED = {"quantity": gettext_noop("The quantity is missing."), "value": gettext_noop("The value is missing.")}


def keyword(text: str) -> str:
    """`Body part` and `body-part` as `body_part`."""
    return re.sub(r"[\s_-]+", "_", text.strip().casefold())


def parse_name(text: str) -> str:
    # An export puts an apostrophe before what a spreadsheet would take for a formula.
    name = re.sub(r"^'+(?=[=+@-])", "", " ".join(text.split()))
    if len(name) > LONGEST_NAME:
        raise ValueError(gettext("A name can have at most {most} characters.").format(most=LONGEST_NAME))
    if re.search(r"[\x00-\x1f\x7f\ud800-\udfff]", name):
        raise ValueError(gettext("The name contains a control character."))
    return name


def parse_choice(text: str, choices: Collection[str]) -> str:
    word = {"limbs": "limb", "pk": "peak"}.get(keyword(text), keyword(text))
    for choice in choices:
        if choice.casefold() == word:
            return choice
    raise ValueError(_not_one_of(text, choices))


def _not_one_of(text: str, choices: Collection[str]) -> str:
    return gettext("{text} is not one of {choices}.").format(text=quoted(text), choices=", ".join(choices))


def parse_flag(text: str) -> bool:
    if text.casefold() in ("true", "yes", "y", "1", "x"):
        return True
    if text.casefold() in ("false", "no", "n", "0"):
        return False
    raise ValueError(gettext("{text} is not true or false.").format(text=quoted(text)))


def refuse_lower_bound(text: str) -> None:
    if text.startswith(">"):
        cause = gettext("{text} is only a lower bound. Give the number and set overload to true.")
        raise ValueError(cause.format(text=quoted(text)))


def parse_value(text: str, unit: str, quantity: str, decimal: DecimalMark = None) -> tuple[float, str]:
    """The SI value of a cell and its unit, which may stand in the cell or beside it."""
    number, own_unit = split_number(text.removeprefix("<"))
    column = "value"
    try:
        refuse_lower_bound(text)
        amount = parse_number(number, decimal)
        units = {parse_unit(own_unit, quantity)} if own_unit else set()
        column = "unit"
        units |= {parse_unit(unit, quantity)} if unit else set()
        if not units:
            raise ValueError(unstated("unit", f"{gettext('The unit is missing.')} {units_to_use(quantity)}"))
        if len(units) > 1:
            cause = gettext("The unit is {unit}, but the value says {other}.")
            raise ValueError(cause.format(unit=quoted(unit), other=quoted(own_unit)))
    except ValueError as error:
        raise ReadingError({column: str(error)}) from None
    chosen = units.pop()
    return to_si(amount, chosen, quantity), chosen


def parse_reading(row: Mapping[str, object], decimal: DecimalMark = None) -> Reading:
    """Raises ReadingError, naming every bad column. A blank cell counts as not given."""
    cells = {column: text for column in COLUMNS if (text := _text(row.get(column), decimal))}
    parsers: dict[str, Callable[[str], object]] = {
        "point": parse_name,
        "source": parse_name,
        "quantity": lambda text: parse_choice(text, QUANTITIES),
        "frequency": lambda text: parse_frequency(text, decimal),
        "frequency_max": lambda text: parse_frequency(text, decimal),
        "detector": lambda text: parse_choice(text, DETECTORS),
        "body_part": lambda text: parse_choice(text, BODY_PARTS),
        "duty": lambda text: parse_number(text.rstrip("%"), decimal) / (100 if text.endswith("%") else 1),
        "uncertainty": lambda text: parse_uncertainty(text, decimal),
        "near_body": parse_flag,
        "overload": parse_flag,
        "bin_weight": lambda text: parse_number(text, decimal),
        "height": lambda text: parse_height(text, decimal),
        "load": lambda text: parse_load(text, decimal),
        "probe_factor": lambda text: parse_probe_factor(text, decimal),
    }
    faults = {
        column: gettext("The cell is longer than {most} characters.").format(most=LONGEST_CELL)
        for column, text in cells.items()
        if len(text) > LONGEST_CELL and column not in ("point", "source")
    }
    faults |= {column: unstated(column, gettext(cause)) for column, cause in _NEEDED.items() if column not in cells}
    fields: dict[str, Any] = {"point": "", "quantity": "E", "value": 0.0}
    for column, parse in parsers.items():
        if column in cells and column not in faults:
            try:
                fields[column] = parse(cells[column])
            except ValueError as error:
                faults[column] = str(error)
    try:
        if not faults.keys() & {"quantity", "value", "unit"}:
            fields |= _value_fields(cells["value"], cells.get("unit", ""), fields["quantity"], decimal)
    except ReadingError as error:
        faults |= error.faults
    if fields["quantity"] == "index":
        fields |= {"check": keyword(cells.get("check", "")), "regime": cells.get("regime", "").casefold()}
        faults |= _named_limit_faults(fields["regime"], fields["check"])
    try:
        reading = Reading(**fields)
    except ReadingError as error:
        raise ReadingError(error.faults | faults) from None
    if faults:
        raise ReadingError(faults)
    return reading


def _value_fields(text: str, unit: str, quantity: str, decimal: DecimalMark) -> dict[str, Any]:
    value, unit = parse_value(text, unit, quantity, decimal)
    below = text.startswith("<")
    digits = plain_digits(split_number(text.removeprefix("<"))[0], decimal)
    return {"value": value, "unit": unit, "below_detection": below, "entered": f"<{digits}" if below else digits}


def _named_limit_faults(regime_id: str, check: str) -> dict[str, str]:
    if not (regime_id and check):
        return {}
    try:
        regime = get_regime(regime_id)
    except LookupError as error:
        return {"regime": str(error)}
    checks = [rule.id for rule in regime.rules.values() if rule.kind.meter_index]
    return {} if check in checks else {"check": _not_one_of(check, checks)}


def _text(cell: object, decimal: DecimalMark) -> str:
    if isinstance(cell, float) and math.isfinite(cell) and decimal in ("comma", "unsure"):
        return f"{cell:.17e}"  # a number that is already one must not be read for thousands marks
    return "" if cell is None else str(cell).strip()

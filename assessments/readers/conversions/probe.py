"""From a column's numbers to a field: by its unit or, for volts, by the probe's scale."""

import re
from typing import NamedTuple

from assessments.readers.contract import Options, RefusedError
from assessments.readers.words.spellings import VOLTS, indirect_unit, is_decibel, is_rate, known_unit
from languages import gettext, gettext_noop
from limits.notation.numbers import parse_number, quoted, split_number
from limits.notation.units import QUANTITIES, parse_unit, quantity_of

_AREAS = {"m2": 1.0, "cm2": 1e-4, "mm2": 1e-6}
SHAPED = gettext_noop(
    "This signal is already shaped to a limit, as in the shaped-time-domain mode of an ELT-400, and must not be "
    "weighted again. Record the field itself, or enter the meter's percentage as a reading of the quantity index."
)


class Channel(NamedTuple):
    unit: str  # of the field
    is_rate: bool = False  # the numbers are its change in a second


def field_unit(stated: str, options: Options) -> tuple[Channel, float]:
    """What is behind the unit that a header or a cell states, and the factor from its numbers to SI."""
    stated = stated or options.unit or ("V" if options.scale else "")
    if stated.casefold() in VOLTS:
        if not options.scale:
            raise ValueError(gettext("The column is in volts. State the probe's scale (--scale), like 10 mT/V."))
        factor, unit = parse_scale(options.scale)
        factor *= VOLTS[stated.casefold()]
    elif not stated:
        raise ValueError(gettext("The unit is missing. Put it in the header, like Bx (µT), or state it (--unit)."))
    elif is_decibel(stated):
        raise ValueError(
            gettext("A waveform or its axes cannot be in {unit}. Use a linear unit of E, H or B.").format(unit=stated)
        )
    else:
        factor, unit = 1.0, stated if is_rate(stated) else parse_unit(stated)
    if options.scale and stated.casefold() not in VOLTS and unit != "%":
        raise ValueError(
            gettext("The column is in {unit} already, so the scale would be applied twice. Leave it out.").format(
                unit=unit
            )
        )
    if rate := indirect_unit(unit):
        return Channel("µT", True), factor * rate.reference
    if unit == "%":
        raise ValueError(gettext(SHAPED))
    if is_decibel(unit) or quantity_of(unit) not in ("E", "H", "B"):
        raise ValueError(gettext("Axes cannot be in {unit}. Use a linear unit of E, H or B.").format(unit=unit))
    return Channel(unit), factor * QUANTITIES[quantity_of(unit)].units[unit]


def parse_scale(text: str) -> tuple[float, str]:
    """`10 mT/V`, a sensitivity such as `100 mV/mT`, or a coil's `5 T/s/V` or `100 cm²`, as units for each volt."""
    number, units = split_number(text)
    try:
        amount = parse_number(number)
    except ValueError:
        amount = 0
    if 1e-30 < amount < 1e30:
        units = re.sub(r"\s+(per|pro)\s+", "/", units)
        if area := _AREAS.get(re.sub(r"[\s^]", "", units).replace("²", "2")):
            return 1 / (amount * area), "T/s"
        field, _, volts = (part.strip() for part in units.rpartition("/"))
        if volts.casefold() in VOLTS and (unit := _measured(field)):
            return amount / VOLTS[volts.casefold()], unit
        volts, _, field = (part.strip() for part in re.sub(r"^(m?V)[ ·*]?s/(\w+)$", r"\1/\2/s", units).partition("/"))
        if volts.casefold() in VOLTS and (unit := _measured(field)):
            return 1 / (amount * VOLTS[volts.casefold()]), unit
    raise RefusedError(
        gettext("{text} is not a scale such as 10 mT/V. State it again (--scale).").format(text=quoted(text))
    )


def _measured(unit: str) -> str:
    return unit.strip("()") if is_rate(unit) else known_unit(unit)

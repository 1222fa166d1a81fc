"""From a column's numbers to a field: by its unit or, for volts, by the probe's scale."""

from assessments.importers.contract import Options, RefusedError
from assessments.importers.header import VOLTS, known_unit
from limits.numbers import parse_number, quoted, split_number
from limits.units import DECIBEL_MICROVOLTS, QUANTITIES, parse_unit, quantity_of

SHAPED = (
    "This signal is already shaped to a limit, as in the shaped-time-domain mode of an ELT-400, and must not be "
    "weighted again. Record the field itself, or enter the meter's percentage as a reading of the quantity index."
)


def field_unit(stated: str, options: Options) -> tuple[str, float]:
    """The field unit behind what a header or a cell states, and the factor from its numbers to SI."""
    stated = stated or options.unit or ("V" if options.scale else "")
    if stated.casefold() in VOLTS:
        if not options.scale:
            raise ValueError("The column is in volts. State the probe's scale (--scale), like 10 mT/V.")
        factor, unit = parse_scale(options.scale)
        factor *= VOLTS[stated.casefold()]
    elif not stated:
        raise ValueError("The unit is missing. Put it in the header, like Bx (µT), or state it (--unit).")
    else:
        factor, unit = 1.0, parse_unit(stated)
    if unit == "%":
        raise ValueError(SHAPED)
    if unit == DECIBEL_MICROVOLTS or quantity_of(unit) not in ("E", "H", "B"):
        raise ValueError(f"Axes cannot be in {unit}. Use a linear unit of E, H or B.")
    if options.scale and stated.casefold() not in VOLTS:
        raise ValueError(f"The column is in {unit} already, so the scale would be applied twice. Leave it out.")
    return unit, factor * QUANTITIES[quantity_of(unit)].units[unit]


def parse_scale(text: str) -> tuple[float, str]:
    """`10 mT/V`, or a probe's sensitivity such as `100 mV/mT`, as field units for each volt."""
    number, units = split_number(text)
    try:
        amount = parse_number(number)
    except ValueError:
        amount = 0
    if 1e-30 < amount < 1e30:
        field, _, volts = (part.strip() for part in units.rpartition("/"))
        if volts.casefold() in VOLTS and known_unit(field):
            return amount / VOLTS[volts.casefold()], known_unit(field)
        volts, _, field = (part.strip() for part in units.partition("/"))
        if volts.casefold() in VOLTS and known_unit(field):
            return 1 / (amount * VOLTS[volts.casefold()]), known_unit(field)
    raise RefusedError(f"{quoted(text)} is not a scale such as 10 mT/V. State it again (--scale).")

"""Quantities, their units, and frequencies. Inside the engine everything is in SI units."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from languages import gettext, gettext_noop, local, pgettext
from limits.notation.numbers import DecimalMark, format_number, parse_number, plain_number, quoted, split_number
from limits.notation.texts import translated

MU_0 = 4e-7 * math.pi
WAVE_IMPEDANCE = 376.73
HIGHEST_FREQUENCY = 300e9


@translated("label")
@dataclass(frozen=True)
class Quantity:
    label: str
    units: dict[str, float]  # the factor to SI of each unit
    is_power: bool = False  # a decibel is then 10^(dB/10), not 10^(dB/20)


_VOLTS = {"V/m": 1.0, "kV/m": 1e3, "mV/m": 1e-3, "µV/m": 1e-6}
_AMPS = {"A": 1.0, "mA": 1e-3, "µA": 1e-6}
_SAR = {"W/kg": 1.0, "mW/kg": 1e-3, "mW/g": 1.0}
DECIBEL_MICROVOLTS = "dBµV/m"

QUANTITIES = {
    "E": Quantity(gettext_noop("Electric field"), _VOLTS | {DECIBEL_MICROVOLTS: 1e-6}),
    "H": Quantity(gettext_noop("Magnetic field strength"), {"A/m": 1.0, "kA/m": 1e3, "mA/m": 1e-3}),
    "B": Quantity(
        gettext_noop("Magnetic flux density"), {"T": 1.0, "mT": 1e-3, "µT": 1e-6, "nT": 1e-9, "G": 1e-4, "mG": 1e-7}
    ),
    "S": Quantity(
        gettext_noop("Power density"),
        {"W/m²": 1.0, "kW/m²": 1e3, "mW/m²": 1e-3, "µW/m²": 1e-6, "W/cm²": 1e4, "mW/cm²": 10.0, "µW/cm²": 1e-2},
        is_power=True,
    ),
    "contact_current": Quantity(gettext_noop("Contact current"), _AMPS),
    "limb_current": Quantity(gettext_noop("Limb current"), _AMPS),
    "internal_e": Quantity(gettext_noop("Electric field inside the body"), _VOLTS),
    "current_density": Quantity(gettext_noop("Current density inside the body"), {"A/m²": 1.0, "mA/m²": 1e-3}),
    "sar_whole_body": Quantity(gettext_noop("Absorbed power (SAR), whole body"), _SAR, is_power=True),
    "sar_head_trunk": Quantity(gettext_noop("Absorbed power (SAR), head and trunk"), _SAR, is_power=True),
    "sar_limbs": Quantity(gettext_noop("Absorbed power (SAR), limbs"), _SAR, is_power=True),
    "sa_head": Quantity(gettext_noop("Absorbed energy (SA), head"), {"J/kg": 1.0, "mJ/kg": 1e-3}, is_power=True),
    "discharge_energy": Quantity(gettext_noop("Energy of a discharge"), {"mJ": 1e-3}, is_power=True),
    "discharge_charge": Quantity(gettext_noop("Charge of a discharge"), {"µC": 1e-6}),
    "index": Quantity(gettext_noop("A meter's percentage of a limit"), {"%": 0.01}),
}
FIELDS = ("E", "H", "B", "S")
SAME_FIELD = {"H": "B", "B": "H"}

_HERTZ = {"GHz": 1e9, "MHz": 1e6, "kHz": 1e3, "Hz": 1.0}
# Frequencies are read in the words of every language at once. A capital A is the ampere.
STATIC_WORD = r"static[oa]?|statisch|statique|est[aá]tic[oa]|dc"
UP_TO = r"-|\u2013|\.\.|\b(?:to|bis|hasta|fino a|à|(?-i:a))\b"
_STATIC = re.compile(STATIC_WORD, re.IGNORECASE)
_WORDS = {"micro": "u", "milli": "m", "nano": "n", "tesla": "t", "gauss": "g", "gs": "g", "percent": "%", "μ": "u"}


def _spelling(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).casefold().replace("\u2212", "-")
    text = re.sub(r"[\s^()]|\*\*", "", text)
    text = re.sub(r"[.·*]?(cm|m|kg)-([12])$", lambda found: f"/{found[1]}{found[2].strip('1')}", text)
    for word, symbol in _WORDS.items():
        text = text.replace(word, symbol)
    return text


_UNITS = {_spelling(unit): unit for quantity in QUANTITIES.values() for unit in quantity.units}


@lru_cache(maxsize=512)
def parse_unit(text: str, quantity: str | None = None) -> str:
    """The usual spelling of a unit, which must belong to `quantity` if that is given."""
    unit = _UNITS.get(_spelling(text))
    advice = f" {units_to_use(quantity)}" if quantity else ""
    if unit is None:
        raise ValueError(gettext("{text} is not a known unit.").format(text=quoted(text)) + advice)
    if unit in ("mV/m", "mW/m²") and text.strip().startswith("M"):
        cause = gettext("The unit {text} could be milli or mega. Write {unit}, or use {base}.")
        raise ValueError(cause.format(text=quoted(text), unit=unit, base=unit[1:]))
    if quantity and unit not in QUANTITIES[quantity].units:
        other = local.within_sentence(QUANTITIES[quantity_of(unit)].label)
        cause = gettext("{text} is a unit of {other}, not of {quantity}.")
        raise ValueError(cause.format(text=quoted(text), other=other, quantity=quantity) + advice)
    return unit


def units_to_use(quantity: str) -> str:
    return gettext("Use {units}.").format(units=", ".join(QUANTITIES[quantity].units))


def quantity_of(unit: str) -> str:
    """The first quantity that uses a unit: V/m is a field in the air before it is one in the body."""
    return next(name for name, quantity in QUANTITIES.items() if unit in quantity.units)


def to_si(number: float, unit: str, quantity: str) -> float:
    if unit == DECIBEL_MICROVOLTS:
        number = 10 ** (min(number, 1000) / 20)
    return number * QUANTITIES[quantity].units[unit]


def family(quantity: str) -> str:
    """H and B are one quantity wherever readings are compared with each other."""
    return "B" if quantity == "H" else quantity


def parse_frequency(text: str, decimal: DecimalMark = None) -> float:
    if _STATIC.fullmatch(text.strip()):
        return 0.0
    number, unit = split_number(text)
    factors = {name.casefold(): factor for name, factor in _HERTZ.items()}
    if unit == "mHz":
        cause = gettext("{text} could be millihertz or megahertz. Write MHz, or give it in Hz.")
        raise ValueError(cause.format(text=quoted(text)))
    if not re.search(r"\d", number) or (unit or "hz").casefold() not in factors:
        cause = gettext("{text} is not a frequency. Write it like 50, 50 Hz or 13.56 MHz; 0 is static.")
        raise ValueError(cause.format(text=quoted(text)))
    # Rounded so that 0.3 GHz is exactly 300 MHz: a table's edge depends on it.
    return float(f"{parse_number(number, decimal) * factors[(unit or 'hz').casefold()]:.14g}")


def parse_band(text: str) -> tuple[float, float]:
    """`100kHz-8GHz` or `10 to 400 MHz`."""
    ends = re.split(rf"(?<![eE])\s*(?:{UP_TO})\s*", text.strip())
    if len(ends) != 2:
        raise ValueError(gettext("{text} is not a frequency range such as 100 kHz - 8 GHz.").format(text=quoted(text)))
    number, unit = split_number(ends[0])
    return parse_frequency(f"{number} {unit or split_number(ends[1])[1]}"), parse_frequency(ends[1])


def format_frequency(hertz: float, digits: int = 6) -> str:
    return local.number(plain_frequency(hertz, digits))


@lru_cache(maxsize=1024)
def plain_frequency(hertz: float, digits: int = 6) -> str:
    """With a decimal point in every language, for what is stored or read again."""
    unit = next((name for name, factor in _HERTZ.items() if hertz >= factor), "Hz")
    return f"{plain_number(hertz / _HERTZ[unit], digits)} {unit}"


def format_seconds(seconds: float) -> str:
    if seconds >= 120 and seconds % 60 == 0:
        return f"{format_number(seconds / 60)} min"
    return f"{format_number(seconds, 3)} s"


def format_band(low: float, high: float | None = None) -> str:
    if high is not None and high > low:
        band = pgettext("a band, often after a preposition", "{low} to {high}")
        return band.format(low=format_frequency(low), high=format_frequency(high))
    return format_frequency(low) if low else pgettext("in place of a frequency", "static")


_SHOWN = {"B": ("T", "mT", "µT"), "E": ("kV/m", "V/m"), "discharge_charge": ("µC",), "index": ("%",)}


def display_unit(value: float, quantity: str) -> str:
    units = QUANTITIES[quantity].units
    choices = _SHOWN.get(quantity) or [unit for unit in units if units[unit] in (1.0, 1e-3)][:2]
    return next((unit for unit in choices if value >= units[unit]), choices[-1])


def format_value(value: float, quantity: str, unit: str | None = None) -> str:
    """An SI value in `unit`, or in a unit that suits its size."""
    if unit is None or unit == DECIBEL_MICROVOLTS:
        unit = display_unit(value, quantity)
    return f"{format_number(value / QUANTITIES[quantity].units[unit])} {unit}"

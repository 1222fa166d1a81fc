"""How a measurement was taken: at which height, at which load of its source, and with which probe factor."""

import re
from dataclasses import dataclass
from typing import Literal

from languages import gettext
from limits.notation.numbers import DecimalMark, format_number, parse_number, plain_number, quoted, split_number

HIGHEST_HEIGHT = 10.0  # metres; more is a slip of the unit, or an altitude
LOWEST_LOAD = 0.01  # per cent
PROBE_FACTORS = (0.1, 10.0)  # outside this, it is a percentage or in decibels
LONGEST_CONDITIONS = 1000  # characters in which a survey says how a source was running

_PER_METRE = {"": 1, "m": 1, "cm": 100, "mm": 1000}
_LOAD = re.compile(
    r"%\s*(?:(?:of|de[rsl]?|du|di|della)\s+(?:la\s+)?)?"
    r"(?:(?P<current>current|stroms?|courant|corriente|corrente)|(?P<power>power|leistung|puissance|potencia|potenza)|)"
)


@dataclass(frozen=True)
class Load:
    """The share of its highest current or power at which a source ran. Only full load need not say which."""

    percent: float
    of: Literal["current", "power", ""] = ""

    def __post_init__(self) -> None:
        if not LOWEST_LOAD <= self.percent <= 100:
            cause = gettext("The load must be from {lowest} % to 100 % of the source's highest.")
            raise ValueError(cause.format(lowest=format_number(LOWEST_LOAD)))
        if self.of not in ("current", "power") and self.percent < 100:
            share = f"{format_number(self.percent, 10)}%"
            cause = gettext("Say what the load is a share of: write {share} current or {share} power.")
            raise ValueError(cause.format(share=share))

    @property
    def field_factor(self) -> float:
        """A field goes as the current, and as the root of the power."""
        return float((100 / self.percent) ** (0.5 if self.of == "power" else 1))

    def __str__(self) -> str:
        """As it is stored, in every language."""
        return f"{plain_number(self.percent, 12)}% {self.of}".strip()


def parse_load(text: str, decimal: DecimalMark = None) -> Load:
    number, rest = split_number(text)
    if not (found := _LOAD.fullmatch(rest.casefold())):
        cause = gettext("{text} is not a load. Write it like 60% current or 25% power.")
        raise ValueError(cause.format(text=quoted(text)))
    percent = parse_number(number, decimal)
    if not found.lastgroup:
        return Load(percent)
    return Load(percent, "power" if found["power"] else "current")


def parse_height(text: str, decimal: DecimalMark = None) -> float:
    """In metres."""
    number, unit = split_number(text)
    if unit.casefold() not in _PER_METRE or not re.search(r"\d", number):
        raise ValueError(gettext("{text} is not a height. Write it like 1.5 m or 150 cm.").format(text=quoted(text)))
    if unit.casefold() in ("", "m") and re.fullmatch(r"\d[.,]\d{3}", number):
        number = f"{number}0"  # no height is thousands of metres, so this is the decimal mark
    return float(f"{parse_number(number, decimal) / _PER_METRE[unit.casefold()]:.12g}")


def height_fault(metres: float | None) -> str | None:
    if metres is None or 0 <= metres <= HIGHEST_HEIGHT:
        return None
    cause = gettext("The height must be from 0 to {highest} m above the floor. Give centimetres like 150 cm.")
    return cause.format(highest=format_number(HIGHEST_HEIGHT))


def probe_factor_fault(factor: float | None) -> str | None:
    lowest, highest = PROBE_FACTORS
    if factor is None or lowest <= factor <= highest:
        return None
    cause = gettext("A probe factor must be from {lowest} to {highest}, like 1.08. It multiplies the displayed field.")
    return cause.format(lowest=format_number(lowest), highest=format_number(highest))


def parse_probe_factor(text: str, decimal: DecimalMark = None) -> float:
    if re.fullmatch(r"\d[.,]\d{3}", text.strip()):
        text = f"{text.strip()}0"  # no factor is in the thousands, so this is the decimal mark
    return parse_number(text, decimal)

"""A measurement's expanded uncertainty, and the budget from which it is combined as in the GUM."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from languages import gettext
from limits.notation.numbers import DecimalMark, parse_number, plain_number, quoted, split_number

Scale = Literal["%", "dB"]

COVERAGE_FACTOR = 2.0  # for about 95 %
# By what a half-width is divided to give a standard uncertainty. A certificate states its value for k = 2.
DIVISORS = {
    "normal": COVERAGE_FACTOR,
    "standard": 1.0,
    "rectangular": math.sqrt(3),
    "triangular": math.sqrt(6),
    "u_shaped": math.sqrt(2),
}


@dataclass(frozen=True)
class Uncertainty:
    """Expanded uncertainty (95 %)."""

    amount: float
    unit: Scale = "%"

    def __post_init__(self) -> None:
        if not 0 <= self.amount <= (40 if self.unit == "dB" else 1000):
            raise ValueError(gettext("The uncertainty must be from 0 to 1000 %, or from 0 to 40 dB."))

    def factor(self, *, is_power: bool) -> float:
        if self.unit == "%":
            return 1 + self.amount / 100
        return math.pow(10, self.amount / (10 if is_power else 20))

    def __str__(self) -> str:
        """As it is stored, in every language."""
        return f"{plain_number(self.amount, 10)} {self.unit}"


def parse_uncertainty(text: str, decimal: DecimalMark = None) -> Uncertainty:
    number, unit = split_number(text.removeprefix("±").removeprefix("+/-"))
    if unit.casefold() not in ("%", "db"):
        cause = gettext("{text} needs its unit: write the uncertainty like 25% or 2 dB.")
        raise ValueError(cause.format(text=quoted(text)))
    return Uncertainty(parse_number(number, decimal), "%" if unit == "%" else "dB")


@dataclass(frozen=True)
class Influence:
    """One contribution to a budget. `value` is the half-width of its distribution."""

    name: str
    value: Uncertainty
    distribution: str
    sensitivity: float = 1.0

    def __post_init__(self) -> None:
        if self.distribution not in DIVISORS:
            raise ValueError(f"The distribution must be one of {', '.join(DIVISORS)}.")
        if not 0 < self.sensitivity <= 10:
            raise ValueError(gettext("The sensitivity must be above 0 and at most 10."))

    @property
    def divisor(self) -> float:
        return DIVISORS[self.distribution]


@dataclass(frozen=True)
class Budget:
    """Independent contributions. `is_power` says that a percentage is of a power, and not of a field or current."""

    influences: Sequence[Influence]
    is_power: bool = False

    @property
    def unit(self) -> Scale:
        """Decibels, unless all are percentages."""
        return "%" if all(influence.value.unit == "%" for influence in self.influences) else "dB"

    def standard(self, influence: Influence) -> float:
        """Its standard uncertainty, in the budget's unit."""
        half_width = influence.value.amount
        if influence.value.unit != self.unit:
            half_width = (10 if self.is_power else 20) * math.log10(1 + half_width / 100)
        return influence.sensitivity * half_width / influence.divisor

    @property
    def combined(self) -> float:
        return math.hypot(*map(self.standard, self.influences))

    @property
    def expanded(self) -> Uncertainty:
        return Uncertainty(COVERAGE_FACTOR * self.combined, self.unit)

"""What a source emits: its frequencies, as people write them, and its fields."""

import re
from contextlib import suppress
from typing import NamedTuple

from languages import gettext
from limits.notation.numbers import quoted
from limits.notation.units import HIGHEST_FREQUENCY, STATIC_WORD, UP_TO, format_band, parse_band, parse_frequency

# The quantities that each kind of source needs measured. Blank is not known.
FIELD_KINDS = {"": (), "magnetic": ("B",), "electric": ("E",), "both": ("E", "B")}
NEAR_FIELD_TOP = 30e6  # below it, one field says nothing about the other
REACH = 0.1  # how far a measurement may be from a source's frequency

# A comma between digits is a decimal mark.
_SEPARATORS = re.compile(r"[;\n+&]|(?<!\d),|,(?!\d)|\b(?:and|und|et)\b|\s(?-i:y|ed?)\s", re.IGNORECASE)
_OR = r"/|\b(?:or|oder|ou|o)\b"
_EITHER = re.compile(_OR, re.IGNORECASE)
_EITHER_MAINS = re.compile(rf"50\s*(?:Hz)?\s*(?:{_OR}|or)\s*60\s*(?:Hz)?", re.IGNORECASE)
_LAST_UNIT = re.compile(r"[kMG]?Hz$", re.IGNORECASE)
_FREQUENCY = r"\d+(?:[.,]\d+)?\s*(?:[kMG]?Hz)"
_AMID_WORDS = re.compile(rf"(?:{_FREQUENCY}?\s*(?:{UP_TO}|to)\s*)?{_FREQUENCY}|\b(?:{STATIC_WORD})\b", re.IGNORECASE)
_ABOUT = re.compile(r"^(about|approx\.?|etwa|environ|env\.|aprox\.?|circa|ca\.?|~|≈)\s*", re.IGNORECASE)
_FROM = re.compile(r"^(from|von|de|desde|da)\s+", re.IGNORECASE)
_PLAIN_HERTZ = (0, 50, 60)


class Band(NamedTuple):
    """One frequency of a source, in hertz. A range means "somewhere in here"."""

    low: float
    high: float

    @property
    def is_static(self) -> bool:
        return self.high < 1

    def is_reached_by(self, low: float, high: float) -> bool:
        if self.is_static:
            return low < 1
        if high < 1 <= self.low:
            return False
        lowest, highest = self.reach
        return low <= highest and high >= lowest

    @property
    def reach(self) -> tuple[float, float]:
        """The frequencies at which a measurement counts as one of it."""
        slack = REACH if self.low == self.high else 0.0
        return self.low * (1 - slack - 1e-9), self.high * (1 + slack + 1e-9)

    def within(self, other: "Band | None") -> "Band | None":
        """The part of it that lies in the other, if there is one."""
        if other is None:
            return self
        low, high = max(self.low, other.low), min(self.high, other.high)
        return Band(low, high) if low <= high else None

    def __str__(self) -> str:
        return format_band(self.low, self.high)


STATIC = Band(0.0, 0.0)
ANY_FREQUENCY = Band(0.0, HIGHEST_FREQUENCY)


def parse_frequencies(text: str) -> tuple[Band, ...]:
    """`50 Hz`, `static; 300 Hz` or `10-400 kHz`. Raises ValueError if any part cannot be read."""
    return tuple(dict.fromkeys(_band(part) for part in _parts(text)))


def read_frequencies(text: str) -> tuple[tuple[Band, ...], bool]:
    """Every frequency that can be made out, even amid other words, and whether that was all of the text."""
    bands, is_whole = [], True
    for part in _parts(text):
        try:
            bands.append(_band(part))
        except ValueError:
            is_whole = False
            for found in _AMID_WORDS.findall(part):
                with suppress(ValueError):
                    bands.append(_band(found))
    return tuple(dict.fromkeys(bands)), is_whole


def _parts(text: str) -> list[str]:
    parts = [part.strip().removesuffix(".") for part in _SEPARATORS.split(text)]
    return [choice for part in parts if part for choice in _choices(part)]


def _choices(text: str) -> list[str]:
    """`900/1800 MHz` is two frequencies, which share the unit. Only `50/60 Hz` is one or the other."""
    if _EITHER_MAINS.fullmatch(text):
        return ["50-60 Hz"]
    choices = [choice.strip() for choice in _EITHER.split(text) if choice.strip()]
    unit = _LAST_UNIT.search(text)
    return [f"{choice} {unit[0]}" if unit and choice[-1].isdigit() else choice for choice in choices] or [text]


def _band(text: str) -> Band:
    text = _ABOUT.sub("", text)
    if re.search(rf"(?<![eE])(?:{UP_TO})", text):
        low, high = parse_band(re.sub(rf"^({STATIC_WORD})\b", "0", _FROM.sub("", text), flags=re.IGNORECASE))
    else:
        low = high = parse_frequency(text)
    has_unit = "hz" in text.casefold()
    if not has_unit and not (low in _PLAIN_HERTZ and high in _PLAIN_HERTZ):
        raise ValueError(gettext("{text} needs its unit: Hz, kHz, MHz or GHz.").format(text=quoted(text)))
    if not 0 <= low <= high <= HIGHEST_FREQUENCY:
        cause = gettext("{text} is not a frequency or a rising range from 0 to 300 GHz.")
        raise ValueError(cause.format(text=quoted(text)))
    return Band(low, high)

"""Numbers as people write them, in and out."""

import math
import re
from functools import lru_cache
from typing import Literal

from languages import gettext, local
from limits.notation.unstated import unstated

# "unsure" is a file that could use either mark; None is stored or sent text, where a point is a decimal point.
DecimalMark = Literal["point", "comma", "unsure"] | None

TOLERANCE = 1e-9  # an index of exactly 1 must stay within the limit after a unit conversion

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}([ \u00a0\u202f\u2009'\u2019]\d{3})+([.,]\d+)?")
_GROUPED = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?"),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?"),
}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_LEADING = re.compile(r"([+\-\u2212]?[\d.,](?:[\d.,'\u2019]|\s(?=\d{3}))*(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)


def in_quotes(text: str) -> str:
    return gettext("“{text}”").format(text=text)


def quoted(text: str) -> str:
    """What somebody wrote, cut short for a message."""
    return in_quotes(text if len(text) <= 40 else text[:40] + "…")


def parse_number(text: str, decimal: DecimalMark = None) -> float:
    """A finite number, or a ValueError that says why not. `1,250` is refused unless `decimal` settles it."""
    return float(plain_digits(text, decimal)) + 0.0


def plain_digits(text: str, decimal: DecimalMark = None) -> str:
    """A number with all the digits that were written, a decimal point and no thousands marks."""
    plain = text.strip().replace("\u2212", "-")
    if _SPACED.fullmatch(plain):
        plain = re.sub(r"[^\d.,+-]", "", plain).replace(",", ".")
    elif either := _EITHER.fullmatch(plain):
        mark = either[1]
        if decimal == "unsure" or (decimal is None and mark == ","):
            cause = gettext(
                "{text} could be {whole} or {fraction}. Write it without a thousands mark, or state the decimal mark."
            )
            fraction = f"{float(plain.replace(',', '.')):g}"
            cause = cause.format(text=quoted(text), whole=plain.replace(mark, ""), fraction=fraction)
            raise ValueError(unstated("decimal", cause))
        plain = plain.replace(mark, "." if (mark == ",") == (decimal == "comma") else "")
    elif _GROUPED[","].fullmatch(plain):
        plain = plain.replace(",", "")
    elif _GROUPED["."].fullmatch(plain):
        plain = plain.replace(".", "").replace(",", ".")
    else:
        plain = plain.replace(",", ".")
    if not _PLAIN.fullmatch(plain) or not math.isfinite(float(plain)):
        raise ValueError(gettext("{text} is not a finite number.").format(text=quoted(text)))
    return plain


def split_number(text: str) -> tuple[str, str]:
    """`13.56 MHz` as its number and its unit. Text with no leading number is all number, to be refused as one."""
    found = _LEADING.fullmatch(text.strip())
    return (found[1], found[2]) if found else (text.strip(), "")


def is_over(index: float) -> bool:
    return index > 1 + TOLERANCE


def format_number(number: float, digits: int = 4) -> str:
    """For people, with the decimal mark of the current language."""
    return local.number(plain_number(float(number), digits))


@lru_cache(maxsize=1024)  # a result's working repeats each value and limit
def plain_number(number: float, digits: int = 4) -> str:
    """With a decimal point in every language, for what is stored or read again."""
    if number == 0:
        return "0"
    if not 1e-5 <= abs(number) < 1e9:
        return f"{number:.{digits}g}"
    places = max(0, digits - 1 - math.floor(math.log10(abs(number))))
    text = f"{number:.{places}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def format_index(index: float) -> str:
    """An index for people. One above the limit never reads as 1.00."""
    if is_over(index):
        return local.number(f"{max(index, 1.01):.2f}") if index < 10 else format_number(index, 3)
    if 0 < index < 0.0001:
        return local.number("<0.0001")
    return local.number(f"{index:.2f}") if index >= 0.1 else format_number(index, 2)


def round_up(number: float, digits: int = 3) -> float:
    """For advice such as a reduction factor, which must still be enough after rounding."""
    step = 10.0 ** (math.floor(math.log10(number)) - digits + 1)
    return float(f"{math.ceil(number / step - 1e-10) * step:.{digits + 1}g}")


def round_down(number: float, digits: int = 3) -> float:
    step = 10.0 ** (math.floor(math.log10(number)) - digits + 1)
    return float(f"{math.floor(number / step + 1e-10) * step:.{digits + 1}g}")


def format_metres(metres: float) -> str:
    """Rounded up to the centimetre."""
    return local.number(f"{math.ceil(metres * 100 - 1e-9) / 100:g} m")

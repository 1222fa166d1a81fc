"""Between text as it is typed or shown in the current language, and as it is stored and parsed in all of them.

No text means one number in one language and another in the next: `1,250` is refused in English, and `1.250` where a
comma is the decimal mark. So a form that is sent after a change of language may be refused, but is never misread.
"""

import re

from languages import current, gettext, local
from limits.notation.numbers import quoted

_DIGITS = re.compile(r"\d+(?:[.,]\d+)*")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_WORD = re.compile(r"\bstatic(?=\s*(?:[;,]|$))|(?<=% )(?:current|power)$")
# Not in the catalogues, as the parsers must know each of them.
_WORDS = {
    "de": {"static": "statisch", "current": "Strom", "power": "Leistung"},
    "fr": {"static": "statique", "current": "courant", "power": "puissance"},
    "es": {"static": "estático", "current": "corriente", "power": "potencia"},
    "it": {"static": "statico", "current": "corrente", "power": "potenza"},
}


def as_stored(typed: str) -> str:
    """With decimal points. Raises ValueError for a point that may set thousands apart."""
    if not local.uses_comma():
        return typed
    for digits in _DIGITS.findall(typed):
        if _MAYBE_THOUSANDS.fullmatch(digits):
            cause = gettext("{text} could be {whole} or {fraction}. Write the one that you mean.")
            whole, fraction = digits.replace(".", ""), digits.replace(".", ",")
            raise ValueError(cause.format(text=quoted(digits), whole=whole, fraction=fraction))
    return _with_mark(typed, ".")


def as_typed(stored: str) -> str:
    """With the decimal mark of the current language, and its words for a static field and for the kind of a load."""
    if not local.uses_comma():
        return stored
    words = _WORDS.get(current(), {})
    return _WORD.sub(lambda found: words.get(found[0], found[0]), _with_mark(stored, ","))


def _with_mark(text: str, mark: str) -> str:
    """A number with several marks is left to the parser, as it can be read in only one way."""

    def marked(found: re.Match[str]) -> str:
        parts = re.split(r"[.,]", found[0])
        return mark.join(parts) if len(parts) == 2 else found[0]

    return _DIGITS.sub(marked, text)

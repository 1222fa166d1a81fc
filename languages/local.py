"""Numbers, dates and lists as each language writes them."""

from collections.abc import Iterable, Sequence
from datetime import date

from languages import ENGLISH, current, gettext, pgettext

# Thousands are set apart by a space, since a point could be read as a decimal mark.
NARROW_SPACE = "\u202f"
_WITH_COMMA = str.maketrans({".": ",", ",": NARROW_SPACE})


def uses_comma() -> bool:
    return current() != ENGLISH


def number(written: str) -> str:
    """A number as Python formats it, such as `1,250.5`, with the marks of the current language."""
    if "." not in written and "," not in written:
        return written
    return written.translate(_WITH_COMMA) if uses_comma() else written


def count(whole: int) -> str:
    return number(f"{whole:,}")


def day(when: date) -> str:
    months = (
        pgettext("in a date", "January"),
        pgettext("in a date", "February"),
        pgettext("in a date", "March"),
        pgettext("in a date", "April"),
        pgettext("in a date", "May"),
        pgettext("in a date", "June"),
        pgettext("in a date", "July"),
        pgettext("in a date", "August"),
        pgettext("in a date", "September"),
        pgettext("in a date", "October"),
        pgettext("in a date", "November"),
        pgettext("in a date", "December"),
    )
    return gettext("{day} {month} {year}").format(day=when.day, month=months[when.month - 1], year=when.year)


def all_of(items: Sequence[str]) -> str:
    return _series(items, gettext("{first} and {last}"))


def one_of(items: Sequence[str]) -> str:
    return _series(items, gettext("{first} or {last}"))


def _series(items: Sequence[str], ending: str) -> str:
    if len(items) < 2:
        return "".join(items)
    return ending.format(first=", ".join(items[:-1]), last=items[-1])


def colon() -> str:
    return _spaced(":")


def semicolon() -> str:
    return _spaced(";")


def _spaced(mark: str) -> str:
    return f"\u00a0{mark}" if current() == "fr" else mark


def labelled(label: object, text: object) -> str:
    return f"{label}{colon()} {text}"


def with_semicolons(items: Iterable[str]) -> str:
    return f"{semicolon()} ".join(items)


def within_sentence(title: str) -> str:
    """A title that begins with a capital, for the middle of a sentence. An abbreviation keeps it, and German."""
    keeps_capital = current() == "de" or title[1:2].isupper()
    return title if keeps_capital else title[:1].lower() + title[1:]

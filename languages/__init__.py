"""The language in which text is written just now, and its words. It needs no Django, and follows Django's if that runs.

with languages.speaking("de"):
    result = limits.evaluate(...)
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple, Protocol

from languages.standalone import FOLDER, Standalone

__all__ = [
    "ENGLISH",
    "FOLDER",
    "NAMES",
    "current",
    "follow",
    "gettext",
    "gettext_noop",
    "held",
    "in_every_language",
    "locale_of",
    "ngettext",
    "pgettext",
    "speaking",
]

ENGLISH = "en"
NAMES = {ENGLISH: "English", "de": "Deutsch", "fr": "Français", "es": "Español", "it": "Italiano"}


class Translator(Protocol):
    """The part of `django.utils.translation` that is used here."""

    def get_language(self) -> str | None: ...
    def override(self, language: str, /) -> AbstractContextManager[object]: ...
    def gettext(self, message: str, /) -> str: ...
    def pgettext(self, context: str, message: str, /) -> str: ...
    def ngettext(self, singular: str, plural: str, number: int, /) -> str: ...


class _Held(NamedTuple):
    language: str
    words: dict[str, str]


_translator: Translator = Standalone()
_held: ContextVar[_Held | None] = ContextVar("held", default=None)


def follow(translator: Translator) -> None:
    global _translator
    _translator = translator


def current() -> str:
    """A key of `NAMES`."""
    if kept := _held.get():
        return kept.language
    code = (_translator.get_language() or ENGLISH)[:2]
    return code if code in NAMES else ENGLISH


def speaking(language: str) -> AbstractContextManager[object]:
    if language not in NAMES:
        raise ValueError(f"“{language}” is not a known language. Use one of {', '.join(NAMES)}.")
    return _switched_to(locale_of(language))


@contextmanager
def _switched_to(locale: str) -> Iterator[None]:
    with _holding(None), _translator.override(locale):
        yield


@contextmanager
def held() -> Iterator[None]:
    """For work with many texts. Django is slow to answer, so it is asked for the language and each text once."""
    with _holding(_Held(current(), {})):
        yield


@contextmanager
def _holding(kept: _Held | None) -> Iterator[None]:
    token = _held.set(kept)
    try:
        yield
    finally:
        _held.reset(token)


def in_every_language(write: Callable[[], str]) -> list[str]:
    """For recognising a text that someone has copied from a page."""
    texts = []
    for language in NAMES:
        with speaking(language):
            texts.append(write())
    return list(dict.fromkeys(texts))


def locale_of(language: str) -> str:
    """English dates are written the British way."""
    return "en-gb" if language == ENGLISH else language


def gettext(message: str) -> str:
    if not (kept := _held.get()):
        return _translator.gettext(message)
    if message not in kept.words:
        kept.words[message] = _translator.gettext(message)
    return kept.words[message]


def pgettext(context: str, message: str) -> str:
    return _translator.pgettext(context, message)


def ngettext(singular: str, plural: str, number: int) -> str:
    return _translator.ngettext(singular, plural, number)


def gettext_noop(message: str) -> str:
    """Puts a constant in the catalogues. It is translated where it is used, with `gettext`."""
    return message

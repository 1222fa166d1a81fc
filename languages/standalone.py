"""The catalogues as the engine, the readers and `evaluate` read them where Django does not run."""

import gettext
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent / "locale"
DOMAIN = "django"

_language: ContextVar[str] = ContextVar("language", default="en-gb")


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    return gettext.translation(DOMAIN, FOLDER, [language], fallback=True)


class Standalone:
    def get_language(self) -> str:
        return _language.get()

    @contextmanager
    def override(self, language: str) -> Iterator[None]:
        token = _language.set(language)
        try:
            yield
        finally:
            _language.reset(token)

    def gettext(self, message: str) -> str:
        # The empty message would give the catalogue's header.
        return _catalogue(_language.get()).gettext(message) if message else ""

    def pgettext(self, context: str, message: str) -> str:
        return _catalogue(_language.get()).pgettext(context, message)

    def ngettext(self, singular: str, plural: str, number: int) -> str:
        return _catalogue(_language.get()).ngettext(singular, plural, number)

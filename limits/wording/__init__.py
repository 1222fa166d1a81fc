"""Words for the engine's codes. A rule deals in a code and plain values, and never writes a sentence."""

from string import Formatter
from typing import Any

from languages import gettext, ngettext
from limits.results import Caution, Finding, Note, Status
from limits.wording import assumptions, corrections, evidence, readings, waveforms, working
from limits.wording.formats import FORMATS

# One with a plural is its two forms, and the name of the value that decides between them.
SENTENCES: dict[str, str | tuple[str, str, str]] = {
    **assumptions.SENTENCES,
    **corrections.SENTENCES,
    **evidence.SENTENCES,
    **readings.SENTENCES,
    **waveforms.SENTENCES,
    **working.SENTENCES,
}


class _Wording(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return FORMATS[format_spec](value)


def in_words(code: str, **values: Any) -> str:
    """In the current language."""
    english = SENTENCES[code]
    sentence = gettext(english) if isinstance(english, str) else ngettext(english[0], english[1], values[english[2]])
    return _Wording().vformat(sentence, (), values) if values else sentence


def note(code: str, **values: Any) -> Note:
    return Note(code, in_words(code, **values), values)


def caution(code: str, **values: Any) -> Caution:
    return Caution(code, in_words(code, **values), values)


def finding(status: Status, code: str, **values: Any) -> Finding:
    text = in_words(code, **values)
    return Finding(status, text, values.get("check"), values.get("index"), values.get("source", ""), code, values)


def as_finding(status: Status, said: Note, *, check: str | None = None, source: str = "") -> Finding:
    return Finding(status, said.text, check, said.values.get("index"), source, said.code, said.values)

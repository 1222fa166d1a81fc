"""Bytes to text, whichever way the file was saved."""

import codecs
import re
import unicodedata

from assessments.importers.contract import HEADER_WITHIN, LARGEST_FILE, MOST_SAMPLES, RefusedError, check_samples

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1257"]
_NOT_TEXT = {b"%PDF": "a PDF", b"\x1f\x8b": "an archive", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture"}


def check_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise RefusedError(f"The file is larger than the limit of {LARGEST_FILE // 10**6} MB.")


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if the encoding had to be guessed."""
    check_size(len(data))
    for start, what in _NOT_TEXT.items():
        if data.startswith(start):
            raise RefusedError(f"The file is {what}, not text. Save the table as CSV and use that.")
    notes = []
    try:
        text = data.decode(_marked_encoding(data))
    except UnicodeDecodeError:
        if _marked_encoding(data) != "utf-8":
            raise RefusedError("The file is cut short or damaged: it is not whole UTF-16 or UTF-32 text.") from None
        data = data.removeprefix(codecs.BOM_UTF8)
        encoding = _code_page(data)
        text = data.decode(encoding, errors="replace")
        notes.append(f"The file is not Unicode and was read as Windows-{encoding[2:]}. Check any accented names.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if b"\xcc" in data or b"\x03" in data:  # combining accents, which would make two points of one name
        text = unicodedata.normalize("NFC", text)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if not text or text.isspace():
        raise RefusedError("The file is empty.")
    if len(text) > MOST_SAMPLES:
        check_samples(text.count("\n") - HEADER_WITHIN)
    return text, notes


def _marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) // 3 > 4 * start[1 - offset :: 2].count(0):
            return encoding
    return "utf-8"


def _code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    if not (foreign := re.search(rb"[\x80-\xaf\xb3\xb4\xb6-\xff]", data)):
        return _CODE_PAGES[0]  # only signs such as µ, ² and °, which the code pages share
    start = max(0, foreign.start() - 1000)
    sample = data[start : start + 100_000]
    # Whole words of high bytes are another alphabet, which the table's Latin headers would outvote.
    words = re.findall(rb"[\xb8\xc0-\xff]{4,}", sample)
    pages = ["cp1251", "cp1253"] if words else _CODE_PAGES
    matches = from_bytes(b" ".join(words) or sample, cp_isolation=pages)
    # A table holds too few words to tell similar code pages apart, so the commonest wins a tie.
    plausible = {name for match in matches if match.chaos <= matches[0].chaos for name in match.could_be_from_charset}
    return next((name for name in pages if name in plausible), pages[0])

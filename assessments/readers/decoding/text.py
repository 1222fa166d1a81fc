"""Bytes to text, whichever way the file was saved."""

import codecs
import re
import unicodedata

from assessments.readers.contract import HEADER_WITHIN, LARGEST_FILE, MOST_SAMPLES, RefusedError, check_samples
from languages import gettext, gettext_noop

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1257"]
_NOT_TEXT = {
    rb"%PDF": gettext_noop("The file is a PDF, not a table of text."),
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ": gettext_noop("The file is an archive, not a table of text."),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP": gettext_noop(
        "The file is a picture, not a table of text."
    ),
    rb"RIFF....WAVE|RF64|fLaC|OggS|ID3[\0-\4]": gettext_noop("The file is a sound recording, not a table of text."),
    rb"MATLAB \d.{0,9}MAT-file": gettext_noop("The file is a MATLAB file, not a table of text."),
    rb"\x89HDF": gettext_noop("The file is an HDF5 file, not a table of text."),
    rb"TDSm": gettext_noop("The file is a LabVIEW TDMS file, not a table of text."),
    rb"\x93NUMPY": gettext_noop("The file is a NumPy file, not a table of text."),
    rb"SQLite format": gettext_noop("The file is a database, not a table of text."),
    rb"\{\\rtf": gettext_noop("The file is a word processor's document, not a table of text."),
}
_MARKUP = {
    r"<(\?xml|!doctype|html|table)\b": gettext_noop("The file is XML or a web page, not a table of text."),
    r'[\[{]\s*[{"\[][^\n]*("\s*:|\n)|\{\s*\n': gettext_noop("The file is JSON, not a table of text."),
}


def check_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise RefusedError(
            gettext("The file is larger than the limit of {limit} MB.").format(limit=LARGEST_FILE // 10**6)
        )


def decode(data: bytes, *, is_list: bool = False) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if the encoding had to be guessed."""
    check_size(len(data))
    if is_list:
        advice = gettext("Export the values as CSV and use that.")
    else:
        advice = gettext("Export the values as CSV, with the instrument's own program, and use that.")
    for start, cause in _NOT_TEXT.items():
        if re.match(start, data[:40], re.DOTALL):
            raise RefusedError(f"{gettext(cause)} {advice}")
    if _marked_encoding(data) == "utf-8" and _is_binary(data[:20_000]):
        cause = gettext("The file is binary, not a table of text.")
        raise RefusedError(f"{cause} {advice}")
    notes: list[str] = []
    try:
        text = data.decode(_marked_encoding(data))
    except UnicodeDecodeError:
        if _marked_encoding(data) != "utf-8":
            raise RefusedError(
                gettext("The file is cut short or damaged: it is not whole UTF-16 or UTF-32 text.")
            ) from None
        text, notes = _legacy(data.removeprefix(codecs.BOM_UTF8))
    if b"\xef\xbb\xbf" in data[1:1_000_000] or data.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = text.replace("\ufeff", "")  # where files were joined
    if re.search(rb"\xc3[\x82\x83]\xc2", data[:1_000_000]):  # UTF-8 that was once opened as Windows-1252
        text = re.sub("[ÂÃ][\xa0-\xbf]", lambda pair: pair[0].encode("latin-1").decode(), text)
        notes.append(gettext("Accents that an earlier program had garbled were put right. Check any accented names."))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if b"\xcc" in data or b"\x03" in data:  # combining accents, which would make two points of one name
        text = unicodedata.normalize("NFC", text)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if not text or text.isspace():
        raise RefusedError(gettext("The file is empty."))
    for opening, cause in _MARKUP.items():
        if re.match(rf"(?i)\s*(?:{opening})", text[:2000]):
            advice = gettext("Save the table as CSV and use that.")
            raise RefusedError(f"{gettext(cause)} {advice}")
    if len(text) > MOST_SAMPLES:
        check_samples(text.count("\n") - HEADER_WITHIN)
    return text, notes


def _is_binary(start: bytes) -> bool:
    """Some meters write NULs for blanks, and a serial capture has a little noise."""
    start = start.rstrip(b"\0") if len(start) < 20_000 and start.strip(b"\0") else start
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]", start))
    return controls > max(2, len(start) / 30) or (start.count(0) > len(start) / 2 and start.count(b"\n") < 3)


def _legacy(data: bytes) -> tuple[str, list[str]]:
    """A Windows code page. Where a program has added rows to a UTF-8 file, each row keeps its own encoding."""
    rows = (
        data.splitlines(keepends=True) if re.search(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}", data) else []
    )
    unicode = {number: text for number, row in enumerate(rows) if not row.isascii() and (text := _as_utf8(row))}
    if not unicode:
        encoding = _code_page(data)
        note = gettext("The file is not Unicode and was read as Windows-{code_page}. Check any accented names.").format(
            code_page=encoding[2:]
        )
        return data.decode(encoding, errors="replace"), [note]
    encoding = _code_page(b"".join(row for number, row in enumerate(rows) if number not in unicode))
    # Of code pages that fit a few letters equally, the right one spells them as the Unicode rows do.
    letters = set("".join(unicode.values()))
    other = b"".join(row for number, row in enumerate(rows) if number not in unicode and not row.isascii())[:100_000]
    encoding = max(
        [encoding, *_CODE_PAGES, "cp850", "mac_roman"],
        key=lambda page: len(letters & set(other.decode(page, errors="replace"))),
    )
    text = "".join(unicode.get(number) or row.decode(encoding, errors="replace") for number, row in enumerate(rows))
    return text, [
        gettext("The file mixes two encodings, UTF-8 and {encoding}. Check any accented names.").format(
            encoding=encoding
        )
    ]


def _as_utf8(row: bytes) -> str:
    """Nothing, unless most of its accents are UTF-8. A few typed in another program are then Windows-1252."""
    text = row.decode(errors="surrogateescape")
    strays = re.findall(r"[\udc80-\udcff]", text)
    if strays and len(re.findall(r"[\xa0-\u017f]", text)) <= len(strays):
        return ""
    return re.sub(r"[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)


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

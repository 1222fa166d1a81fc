"""A document as tagged PDF/A-3b, or as a Word file. The libraries are imported only when one is made."""

import io
from functools import cache
from typing import Any

from reports.assets import stylesheet_and_fonts
from reports.documents import Document
from reports.glyphs import spelt_out
from reports.markup import page_label, parsed


def render_pdf(document: Document) -> bytes:
    from weasyprint import CSS, Attachment

    _end_streams_plainly()
    page = parsed(spelt_out(document.html))
    stylesheet, fonts = stylesheet_and_fonts()
    attachments = [
        Attachment(file_obj=io.BytesIO(content), name=name, description=description, relationship="Data")
        for name, content, description in document.attachments
    ]
    pdf: bytes = page.write_pdf(
        stylesheets=[stylesheet, CSS(string=_page_numbers())],
        font_config=fonts,
        attachments=attachments,
        pdf_variant="pdf/a-3b",
        pdf_tags=True,
        finisher=_finish,
    )
    return pdf


def _page_numbers() -> str:
    counters = {"%(page)s": "counter(page)", "%(pages)s": "counter(pages)"}
    content = " ".join(counters.get(part) or _css_string(part) for part in page_label())
    return f"@page {{ @bottom-right {{ content: {content} }} }}"


def _css_string(text: str) -> str:
    escaped = "".join(f"\\{ord(character):06x}" for character in text)
    return f'"{escaped}"'


def render_word(document: Document) -> bytes:
    from reports.word.converter import convert

    return convert(document.html)


@cache
def _end_streams_plainly() -> None:
    """pydyf puts a line feed after a stream. One stream in 256 ends in a carriage return, and a validator then takes
    the two for one line end, and the stream for too short. The last streams are made after any hook, hence the patch.
    """
    import pydyf

    usual = pydyf.Stream.data.fget
    pydyf.Stream.data = property(lambda stream: usual(stream).removesuffix(b"\nendstream") + b"\r\nendstream")


def _finish(_document: Any, pdf: Any) -> None:
    """Done here and not in the stylesheet, which does not reach the pictures inside a drawing."""
    for part in pdf.objects:
        stream = getattr(part, "extra", {})
        if "Interpolate" in stream:
            stream["Interpolate"] = "false"  # PDF/A forbids smoothing
        elif stream.get("Type") == "/Metadata":
            part.compress = False  # some validators hold every part of PDF/A to this rule of its first
        elif isinstance(part, dict) and part.get("S") == "/Figure" and "Alt" not in part:
            part["S"] = "/NonStruct"  # an icon beside its word, which a screen reader is to pass over
            del part["A"]

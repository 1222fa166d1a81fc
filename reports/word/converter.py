"""The whole file: the body, the header and footer of each page, and the file's properties."""

import io
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from reports.markup import page_label, parsed
from reports.word.flow import File, Flow
from reports.word.looks import Node, styled
from reports.word.styles import MARGIN, PAPERS, blank_document

LONGEST_PROPERTY = 255
# Word checks the spelling only of a language that has a country.
PROOFING = {"en": "en-GB", "de": "de-DE", "fr": "fr-FR", "es": "es-ES", "it": "it-IT"}


def convert(html: str) -> bytes:
    root = styled(parsed(html).etree_element)
    paper = "letter" if root.has_class("letter") else "a4"
    language = PROOFING[root.element.get("lang", "en")]
    file = File(*blank_document(paper, language))
    file.document.core_properties.language = language
    room = PAPERS[paper][0] - 2 * MARGIN
    body = root.find("body")
    assert body
    Flow(file, file.document, room, "Normal").write_content(body)
    _write_margins(file, body, room)
    file.drawings.draw()
    _describe(file.document.core_properties, root)
    saved = io.BytesIO()
    file.document.save(saved)
    return saved.getvalue()


def _write_margins(file: File, body: Node, room: float) -> None:
    left, right, foot = (body.find("div", f"running-{name}") for name in ("left", "right", "foot"))
    if not (left and right and foot):
        return
    section = file.document.sections[0]
    header = Flow(file, section.header, room, "Header")
    header.write_content(left)
    header.write_tab(room, left)
    header.write_content(right)
    footer = Flow(file, section.footer, room, "Footer")
    footer.write_content(foot)
    footer.write_tab(room, foot)
    fields = {"%(page)s": "PAGE", "%(pages)s": "NUMPAGES"}
    for part in page_label():
        if part in fields:
            footer.write_field(fields[part], left)
        else:
            footer.write_text(part, left)


def _describe(properties: Any, root: Node) -> None:
    author = root.element.find("head/meta[@name='author']")
    properties.title = root.element.findtext("head/title", "")[:LONGEST_PROPERTY]
    properties.author = "" if author is None else author.get("content", "")[:LONGEST_PROPERTY]
    properties.comments = _("Editable copy")
    properties.created = properties.modified = timezone.now()

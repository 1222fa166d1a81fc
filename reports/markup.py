"""A document's HTML as a tree, with the structure that a screen reader and Word need."""

import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from django.utils.translation import gettext as _

from reports.assets import fetcher

SVG = "{http://www.w3.org/2000/svg}svg"
MOST_UNBROKEN_LINES = 30  # a longer row may break between pages; Word would cut it off
# They come in with pasted text. Nobody can see them, no font draws them, and XML forbids most.
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")


def without_controls(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def page_label() -> list[str]:
    """The words at the foot of a page, with each placeholder as a part of its own."""
    return re.split(r"(%\(pages?\)s)", _("Page %(page)s of %(pages)s"))


def parsed(html: str) -> Any:
    """WeasyPrint's `HTML`, whose `etree_element` is the tree."""
    from weasyprint import HTML

    page = HTML(string=without_controls(html), url_fetcher=fetcher())
    root = page.etree_element
    for facts in root.findall(".//dl"):
        _make_table(facts)
    for heading in root.findall(".//tbody/tr/th"):
        heading.set("scope", "row")
    for part in [*root.iter("tbody"), *root.iter("tr")]:
        if _lines_in(part) > MOST_UNBROKEN_LINES:
            part.set("class", f"{part.get('class', '')} long")
    for cell in root.iter("td"):
        _trim(cell)
    for drawing in root.findall(f".//{SVG}[@aria-label]"):
        _give_title(drawing)
    return page


def _make_table(facts: Element) -> None:
    """Pages share these lists with documents. On paper they are tables, and so they are read out as tables."""
    rows = Element("tbody")
    for part in facts:
        if part.tag == "div":
            rows.append(part)
        elif part.tag == "dt":
            SubElement(rows, "div").append(part)
        elif part.tag == "dd":
            rows[-1].append(part)
    facts.tag, facts[:] = "table", [rows]
    for row in rows:
        row.tag = "tr"
        for cell in row:
            cell.tag = "th" if cell.tag == "dt" else "td"


def _lines_in(part: Element) -> float:
    """Roughly."""
    letters = sum(len(text.strip()) for text in part.itertext())
    return letters / 70 + sum(inner.tag in ("br", "div", "p", "tr") for inner in part.iter())


def _trim(cell: Element) -> None:
    """If only the space after the last word does not fit, WeasyPrint breaks the line after the first word."""
    if len(cell):
        cell[-1].tail = (cell[-1].tail or "").rstrip(" \n")
    else:
        cell.text = (cell.text or "").rstrip(" \n")


def _give_title(drawing: Element) -> None:
    """WeasyPrint takes a drawing's description from there."""
    title = Element(SVG.removesuffix("svg") + "title")
    title.text = drawing.get("aria-label")
    drawing.insert(0, title)

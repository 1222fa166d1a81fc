"""Finds the words of a page or document that are neither in the pseudo-language nor anything that a user typed."""

import ast
import re
import tomllib
from html.parser import HTMLParser
from pathlib import Path

import languages
from limits.notation.units import QUANTITIES

ROOT = Path(__file__).parents[2]
DEMO = ROOT / "operations" / "demo"
SHOWN_ATTRIBUTES = {"title", "alt", "placeholder", "aria-label", "label", "data-label"}
NUMBER_ATTRIBUTES = {"x", "y", "x1", "x2", "y1", "y2", "cx", "cy", "r", "width", "height", "font-size", "stroke-width"}
NOT_FOR_READING = {"script", "style", "code", "pre"}
# The same in every language.
NAMES = ["EMF Ledger", *languages.NAMES.values()]
SYMBOLS = {
    *(word for quantity in QUANTITIES.values() for unit in quantity.units for word in re.findall("[A-Za-z]+", unit)),
    *("kHz", "MHz", "GHz", "min", "SAR", "SHA", "UTC", "PDF", "CSV", "Excel", "Word", "API", "SQLite", "sqrt"),
}
CODES = re.compile(
    r"\b[0-9a-f]{8,64}\b(-[0-9a-f-]{27})?|\S+@\S+|https?://\S+|\S+\.(txt|csv|xlsx|png|pdf)\b|\{\w+\}|__\w+__"
)


def _texts(value):
    if isinstance(value, str):
        yield from re.split(r"\s*[|=]\s*", value)
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _texts(inner)


def _typed_in_the_demo():
    found = list(_texts(tomllib.loads((DEMO / "works.toml").read_text())))
    for path in DEMO.glob("*.py"):
        found += [node.value for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Constant)]
    # What begins in lower case is a code, which no page may show.
    return [text for text in found if isinstance(text, str) and re.match(r"[A-Z0-9].*[A-Za-z0-9]", text)]


def _cited_guidance():
    """A publication keeps its title."""
    guidance = tomllib.loads((ROOT / "assessments/equipment/sectors/guidance.toml").read_text())
    return [CODES.sub("", each["reference"]).strip() for each in guidance.values()]


_OWN = sorted({*_typed_in_the_demo(), *_cited_guidance(), *NAMES}, key=len, reverse=True)
_OWN_TEXT = re.compile(rf"(?<![A-Za-z])({'|'.join(map(re.escape, _OWN))})(?![A-Za-z])")


def _without_what_was_cut_short(text):
    for end in [found.start() for found in re.finditer("…", text)][::-1]:
        starts = (start for start in range(end - 3) if any(own.startswith(text[start:end]) for own in _OWN))
        text = text[: next(starts, end)] + text[end:]
    return text


def unmarked_words(text):
    as_typed = re.sub(r"(?<=\d),(?=\d)", ".", " ".join(text.split()))
    rest = _OWN_TEXT.sub(" ", _without_what_was_cut_short(CODES.sub(" ", as_typed)))
    return [word for word in re.findall("[A-Za-z]{3,}", rest) if word not in SYMBOLS]


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.faults, self.skipping = set(), ""

    def handle_starttag(self, tag, attributes):
        if tag in NOT_FOR_READING:
            self.skipping = tag
        for name, value in attributes:
            if name in SHOWN_ATTRIBUTES:
                self.handle_data(value or "")
            elif (name in NUMBER_ATTRIBUTES or name == "style") and re.search(r"\d,\d", value):
                self.faults.add(f"a decimal comma in <{tag} {name}>")

    def handle_endtag(self, tag):
        if tag == self.skipping:
            self.skipping = ""

    def handle_data(self, text):
        if not self.skipping and (words := unmarked_words(text)):
            self.faults.add(" ".join(words))


def faults_in(html):
    reader = _Reader()
    reader.feed(html)
    return reader.faults

"""What makes a translation unfit: it is missing, or it would not take the values of its original."""

import re
from collections import Counter

_PERCENT = re.compile(r"%(?:\(\w+\))?[-+0#]*\d*(?:\.\d+)?[sdrfg%]")
_BRACES = re.compile(r"\{[^{}\s]*\}")
_TAGS = re.compile(r"</?[a-z][^<>]*>")
_FLAGS = re.compile(r"(?<=\s)\(--[^)]*\)")  # the readers find by these which option settles a refusal


def placeholders(text: str) -> Counter[str]:
    return Counter([*_PERCENT.findall(text), *_BRACES.findall(text), *_TAGS.findall(text), *_FLAGS.findall(text)])


def fault_of(original: str, translation: str) -> str:
    """Empty if there is none."""
    if not translation.strip():
        return "is not translated"
    wanted, given = placeholders(original), placeholders(translation)
    if wanted != given:
        lacking, extra = " ".join(wanted - given), " ".join(given - wanted)
        return f"differs in its placeholders (lacks: {lacking or 'none'}; adds: {extra or 'none'})"
    if _unnamed(original) != _unnamed(translation):
        return "has its unnamed placeholders in another order"
    for sign in "%{}<>":
        if sign in _bare(translation) and sign not in _bare(original):
            return f"has a stray {sign}"
    if '"' in _bare(translation) and '"' not in _bare(original):
        return "has a straight quotation mark, which would end an HTML attribute"
    return ""


def _unnamed(text: str) -> list[str]:
    return [found for found in _PERCENT.findall(text) if "(" not in found and found != "%%"]


def _bare(text: str) -> str:
    return _TAGS.sub("", _BRACES.sub("", _PERCENT.sub("", text)))

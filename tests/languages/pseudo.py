"""A made-up language, in which each marked text has Cyrillic letters. What is left in Latin ones was not marked.

It stands in for German, whose decimal comma also shows a number that was localised where a machine reads it.
"""

import re
import string

from django.utils.translation import trans_real

from scripts.translating.messages import messages

LANGUAGE = "de"
_LETTERS = str.maketrans(
    string.ascii_letters + "äöüßÄÖÜ",
    "".join(chr(first + place) for first in (0x430, 0x410) for place in range(26)) + "ъыьэЪЫЬ",
)
_KEPT = re.compile(r"(%(?:\(\w+\))?[-+0#]*\d*(?:\.\d+)?[sdrfg%]|\{[^{}\s]*\}|</?[a-z][^<>]*>|&\w+;)")


def disguised(text):
    return "".join(part if place % 2 else part.translate(_LETTERS) for place, part in enumerate(_KEPT.split(text)))


def install():
    """For a process of its own, as it cannot be undone."""
    catalogue = trans_real.translation(LANGUAGE)._catalog
    for key, text in list(catalogue.items()):  # Django's own messages
        if key:
            catalogue[key] = disguised(text)
    for message in messages():
        key = f"{message.context}\x04{message.text}" if message.context else message.text
        if message.plural:
            catalogue[key, 0], catalogue[key, 1] = disguised(message.text), disguised(message.plural)
        else:
            catalogue[key] = disguised(message.text)

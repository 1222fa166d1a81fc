"""Every code that the engine uses has its words, and no words are left without a use."""

import re
from string import Formatter

from limits.wording import SENTENCES
from limits.wording.formats import FORMATS
from tests.limits.support import ROOT

SOURCE = "\n".join(path.read_text() for path in (ROOT / "limits").rglob("*.py") if path.parent.name != "wording")


def test_each_code_has_a_sentence():
    used = re.findall(r'\b(?:note|caution|in_words|finding)\(\s*(?:[\w.]+,\s*)?"(\w+)"', SOURCE)
    assert len(used) > 50
    assert set(used) <= SENTENCES.keys()


def test_each_sentence_is_used_and_its_formats_exist():
    for code, forms in SENTENCES.items():
        sentence = forms if isinstance(forms, str) else " ".join(forms[:2])
        assert f'"{code.removesuffix("_is_lower_bound")}"' in SOURCE
        assert {spec for _text, name, spec, _conversion in Formatter().parse(sentence) if name} <= FORMATS.keys()

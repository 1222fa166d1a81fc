"""Word order, gender and case differ by language, so a translator must be given whole sentences."""

import re
from pathlib import Path

import pytest
from django.apps import apps
from django.template import Context, Template
from django.template.loader import render_to_string
from django.urls import get_resolver
from django.utils import translation

from assessments.records.wording import WORDINGS

TEMPLATES = Path(__file__).parent.parent / "templates"
# Each stands by itself, in a table's cell or on a line.
LABELS = {"above", "ask", "not stated", "nothing", "peak", "rms", "Subject: Electromagnetic fields of your equipment"}
EXAMPLE_FILE = re.compile(r"<pre\b[^>]*>[^<]*,[^<]*</pre>")  # its cells stand between commas

TRANSLATED = re.compile(
    r"""\{% translate (?P<quote>["'])(?P<tag>.*?)(?P=quote).*?%\}"""
    r"|\{% blocktranslate.*?%\}(?P<block>.*?)\{% endblocktranslate %\}",
    re.DOTALL,
)
ARGUMENT = re.compile(r"""\b_\(["'](.*?)["']\)""")
MORE_WORDS = re.compile(
    r"(\s|,|<(a|strong|em)\b[^>]*>|</(strong|em)>|\{% (if|endif|with|endwith)\b[^%]*%\})*"
    r"(\{\{|\{% (translate|blocktranslate|include)\b)"
)


def fragments(source):
    source = EXAMPLE_FILE.sub("", source)
    found = [text for text in ARGUMENT.findall(source) if not text[0].isupper()]
    for match in TRANSLATED.finditer(source):
        text = " ".join((match["tag"] or match["block"]).split())
        # A phrase in lower case that holds its own value, like "index 0.5", is whole.
        continues = text[0].islower() and "{{" not in text
        is_open = not text.endswith((".", "?", "!", ":", ")", ",")) and "{{" not in text
        if continues or (is_open and MORE_WORDS.match(source, match.end())):
            found.append(text)
    return [text for text in found if text not in LABELS]


def test_no_template_joins_translated_pieces():
    files = [path for path in TEMPLATES.rglob("*") if path.is_file()]
    assert len(files) > 100
    found = {(path.relative_to(TEMPLATES).as_posix(), text) for path in files for text in fragments(path.read_text())}
    assert found == set()


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ('{% translate "Guards against" %} {{ effect }}.', ["Guards against"]),
        ('{% translate "Index" %} <strong>{{ index }}</strong>', ["Index"]),
        ('{% translate "Keep away from" %} {% include "names.html" %}', ["Keep away from"]),
        ('<a>{% translate "Type" %}</a> {% translate "or" %} <a>{% translate "upload" %}</a>', ["or", "upload"]),
        ("{{ names }} {% blocktranslate %}and others.{% endblocktranslate %}", ["and others."]),
        ('{{ contact|default:_("your supervisor") }}', ["your supervisor"]),
        ('{% translate "Reason:" %} {{ reason }}', []),
        ('{% translate "It is saved." %} {% translate "Go on." %}', []),
        ("{% blocktranslate %}Made on {{ day }}{% endblocktranslate %}", []),
    ],
)
def test_fragments_are_told_from_labels_and_sentences(source, expected):
    assert fragments(source) == expected


def test_each_record_with_a_form_has_its_own_phrases():
    routes = get_resolver().reverse_dict
    names = {model._meta.model_name for model in apps.get_app_config("assessments").get_models()}
    assert set(WORDINGS) == {name for name in names if f"{name}-edit" in routes}


@pytest.mark.parametrize(("language", "shown"), [("en", "&lt;b&gt;limit"), ("de", "&lt;b&gt;Limit")])
def test_a_value_after_a_label_keeps_its_capital_in_german(language, shown):
    with translation.override(language):
        assert Template("{{ name|uncapitalised }}").render(Context({"name": "<b>Limit"})) == shown


@pytest.mark.parametrize(
    ("names", "sentence"),
    [
        (["<b>", "Saw"], "Keep away from &lt;b&gt;; Saw."),
        (["<b>", "x" * 230], "Keep away from &lt;b&gt; and 1 more place; ask for the list."),
        (["<b>", "x" * 230, "Saw"], "Keep away from &lt;b&gt; and 2 more places; ask for the list."),
    ],
)
def test_names_in_a_sentence_stay_text(names, sentence):
    assert render_to_string("documents/names.html", {"names": names, "keep_away": True}).strip() == sentence

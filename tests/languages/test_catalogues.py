"""`scripts/test` checks the real catalogues. These show that the check finds what it should."""

from datetime import date

import polib
import pytest

import languages
from languages import local
from scripts.translating import catalogues
from scripts.translating.faults import fault_of
from scripts.translating.messages import Message, in_code, in_template

pytestmark = pytest.mark.sqlite_only


@pytest.mark.parametrize(
    ("original", "translation", "fault"),
    [
        ("At %(point)s", " ", "is not translated"),
        ("At %(point)s", "An %(punkt)s", "lacks: %(point)s; adds: %(punkt)s"),
        ("{index:number} times", "{index} mal", "lacks: {index:number}"),
        ("%s of %d", "%d von %s", "another order"),
        ("100%% of %s", "100 % von %s", "lacks: %%"),
        ('<a href="%(link)s">Help</a>', "Hilfe %(link)s", "differs in its placeholders"),
        ("Above {limit}", "Über {limit} }", "a stray }"),
        ("Save", '"Speichern"', "quotation mark"),
    ],
)
def test_an_unfit_translation(original, translation, fault):
    assert fault in fault_of(original, translation)


def test_named_placeholders_may_change_places():
    assert fault_of("%(value)s at %(point)s", "An „%(point)s“: %(value)s") == ""


def test_what_is_missing_fuzzy_half_done_or_left_over():
    catalogue = polib.pofile(
        '#, fuzzy\nmsgid "Sign"\nmsgstr "Schild"\n\nmsgid "Old"\nmsgstr "Alt"\n\nmsgid "Save"\nmsgstr "Speichern"\n\n'
        'msgid "%d point"\nmsgid_plural "%d points"\nmsgstr[0] "%d Punkt"\nmsgstr[1] ""\n'
    )
    marked = [Message("Sign"), Message("New"), Message("Save"), Message("%d point", "%d points")]
    assert list(catalogues.faults(catalogue, dict.fromkeys(marked, ()))) == [
        "“Sign” is marked as fuzzy",
        "“New” is not in the catalogue",
        "“%d point” is not translated",
        "“Old” is no longer used",
    ]


def test_marked_text_is_found_in_code_and_templates():
    code = 'gettext("One"); pgettext("verb", "Sign"); ngettext("a day", "%d days", n); gettext(name)'
    assert list(in_code(code)) == [Message("One"), Message("Sign", context="verb"), Message("a day", "%d days")]
    template = '{% translate "100%" %}{% blocktranslate %}At {{ point }}{% endblocktranslate %}{{ a|default:_("No") }}'
    assert list(in_template(template)) == [Message("100%%"), Message("At %(point)s"), Message("No")]


@pytest.mark.parametrize(
    ("language", "number", "day", "series"),
    [
        ("en", "1,250.5", "3 March 2026", "A, B and C"),
        ("de", "1\u202f250,5", "3. März 2026", "A, B und C"),
        ("fr", "1\u202f250,5", "3 mars 2026", "A, B et C"),
        ("es", "1\u202f250,5", "3 de marzo de 2026", "A, B y C"),
        ("it", "1\u202f250,5", "3 marzo 2026", "A, B e C"),
    ],
)
def test_numbers_dates_and_lists(language, number, day, series):
    with languages.speaking(language):
        assert (local.number("1,250.5"), local.day(date(2026, 3, 3)), local.all_of("ABC")) == (number, day, series)

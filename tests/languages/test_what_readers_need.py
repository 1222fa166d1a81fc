import pytest
from django.template import Context, Template

import languages
import limits
from assessments.readers.contract import Fault
from limits.duties import law_of

pytestmark = pytest.mark.sqlite_only


@pytest.mark.parametrize(("language", "shown"), [("de", "A: &lt;b&gt;; C"), ("fr", "A\u00a0: &lt;b&gt;\u00a0; C")])
def test_french_has_a_space_before_colons_and_semicolons(language, shown):
    with languages.speaking(language):
        assert Template("A{% colon %} {{ names|with_semicolons }}").render(Context({"names": ["<b>", "C"]})) == shown


@pytest.mark.parametrize("sentence", ["Saw: keep away.", "Saw\u00a0: keep away."])
def test_a_sources_name_is_not_repeated_under_it(sentence):
    assert Template("{{ text|without_name:'Saw' }}").render(Context({"text": sentence})) == "Keep away."


def test_a_refusal_names_a_column_by_its_label_outside_english():
    assert str(Fault("?", 3, "unit")) == "Row 3, column unit: ?"
    with languages.speaking("de"):
        assert "Einheit" in str(Fault("?", 3, "unit"))


def test_the_working_shows_a_reading_that_is_compared_by_its_peak():
    welder = limits.Reading(point="Press", quantity="B", value=7.5e-3, frequency=50)
    check = limits.evaluate([welder], "de-emfv").points[0].checks[0]
    assert "read as 7.5 mT" in check.contributions[0].working


def test_austria_has_its_own_terms():
    with languages.speaking("de"):
        titles = {duty.id: duty.title for duty in law_of("at-vemf").duties}
    assert (titles["risk_assessment"], titles["action_plan"]) == ("Arbeitsplatzevaluierung", "Maßnahmenprogramm")

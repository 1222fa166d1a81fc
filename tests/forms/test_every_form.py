"""What must hold for every form, also for those that are yet to be written."""

import re
from pathlib import Path

import pytest
from django import forms
from django.urls import get_resolver

from assessments.models import Instrument, Reading, Source
from limits.explorer.fields import FrequencyField, HertzField, NumberField
from tests.cast import reading

ROOT = Path(__file__).parents[2]
PACKAGES = ("accounts", "assessments", "common", "config", "jobs", "limits", "operations", "reports")


def descendants(form_class):
    for child in form_class.__subclasses__():
        yield child
        yield from descendants(child)


@pytest.fixture(scope="module")
def fields():
    assert get_resolver().url_patterns  # loading the routes imports every form
    own = [form for form in descendants(forms.BaseForm) if form.__module__.split(".")[0] in PACKAGES]
    return {f"{form.__name__}.{name}": field for form in own for name, field in form.base_fields.items()}


def test_no_form_has_a_number_box_which_would_drop_a_comma(fields):
    assert isinstance(fields["MarkerForm.x"], NumberField)
    assert not [name for name, field in fields.items() if isinstance(field.widget, forms.NumberInput)]
    fractional = {name for name, field in fields.items() if isinstance(field, forms.FloatField | forms.DecimalField)}
    assert not [name for name in fractional if not isinstance(fields[name], NumberField)]


def test_no_number_box_is_made_at_run_time_or_written_by_hand():
    box = re.compile(r"""forms\.(FloatField|DecimalField|NumberInput)\(|type\s*=\s*["']?number""")
    files = [file for folder in (*PACKAGES, "templates", "static/js") for file in (ROOT / folder).rglob("*.*")]
    assert not [file for file in files if file.suffix in (".py", ".html", ".js") and box.search(file.read_text())]


def test_every_frequency_field_asks_for_its_unit(fields):
    names = [name for name in fields if name.endswith((".frequency", ".frequency_max"))]
    assert "ReadingForm.frequency" in names
    assert [name for name in names if not isinstance(fields[name], FrequencyField)] == ["ExplorerQuery.frequency"]
    assert type(fields["ExplorerQuery.frequency"]) is HertzField  # the API's, which takes plain hertz


def test_a_distance_with_a_decimal_comma_is_saved_as_meant(cast):
    source = {"workplace": cast.admin.make("workplaces", name="Hall"), "name": "Welder", "screening": "unscreened"}
    refused = cast.admin.browser.post("/sources/new/", source | {"distance_workers_m": "1,250"})
    assert "could be 1250 or 1.25" in refused.text
    cast.admin.browser.post("/sources/new/", source | {"distance_workers_m": "0,150"})
    assert Source.objects.get().distance_workers_m == 0.15


def test_the_explorer_needs_a_unit_and_its_route_does_not(cast):
    assert "needs its unit" in cast.viewer.page("/limits/?frequency=900")
    assert cast.viewer.get("limits/?frequency=900")["frequency"] == 900


def shown(browser, path):
    form = browser.get(path).context["form"]
    return {field.name: field.value() for field in form if field.value() not in (None, False)}


def test_an_instrument_in_plain_hertz_can_be_saved_again_but_not_typed(cast):
    pk = cast.admin.make("instruments", name="Probe", quantity="E", frequency="5", frequency_max="4e11")
    path, browser = f"/instruments/{pk}/edit/", cast.admin.browser
    assert "needs its unit" in browser.post(path, shown(browser, path) | {"frequency_max": "400"}).text
    assert browser.post(path, shown(browser, path)).status_code == 302
    assert Instrument.objects.get().band == (5, 4e11)


def test_a_reading_in_plain_hertz_can_be_corrected_once(cast):
    cast.admin.shop(reading(frequency=900, frequency_max=1250))
    path, browser = f"/measurements/reading/{Reading.objects.get().pk}/correct/", cast.admin.browser
    typed = shown(browser, path)
    assert "needs its unit" in browser.post(path, typed | {"frequency": "900"}).text
    assert browser.post(path, typed).status_code == 302
    assert "corrected or archived already" in browser.post(path, typed).text
    assert list(Reading.objects.values_list("frequency", "frequency_max")) == [(900, 1250)] * 2

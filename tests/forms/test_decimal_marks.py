"""Numbers typed on pages whose language has a decimal comma. A misread one could give a false "compliant"."""

import re
from html import unescape

import pytest
from django.core.exceptions import ValidationError

from assessments.models import Calibration, Distance, Instrument, Reading, Source
from assessments.surveys.pasting import read_block
from languages import speaking
from tests.cast import day, reading
from tests.surveys.test_typing_readings import grid

pytestmark = pytest.mark.sqlite_only


def in_language(member, language):
    member.browser.post("/language/", {"language": language})
    return member.browser


def filled_in(browser, path):
    """The text boxes of a page, as a browser would send them."""
    page = browser.get(path).text
    boxes = re.findall(r'<input type="(?:text|hidden|date)" name="([^"]+)" value="([^"]*)"', page)
    areas = re.findall(r'<textarea name="([^"]+)"[^>]*>\n?([^<]*)', page)
    lists = re.findall(r'<select name="([^"]+)"(?:(?!</select>).)*?value="([^"]*)" selected', page, re.DOTALL)
    return {name: unescape(text) for name, text in (*boxes, *areas, *lists)}


def test_a_reading_is_typed_shown_and_corrected_with_commas(cast):
    workplace, browser = cast.admin.make("workplaces", name="Hall"), in_language(cast.admin, "de")
    cells = {"duty": "0,125", "uncertainty": "1,125 dB", "height": "1,125 m", "load": "12,125% Strom"}
    row = reading(value="1,250", unit="mT", frequency="1,125 kHz", **cells)
    for name in ("value", "frequency", "uncertainty", "height", "load"):
        unclear = row[name].replace(",", ".")
        page = browser.post("/surveys/new/", grid(row | {name: unclear}, workplace=workplace)).text
        assert f'value="{unclear}"' in page
    assert not Reading.objects.exists()

    browser.post("/surveys/new/", grid(row, workplace=workplace))
    columns = ("value", "value_si", "frequency", "duty", "uncertainty", "height", "load")
    stored = ("1.250", 0.00125, 1125, 0.125, "1.125 dB", 1.125, "12.125% current")
    assert Reading.objects.values_list(*columns).get() == stored
    assert "1,250 mT" in cast.admin.page(Reading.objects.get().survey.get_absolute_url())

    for language, value in (("fr", "1,250"), ("en", "1.250"), ("it", "1,250")):
        path = f"/measurements/reading/{Reading.objects.get(archived_at=None).pk}/correct/"
        sent = filled_in(in_language(cast.admin, language), path)
        assert sent["value"] == value
        assert browser.post(path, sent).status_code == 302
        assert Reading.objects.values_list(*columns).get(archived_at=None) == stored


def test_records_that_are_saved_as_they_were_prefilled_do_not_change(cast):
    admin = cast.admin
    workplace = admin.make("workplaces", name="Hall")
    emits = {"frequencies": "static; 1.125 kHz; 16,7 Hz", "static_field_mt": 1.125, "nearest_m": 1.125}
    source = admin.make("sources", workplace=workplace, name="Coil", **emits)
    ranges = {"frequency": "1.125 Hz", "frequency_max": "1,5 MHz", "highest_value": "1.125 mT"}
    instrument = admin.make("instruments", name="Probe", quantity="B", uncertainty="1.125 dB", **ranges)
    factors = [{"frequency": "1.125 kHz", "factor": 1.125}, {"frequency": "2.5 kHz", "factor": "0.75 dB"}]
    admin.make("calibrations", instrument=instrument, date=day(-9), valid_until=day(9), factors=factors)
    inputs = {"frequency": "1.125 kHz", "current_a": 1.125, "spacing_m": 1.125}
    admin.make("source-distances", source=source, model="conductor_pair", inputs=inputs)
    series = {"frequency": "50 Hz", "unit": "mT", "series": "0.5 1.125\n1.125 0.25", "probe_factor": 1.125}
    admin.make("source-distances", source=source, model="series", inputs=series)
    kept = {Source: emits, Instrument: [*ranges, "uncertainty"], Calibration: ["factors"], Distance: ["inputs"]}

    for model, names in kept.items():
        before = list(model.objects.values(*names))
        for language in ("es", "en"):
            browser = in_language(admin, language)
            for record in model.objects.all():
                sent = filled_in(browser, record.url("edit"))
                assert ("1,125" if language == "es" else "1.125") in str(sent)
                assert browser.post(record.url("edit"), sent).status_code == 302
            assert list(model.objects.values(*names)) == before


def test_a_form_that_is_sent_after_a_change_of_language_is_refused_and_not_misread(cast):
    workplace = cast.admin.make("workplaces", name="Hall")
    cast.admin.make("sources", workplace=workplace, name="Coil", static_field_mt=1.125)
    path = Source.objects.get().url("edit")
    for opened, saved in (("de", "en"), ("en", "de")):
        sent = filled_in(in_language(cast.admin, opened), path)
        assert "1125" in in_language(cast.admin, saved).post(path, sent).text
    assert Source.objects.get().static_field_mt == 1.125


def test_the_api_reads_numbers_alike_in_every_language(cast):
    def asked(method, path, data, status=200):
        return cast.admin.call(method, path, data, status, headers={"Accept-Language": "de"})

    assert asked("get", "limits/", {"frequency": "1.250 kHz", "regime": "de-emfv"})["frequency"] == 1250
    asked("get", "limits/", {"frequency": "1,250 kHz"}, 400)
    wire = {"model": "line_current", "frequency": "50", "current_a": "500.000", "regime": "eu-2013-35"}
    assert asked("post", "distances/", wire)["distances_m"]["pregnant"] == pytest.approx(1, abs=0.011)  # 100 µT
    workplace = cast.admin.make("workplaces", name="Hall")
    survey = {"workplace": workplace, "date": day(0), "readings": [reading(value="1.250 mT", uncertainty="1.125 dB")]}
    asked("post", "surveys/", survey, 201)
    assert Reading.objects.values_list("value_si", "uncertainty").get() == (0.00125, "1.125 dB")


def test_a_pasted_comma_beside_decimal_points_may_be_for_thousands():
    with speaking("de"):
        assert read_block("1,250\n0,5", "value").rows == [{"value": "1,250"}, {"value": "0,5"}]
        with pytest.raises(ValidationError, match="1,250"):
            read_block("1,250\n0.5", "value")

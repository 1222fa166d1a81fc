"""The browser asks what a file leaves open. The API assumes what protects the worker, and says so."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.models import Import, MappingProfile, Reading, Survey, SurveyFile, Waveform
from tests.imports.steps import confirm, send, upload
from tests.readers import fixtures as f

pytestmark = pytest.mark.sqlite_only

SERVICES = b"point,frequency,FM (V/m),DAB (V/m),TV (V/m)\nRoof,88-380 MHz,40,40,40\n"
LEVELS = b"Frequency (MHz),Level (dBm)\n100,30\n"  # 7.07 V


def answer(cast, address, *answers):
    shown = cast.surveyor.browser.get(address).context["shown"]
    given = {f"answer-{number}": text for number, text in enumerate(answers)}
    return cast.surveyor.browser.post(address, {"answers": shown, **given}, follow=True).text


@pytest.mark.parametrize(
    ("choice", "sentence", "sources"),
    [
        ("parts", "3 readings at Roof, added together, at 88 MHz to 380 MHz.", 3),
        ("repeats", "3 readings at Roof, of which the highest counts, at 88 MHz to 380 MHz.", 1),
    ],
)
def test_nothing_is_stored_until_the_question_is_answered(cast, workplace, choice, sentence, sources):
    address = upload(cast, workplace, SERVICES)
    assert "Store the measurements" not in cast.surveyor.page(address)
    assert "Answer the questions first" in confirm(cast, address).text
    assert "Answer this question" in answer(cast, address)
    assert not Survey.objects.exists()
    assert sentence in answer(cast, address, choice)
    confirm(cast, address)
    assert len({reading.source_id for reading in Reading.objects.all()}) == sources


@pytest.mark.parametrize(
    ("answers", "stored"), [(("load", "ignore"), ("60% current", None)), (("ignore", "probe_factor"), ("", 1.08))]
)
def test_a_doubtful_load_or_factor_is_applied_only_if_the_user_says_so(cast, workplace, answers, stored):
    address = upload(cast, workplace, b"Ort;Frequenz;B [mT];Last (%);Kalibrierfaktor\nOfen;50;1,5;60;1,08\n")
    answer(cast, address, *answers)
    confirm(cast, address)
    assert Reading.objects.values_list("value", "load", "probe_factor").get() == ("1.5", *stored)


def test_an_answer_to_questions_that_have_changed_is_refused(cast, workplace):
    address = upload(cast, workplace, SERVICES)
    page = cast.surveyor.browser.post(address, {"answers": "earlier", "answer-0": "repeats"}).text
    assert ("read in another way" in page, Import.objects.get().options) == (True, {})


def test_the_preview_shows_the_account_on_the_users_own_table(cast, workplace):
    address = upload(cast, workplace, "Ort;Frequenz;B [mT];Temp. (°C);<b>Gizmo\nOfen;50;1,5;21;7,25\n".encode())
    page = cast.surveyor.page(address)
    assert all(
        words in page for words in ("in mT", "about the surroundings", "Unexplained", "<td>7,25</td>", "&lt;b&gt;Gizmo")
    )
    assert "Unexplained" not in answer(cast, address, "ignore")


def test_the_api_stores_the_protective_reading_with_its_note(cast, workplace):
    stored = send(cast, workplace, SERVICES, 201, confirm=True)
    assert (stored["state"], stored["preview"]["questions"][0]["option"]) == ("stored", "columns_are")
    assert any("parts that add" in note for note in SurveyFile.objects.get().notes)
    assert not send(cast, workplace, SERVICES, 201, columns_are="repeats")["preview"]["questions"]


@pytest.mark.parametrize("as_file", [True, False])
def test_the_api_takes_an_antenna_factor(cast, workplace, as_file):
    factor = SimpleUploadedFile("antenna.csv", f.FACTORS.encode()) if as_file else f.FACTORS
    send(cast, workplace, LEVELS, 201, confirm=True, antenna_factor=factor)
    assert Reading.objects.get().value_si == pytest.approx(10 * 50**0.5)


def test_the_page_asks_for_an_antenna_factor_and_keeps_it(cast, workplace):
    address = upload(cast, workplace, LEVELS)
    assert cast.surveyor.browser.get(address).context["options"].MAIN[0] == "antenna_factor"
    cast.surveyor.browser.post(address, {"factor_file": SimpleUploadedFile("antenna.csv", f.FACTORS.encode())})
    assert all(words in cast.surveyor.page(address) for words in ("70.71 V/m", "1 GHz,30"))


def test_a_column_gets_its_own_unit_and_band_on_the_page(cast, workplace):
    address = upload(cast, workplace, b"Roof,40\n")
    meanings = {"column_0": "point", "column_1": "E", "column_1_unit": "V/m"}
    assert "Give the unit too" in cast.surveyor.browser.post(address, meanings | {"column_1_frequency": "88-108"}).text
    cast.surveyor.browser.post(address, meanings | {"column_1_frequency": "88-108 MHz"})
    assert 'value="88-108 MHz"' in cast.surveyor.page(address)
    confirm(cast, address)
    assert Reading.objects.values_list("frequency", "frequency_max").get() == (88e6, 108e6)


def test_a_frequency_typed_on_the_page_needs_its_unit(cast, workplace):
    address = upload(cast, workplace, b"point,E (V/m)\nRoof,40\n")
    assert "needs its unit" in cast.surveyor.browser.post(address, {"frequency": "900"}).text


def test_the_bandwidth_of_a_waveform(cast, workplace):
    pending = send(cast, workplace, f.WAVEFORM.encode(), 201, bandwidth_hz=400)
    assert (pending["state"], pending["options"]) == ("previewed", {"bandwidth_hz": "400"})
    assert 'value="400 Hz"' in cast.surveyor.page(f"/imports/{pending['id']}/")
    cast.surveyor.call("post", f"imports/{pending['id']}/confirm/", status=200)
    assert Waveform.objects.get().bandwidth == 400


def as_the_last_release_left_it():
    pending = Import.objects.get()
    pending.preview = {
        key: part for key, part in pending.preview.items() if key not in ("summary", "questions", "accounts")
    }
    del pending.table["signatures"]
    pending.save()


@pytest.mark.parametrize(("data", "readings"), [(f.READINGS.encode(), 2), (SERVICES, 0)])
def test_an_import_that_was_pending_is_stored_unless_it_now_has_questions(cast, workplace, data, readings):
    address = upload(cast, workplace, data)
    as_the_last_release_left_it()
    assert "Store the measurements" in cast.surveyor.page(address)
    page = confirm(cast, address).text
    assert (Reading.objects.count(), "leaves something open" in page) == (readings, not readings)


@pytest.mark.parametrize(
    ("data", "headers"),
    [
        (b"Wo;Anzeige;Nr\nPresse;1,5;7\n", ["Wo", "Anzeige", "Nr"]),
        (b"Wo;Anzeige;Nr\n;mT;\nPresse;1,5;7\n", ["Wo", "Anzeige (mT)", "Nr"]),
        (b";Flussdichte;\nWo;Anzeige;Nr\nPresse;1,5;7\n", ["Wo", "Anzeige", "Nr"]),
    ],
)
def test_a_mapping_that_the_last_release_saved_still_applies(cast, workplace, data, headers):
    columns = dict(zip(headers, ("point", "value", "ignore"), strict=True))
    options = {"columns": columns, "unit": "mT", "frequency": "50"}
    cast.admin.make("mapping-profiles", name="Old meter", headers=headers, options=options)
    assert send(cast, workplace, data, 201, confirm=True)["profile"] == MappingProfile.objects.get().name
    assert Reading.objects.get().value_si == pytest.approx(1.5e-3)


@pytest.mark.parametrize(
    ("name", "headers", "options"),
    [
        ("keysight", ["x-axis (second)", "3 (Volt)", "4 (Volt)"], {"scale": "10 mT/V", "channels": "1"}),
        ("rigol_counted", ["X", "CH1", "Start", "Increment"], {"scale": "10 mT/V"}),
        ("field_map", [f"column {place}" for place in range(1, 7)], {"frequency": "50"}),
    ],
)
def test_so_do_the_options_that_it_saved_for_an_instrument(cast, workplace, name, headers, options):
    cast.admin.make("mapping-profiles", name="Bench", headers=headers, options=options)
    assert send(cast, workplace, f.EVERY_TEXT[name][0].encode(), 201, confirm=True)["profile"] == "Bench"


def test_a_mapping_for_a_table_further_down_is_found_again(cast, workplace):
    data = b"Serial,1234,5\nPress,50,1200\n"
    meanings = {"column_0": "point", "column_1": "frequency", "column_2": "B", "unit": "uT"}
    cast.surveyor.browser.post(upload(cast, workplace, data), meanings | {"first_row": "2", "profile": "Odd"})
    assert send(cast, workplace, data, 201, confirm=True)["profile"] == "Odd"
    assert Reading.objects.get().value_si == pytest.approx(1.2e-3)

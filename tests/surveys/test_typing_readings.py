import pytest

from assessments.models import Reading, Survey
from tests.cast import day, reading


def grid(*rows, **more):
    cells = {f"form-{place}-{name}": value for place, row in enumerate(rows) for name, value in row.items()}
    return {"date": day(0), "form-TOTAL_FORMS": len(rows), "form-INITIAL_FORMS": 0, **cells, **more}


@pytest.fixture
def workplace(cast):
    return cast.admin.make("workplaces", name="Hall")


def test_a_value_is_kept_as_entered_beside_its_si_value(cast, workplace):
    rows = reading(value="1,20", unit="mt"), {"unit": "mT", "frequency": "50"}, {}
    cast.surveyor.browser.post("/surveys/new/", grid(*rows, workplace=workplace))
    kept = Reading.objects.get()
    assert (kept.value, kept.unit, kept.value_si) == ("1.20", "mT", pytest.approx(0.0012))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"value": "3", "unit": "furlongs"}, "Row 2, unit: “furlongs” is not a known unit"),
        ({"value": "3", "unit": "V/m"}, "Row 2, unit: “V/m” is a unit of electric field"),
        ({"value": "-3 mT"}, "Row 2, value: The value is negative"),
        ({"value": "inf", "unit": "mT"}, "Row 2, value: “inf” is not a finite number"),
        ({"value": "1,250 mT"}, "Row 2, value: “1,250” could be 1250 or 1.25"),
        ({"frequency": ""}, "Row 2, frequency: The frequency is missing"),
        ({"frequency": "301 GHz"}, "Row 2, frequency: The frequency must be from 0 Hz to 300 GHz"),
        ({"frequency": "900"}, "Row 2, frequency: “900” needs its unit"),
        ({"frequency_max": "400"}, "Row 2, top of the band: “400” needs its unit"),
        ({"frequency": "900", "value": "-3 mT"}, "Row 2, value: The value is negative"),
    ],
)
def test_a_bad_row_stores_nothing_and_loses_nothing(cast, workplace, change, message):
    sent = grid(reading("First"), reading("Second") | change, workplace=workplace, surveyor="Badge 7")
    page = cast.surveyor.browser.post("/surveys/new/", sent).text
    assert message in page
    assert all(f'value="{text}"' in page for text in ("First", "Second", "Badge 7"))
    assert not Survey.objects.exists()


def test_more_rows_come_without_scripts_and_without_complaints(cast):
    page = cast.surveyor.browser.post("/surveys/new/", grid({"point": "Half typed"}, more="1", surveyor="Badge 7")).text
    assert 'value="Half typed"' in page
    assert 'value="Badge 7"' in page
    assert "form-3-point" in page
    assert "Nothing was saved" not in page


def test_a_point_with_a_faulty_row_shows_no_status(cast):
    rows = reading("A"), reading("B", "1 uT"), reading("B", "9 mT", "mains")
    answers = cast.surveyor.browser.post("/surveys/status/", grid(*rows)).json()["rows"]
    assert "Measures required" in answers[0]
    assert not answers[1].strip()
    assert "not a frequency" in answers[2]


def test_a_correction_keeps_the_old_reading_and_the_result_says_so(cast):
    _, assessment = cast.admin.shop(reading(value="12 mT"))
    cast.surveyor.browser.post(f"/measurements/reading/{Reading.objects.get().pk}/correct/", reading(value="0.12 mT"))
    assert [(each.value, bool(each.archived_at)) for each in Reading.objects.all()] == [("12", True), ("0.12", False)]
    result = cast.admin.result(assessment)
    assert result["status"] == "compliant"
    assert result["left_out"] == ["Measurements that were corrected or archived: 1."]


def test_a_survey_cannot_be_dated_in_the_future(cast, workplace):
    cast.admin.call("post", "surveys/", {"workplace": workplace, "date": day(300), "readings": [reading()]}, 400)


@pytest.mark.sqlite_only
def test_a_discharge_can_be_typed_or_sent_and_only_german_law_judges_it(cast, workplace):
    typed = reading("Fence", "60", quantity="discharge_charge", unit="µC")
    cast.surveyor.browser.post("/surveys/new/", grid(typed, workplace=workplace))
    cast.surveyor.survey(workplace, reading("Lorry", "175 mJ", "0", "discharge_energy"))
    found = {}
    for regime in ("de-emfv", "fr-r4453"):
        assessment = cast.admin.make("assessments", workplace=workplace, regime=regime)
        points = cast.admin.result(assessment)["points"]
        found[regime] = {one["point"]: (one["status"], [check["index"] for check in one["checks"]]) for one in points}
    assert found == {
        "de-emfv": {"Fence": ("exceeded", [pytest.approx(1.2)]), "Lorry": ("compliant", [pytest.approx(0.5)])},
        "fr-r4453": {"Fence": ("not_assessed", []), "Lorry": ("not_assessed", [])},
    }

import pytest

from tests.cast import day, reading


def evaluated(cast, row, valid_until=30):
    meter = {"quantity": "B", "frequency": "5 Hz", "frequency_max": "2 kHz", "highest_value": "10 mT"}
    instrument = cast.admin.make("instruments", name="Meter", uncertainty="20%", **meter)
    cast.admin.make("calibrations", instrument=instrument, date=day(-400), valid_until=day(valid_until))
    workplace = cast.admin.make("workplaces", name="Hall")
    cast.admin.survey(workplace, row, instruments=[instrument])
    assessment = cast.admin.make("assessments", workplace=workplace, regime="eu-2013-35")
    return instrument, assessment, cast.admin.result(assessment)["points"][0]


@pytest.mark.parametrize(("own", "index"), [("", 1.08), ("10%", 0.99)])
def test_a_reading_takes_its_instruments_uncertainty_unless_it_has_one(cast, own, index):
    point = evaluated(cast, reading(value="900 uT", uncertainty=own))[2]
    assert point["checks"][0]["index"] == pytest.approx(index)
    assert [each["code"] for each in point["cautions"]] == ["no_electric_field"]


@pytest.mark.parametrize(
    ("row", "valid_until", "code"),
    [
        (reading(), -11, "calibration"),
        (reading(frequency="10 kHz"), 30, "range"),
        (reading(value="11 mT"), 30, "range"),
        (reading(value="5 V/m", quantity="E"), 30, "range"),
    ],
)
def test_a_lapsed_calibration_or_a_reading_out_of_range_must_be_answered(cast, row, valid_until, code):
    _, assessment, point = evaluated(cast, row, valid_until)
    assert code in [each["code"] for each in point["cautions"]]
    assert f"caution_{code}" in [each["key"] for each in cast.admin.record(assessment)["questions"]]


def test_a_changed_uncertainty_reaches_the_result(cast):
    instrument, assessment, _ = evaluated(cast, reading(value="500 uT"))
    cast.admin.patch(f"instruments/{instrument}/", uncertainty="6.0206 dB")
    assert cast.admin.result(assessment)["points"][0]["checks"][0]["index"] == pytest.approx(1, rel=1e-5)

import pytest

from tests.cast import day, reading

QUIET = reading(value="1 uT")
LOW = reading(value="1.2 mT")
HIGH = reading(value="7 mT")
SPARKS = reading(value="15 kV/m", quantity="E")
OVER = reading(value="60 W/m2", quantity="S", frequency="26 GHz")
EU, GB = "eu-2013-35", "gb-cemfaw-2016"


def duties(cast, assessment):
    return {each["id"] for each in cast.admin.record(assessment)["duties"]}


@pytest.mark.parametrize(
    ("regime", "row", "expected"),
    [
        (EU, QUIET, "risk_assessment"),
        (EU, reading(value="200 uT"), "risk_assessment action_plan training"),
        (EU, LOW, "risk_assessment action_plan signs training low_magnetic"),
        (EU, SPARKS, "risk_assessment action_plan signs training low_electric"),
        (
            EU,
            reading(value="3 T", frequency="0"),
            "risk_assessment action_plan signs training examination low_magnetic movement",
        ),
        (EU, OVER, "risk_assessment act_at_once action_plan signs training examination"),
        (GB, QUIET, ""),
        (GB, SPARKS, "risk_assessment training low_electric"),
        (GB, HIGH, "risk_assessment action_plan training low_magnetic"),
        (GB, OVER, "risk_assessment act_at_once action_plan training"),
    ],
)
def test_duties_follow_from_the_result(cast, regime, row, expected):
    assert duties(cast, cast.admin.shop(row, regime=regime)[1]) == set(expected.split())


@pytest.mark.parametrize(("regime", "row", "examined"), [(EU, QUIET, True), (GB, QUIET, False), (GB, OVER, True)])
def test_an_examination_needs_a_symptom_or_an_excess_in_the_eu_and_both_in_gb(cast, regime, row, examined):
    workplace, assessment = cast.admin.shop(row, regime=regime)
    cast.admin.make(
        "symptoms", worker=cast.admin.make("workers", name="Badge 1"), workplace=workplace, description="Dizzy"
    )
    assert ("examination" in duties(cast, assessment)) is examined


def test_in_gb_work_near_explosives_calls_for_the_risk_assessment(cast):
    _, assessment = cast.admin.shop(QUIET, regime=GB)
    cast.admin.patch(f"assessments/{assessment}/", explosives_nearby=True)
    assert duties(cast, assessment) == {"risk_assessment"}


def test_a_derogation_changes_the_duties_and_never_the_status(cast):
    _, assessment = cast.admin.shop(OVER, regime=GB)
    cast.admin.patch(f"assessments/{assessment}/", derogation="exemption", derogation_ends_on=day(5))
    assert duties(cast, assessment) == {"risk_assessment", "training", "derogation"}
    assert cast.admin.result(assessment)["status"] == "exceeded"
    cast.admin.patch(f"assessments/{assessment}/", derogation_ends_on=day(-1))
    assert "act_at_once" in duties(cast, assessment)


@pytest.mark.parametrize(
    ("regime", "count", "citation"),
    [
        (EU, 11, "Article 4(5)(d)"),
        (GB, 11, "Regulation 8(2)(j)"),
        ("eu-2004-40", 8, "Article 4(3)(c)"),
        ("us-fcc-general", 11, ""),
    ],
)
def test_each_law_has_its_own_topics_and_letters(cast, regime, count, citation):
    asked = cast.admin.record(cast.admin.shop(regime=regime)[1])["questions"]
    topics = {
        each["key"]: each["citation"] for each in asked if each["section"] == "topics" and each["key"] != "method"
    }
    assert (len(topics), topics["particular_risk"]) == (count, citation)

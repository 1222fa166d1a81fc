"""Beyond one point: sources without readings, later surveys, and one person's own limits."""

from datetime import date

import pytest

import limits
from limits import Source
from limits.personal import PersonalLimit, assess_person
from limits.supersession import supersede
from tests.limits.support import EU, indexes, point_of, reading, times, tone, waveform

WEAK = "B, 1 µT, 50 Hz, source=Lamp"
MAY, JUNE = date(2025, 5, 1), date(2025, 6, 1)


def test_an_empty_assessment_is_not_assessed() -> None:
    result = limits.evaluate([], EU)
    assert {result.status.value, *(status.value for status in result.groups.values())} == {"not_assessed"}


def test_an_assessment_has_its_worst_point_and_names_ignore_case() -> None:
    texts = ["B, 0.6 mT, 50 Hz, point=Door", "B, 0.6 mT, 150 Hz, point=DOOR", "B, 0.6 mT, 50 Hz, point=Desk"]
    result = limits.evaluate(map(reading, texts), EU)
    assert [point.status.value for point in result.points] == ["measures_required", "compliant"]
    assert result.status == "measures_required"


@pytest.mark.parametrize(
    ("screening", "expected"),
    [
        ("unscreened", ["not_assessed"] * 4),
        ("all_workers", ["not_assessed"] * 4),
        ("particular_risk", ["compliant", "not_assessed", "not_assessed", "not_assessed"]),
        ("active_implants", ["compliant", "not_assessed", "permitted", "permitted"]),
        ("no_group", ["compliant", "permitted", "permitted", "permitted"]),
    ],
)
def test_a_source_without_readings_leaves_open_what_its_screening_asks_for(screening: str, expected: list[str]) -> None:
    result = limits.evaluate([reading(WEAK)], EU, sources=[Source("LAMP"), Source("Oven", screening)])
    assert [result.status, *result.groups.values()] == expected


@pytest.mark.parametrize(
    ("regime", "recorded", "measured", "applies"),
    [(EU, 0.1, 5, False), (EU, 0.11, 5, True), (EU, None, 5, True), (EU, 0.1, 150, True), ("eu-2004-40", 0.1, 5, True)],
)
def test_the_projectile_level_is_waived_for_a_weak_magnet(
    regime: str, recorded: float | None, measured: int, applies: bool
) -> None:
    point = point_of([f"B, {measured} mT, 0, source=Magnet"], regime, sources=[Source("Magnet", static_field=recorded)])
    assert ("static_projectile" in indexes(point)) == applies


def test_a_later_survey_replaces_the_same_measurement() -> None:
    before, after = (MAY, reading("B, 2 mT, 50 Hz, source=Press")), (JUNE, reading("H, 9 A/m, 50 Hz, source=press"))
    current, (replacement,) = supersede([after, before])
    assert (current, replacement.before, replacement.after) == ([after], [before], [after])


@pytest.mark.parametrize(
    "later",
    [
        "B, 1 mT, 60 Hz",
        "B, 1 mT, 50 Hz to 60 Hz",
        "E, 1 V/m, 50 Hz",
        *(f"B, 1 mT, 50 Hz, {cell}" for cell in ("point=Q", "source=S", "body_part=head", "detector=peak")),
    ],
)
def test_a_later_survey_of_something_else_replaces_nothing(later: str) -> None:
    assert not supersede([(MAY, reading("B, 2 mT, 50 Hz")), (JUNE, reading(later))])[1]


def test_surveys_of_one_day_are_repeats() -> None:
    assert len(supersede([(MAY, reading("B, 2 mT, 50 Hz")), (MAY, reading("B, 1 mT, 50 Hz"))])[0]) == 2


MAKER = [
    PersonalLimit.parse({"value": "1 mT", "frequency": "0"}),
    PersonalLimit.parse({"value": "40 µT", "frequency": "10", "frequency_max": "100"}),
    PersonalLimit.parse({"value": "10 V/m", "frequency": "20 MHz", "frequency_max": "3 GHz"}),
]


@pytest.mark.parametrize(
    ("texts", "status", "index"),
    [
        (["B, 0.8 mT, 0"], "permitted", 0.8),
        (["B, 60 µT, 50 Hz"], "restricted", 1.5),
        (["B, 32 µT, 50 Hz, uncertainty=50%"], "restricted", 1.2),
        (["E, 20 V/m, 900 MHz, duty=0.01"], "restricted", 2),
        (["B, 0.8 mT, 0", "B, 2.5 µT, 1 kHz"], "restricted", 0.8 + 2.5 / 6.25),
        (["H, 0.04 A/m, 9 MHz to 50 MHz"], "restricted", 0.04 * 376.73 / 10 + (0.04 / 0.073) ** 2),
        (["B, 0.1 mT, 0, overload=true"], "not_assessed", 0.1),
        (["B, 0.1 mT, 0", "E, 5 V/m, 0"], "not_assessed", 0.1),
        (["index, 90%, check=b_stimulation, regime=eu-1999-519"], "not_assessed", 0.9),
        (["index, 90%, check=e_stimulation, regime=eu-1999-519"], "permitted", 0.9),
        ([], "not_assessed", None),
    ],
)
def test_a_makers_limits_replace_the_public_levels_where_they_reach(
    texts: list[str], status: str, index: float | None
) -> None:
    found = assess_person([reading(text) for text in texts], ["active_implant"], MAKER, "additive")
    assert found == (status, index and pytest.approx(index))


def test_a_waveform_is_held_whole_against_a_makers_limit() -> None:
    record = waveform(tone(times(5e3, 0.1), 50, 60e-6), 5e3)
    assert assess_person([record], ["active_implant"], MAKER, "additive")[0] == "restricted"


@pytest.mark.parametrize("value", ["1", "0 mT", "1 W/kg", "-1 mT"])
def test_a_makers_limit_must_be_a_field(value: str) -> None:
    with pytest.raises(ValueError, match=r"unit|field"):
        PersonalLimit.parse({"value": value, "frequency": "50"})


@pytest.mark.parametrize("field", [float("nan"), -3.0])
def test_a_source_is_not_waived_by_a_field_that_is_no_magnitude(field: float) -> None:
    with pytest.raises(ValueError, match="static field"):
        Source("Magnet", static_field=field)

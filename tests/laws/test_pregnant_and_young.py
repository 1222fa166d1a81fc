import pytest

import limits
from limits.duties.triggers import Circumstances, duties_for
from tests.cast import day, reading

pytestmark = pytest.mark.sqlite_only


@pytest.mark.parametrize(
    ("regime", "country", "kind", "status"),
    [
        ("at-vemf", "", "pregnant", "restricted"),
        ("fr-r4453", "", "pregnant", "restricted"),
        ("eu-2013-35", "FR", "pregnant", "restricted"),
        ("eu-2013-35", "", "pregnant", "permitted"),
        ("at-vemf", "AT", "passive_implant", "permitted"),
    ],
)
def test_no_physician_can_lift_the_public_levels_where_they_bind(cast, regime, country, kind, status):
    cast.admin.patch("organisation/", country=country)
    workplace = cast.admin.shop(reading(value="200 uT"), regime=regime)[0]  # twice the public level
    worker = cast.admin.make("workers", name="Badge 1", workplaces=[workplace])
    declaration = cast.admin.make("declarations", worker=worker, kind=kind)
    eased = {"limits": [{"value": "500 uT", "frequency": "50"}], "limits_from": "Physician", "measures": "None"}
    cast.admin.make("individual-assessments", declaration=declaration, assessor="Nurse", review_on=day(30), **eased)
    (placement,) = cast.admin.get(f"declarations/{declaration}/placements/")["results"]
    assert (placement["status"], bool(placement["rule"])) == (status, status == "restricted")
    if kind != "pregnant":
        cast.admin.make("declarations", worker=worker, kind="pregnant")
        (placement,) = cast.admin.get(f"declarations/{declaration}/placements/")["results"]
        assert (placement["status"], placement["rule"]) == ("restricted", "")


def french_duties(*rows, sources=()):
    result = limits.evaluate(map(limits.parse_reading, rows), "fr-r4453", sources=sources)
    return {
        duty.id: duty.text for duty in duties_for(result, Circumstances(has_derogation=True, derogation_kind="mri"))
    }


def test_minors_are_barred_wherever_a_limit_value_could_be_exceeded_even_under_a_derogation():
    rows = [reading("Desk", "1 uT"), reading("Door", "1 mT", "0"), reading("Gun", "2 mT"), reading("Bore", "3 T", "0")]
    welder = limits.Source("Welder", ways=(limits.Statement("Manual", {"workers": 0.3}),), nearest=1)
    text = french_duties(*rows, sources=[welder])["minors"]
    assert [name for name in ("Desk", "Door", "Gun", "Bore", "Welder") if name in text] == ["Gun", "Bore", "Welder"]


def test_where_nothing_is_assessed_both_rules_apply():
    duties = french_duties()
    assert duties["minors"].endswith("this holds for the whole workplace.")
    assert "pregnancy" in duties

import pytest

import limits
from limits.duties.triggers import Circumstances, notifications_for
from tests.cast import reading
from tests.limits import support

pytestmark = [pytest.mark.sqlite_only, pytest.mark.usefixtures("plain_pdfs")]

OVER = "S, 60 W/m2, 26 GHz"


@pytest.mark.parametrize(
    ("regime", "row", "derogation", "expected"),
    [
        ("fr-r4453", "B, 1 µT, 50 Hz", "", "results"),
        ("fr-r4453", "B, 2 mT, 50 Hz", "", "sensory_reason sensory_exposure access results"),
        ("fr-r4453", OVER, "exemption", "excess_council excess_inspector access results"),
        ("fr-r4453", OVER, "mri", "access opinions authorisation results"),
        ("es-rd-299-2016", OVER, "", "excess_delegates"),
        ("es-rd-299-2016", OVER, "mri", ""),
        ("es-rd-299-2016", OVER, "exemption", "exemption"),
        ("it-dlgs-81-2008", "E, 15 kV/m, 50 Hz", "", "inspectorate representative results"),
        ("it-dlgs-81-2008", OVER, "mri", "authorisation results"),
        ("de-emfv", OVER, "exemption", "exemption"),
        ("eu-2013-35", OVER, "", ""),
    ],
)
def test_whom_each_law_wants_told(regime, row, derogation, expected):
    circumstances = Circumstances(has_derogation=bool(derogation), derogation_kind=derogation)
    found = notifications_for(limits.evaluate([support.reading(row)], regime), circumstances)
    assert [own.id for own in found] == expected.split()


def waiting(cast, assessment):
    found = cast.viewer.get(f"assessments/{assessment}/notifications/")
    return {own["id"]: own["key"] for own in found if own["is_open"]}


def over(value):
    return reading(value=f"{value} W/m2", quantity="S", frequency="26 GHz")


def test_an_excess_is_ticked_off_as_an_action_and_told_anew_after_a_new_survey(cast):
    workplace, assessment = cast.admin.shop(over(60), regime="es-rd-299-2016")
    key = waiting(cast, assessment)["excess_delegates"]
    assert "Tell the prevention delegates of the exceeded limit" in cast.viewer.page(f"/assessments/{assessment}/")
    for _twice in range(2):
        cast.assessor.browser.post(f"/assessments/{assessment}/tell/?key={key}", {"note": "By letter"})
    (action,) = cast.admin.get("actions/")["results"]
    assert (action["state"], action["evidence"], waiting(cast, assessment)) == ("done", "By letter", {})
    cast.admin.survey(workplace, over(90), offset=-1)
    assert waiting(cast, assessment).keys() == {"excess_delegates"}
    cast.admin.call("post", f"assessments/{assessment}/notifications/", {"key": key, "note": "Again"}, 409)


def test_telling_is_no_action_plan(cast):
    assessment = cast.admin.shop(reading(value="2 mT"), regime="fr-r4453")[1]
    set_aside = {own["key"]: "No" for own in cast.admin.record(assessment)["suggestions"]}
    cast.admin.call("post", f"assessments/{assessment}/decisions/", {"set_aside": set_aside})
    told = {"key": waiting(cast, assessment)["access"], "note": "At its meeting"}
    cast.admin.call("post", f"assessments/{assessment}/notifications/", told)
    assert "The law calls for an action plan, and it has no action." in cast.admin.record(assessment)["blockers"]


def test_each_french_revision_is_passed_on_and_an_unreported_excess_is_not_forgotten(cast, digests):
    workplace, assessment = cast.admin.shop(over(60), regime="fr-r4453")
    assert "results" not in waiting(cast, assessment)
    cast.admin.sign(assessment)
    assert "Welding shop: Tell the labour inspector of the exceeded limit" in digests()["admin"]
    for name, key in waiting(cast, assessment).items():
        if name != "excess_inspector":
            told = {"key": key, "note": "By letter", "is_needless": name == "access"}
            cast.admin.call("post", f"assessments/{assessment}/notifications/", told)
    assert len(cast.viewer.get("dashboard/")["to_tell"]) == 1
    cast.admin.survey(workplace, over(1), offset=-1)
    cast.admin.call("post", f"assessments/{assessment}/revise/")
    assert cast.admin.sign(assessment)["status"] == "compliant"
    assert waiting(cast, assessment).keys() == {"excess_inspector", "results"}

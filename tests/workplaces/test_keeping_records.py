import pytest

from assessments.models import Source, Workplace
from assessments.records.services import save_record
from tests.cast import reading


def test_a_workplace_is_made_found_edited_archived_and_restored(cast):
    browser = cast.surveyor.browser
    address = browser.post("/workplaces/new/", {"name": "Łódź hall <b>"}).url
    assert "Łódź hall &lt;b&gt;" in cast.viewer.page("/workplaces/?q=łódź")
    assert "Łódź" not in cast.viewer.page("/workplaces/?q=roof")
    browser.post(f"{address}edit/", {"name": "Press shop"})
    browser.post(f"{address}archive/")
    assert "Press shop" not in cast.viewer.page("/workplaces/")
    assert "Press shop" in cast.viewer.page("/workplaces/?archived=1")
    browser.post(f"{address}restore/")
    assert "Press shop" in cast.viewer.page("/workplaces/")
    history = Workplace.objects.get().history.all()
    assert [(each.history_user, each.history_change_reason) for each in history] == [
        (cast.surveyor.actor.user, "form")
    ] * 4


def test_the_second_of_two_editors_is_told_and_keeps_what_was_typed(cast):
    pk = cast.admin.make("workplaces", name="Hall")
    seen = Workplace.objects.get().version
    cast.admin.patch(f"workplaces/{pk}/", name="First")
    refused = cast.assessor.browser.post(f"/workplaces/{pk}/edit/", {"name": "Second", "seen_version": seen})
    assert "Someone else has changed" in refused.text
    assert 'value="Second"' in refused.text
    assert Workplace.objects.get().name == "First"
    cast.assessor.browser.post(f"/workplaces/{pk}/edit/", refused.context["form"].data)
    assert Workplace.objects.get().name == "Second"


def test_readings_find_their_source_whatever_its_letter_case(cast):
    workplace = cast.admin.make("workplaces", name="Hall")
    cast.admin.make("sources", workplace=workplace, name="Öfen")
    cast.admin.survey(workplace, reading(source="öfen"))
    assert Source.objects.get().readings.count() == 1
    refusal = cast.admin.call("post", "sources/", {"workplace": workplace, "name": "ÖFEN"}, 400)
    assert refusal["error"]["details"][0]["field"] == "name"


def test_a_source_cannot_move_to_another_workplace(cast):
    first, second = (cast.admin.make("workplaces", name=name) for name in "AB")
    source = cast.admin.make("sources", workplace=first, name="Welder")
    cast.admin.call("patch", f"sources/{source}/", {"workplace": second}, 400)


def test_the_service_itself_refuses_a_viewer_and_a_foreign_parent(cast):
    from django.core.exceptions import PermissionDenied, ValidationError

    with pytest.raises(PermissionDenied):
        save_record(actor=cast.viewer.actor, record=Workplace(name="Hall"))
    theirs = save_record(actor=cast.outsider.actor, record=Workplace(name="Theirs"))
    with pytest.raises(ValidationError):
        save_record(actor=cast.admin.actor, record=Source(workplace=theirs, name="Welder"))


@pytest.mark.parametrize(
    ("entry", "as_intended", "status", "groups"),
    [
        ("computers-and-office-equipment", True, "compliant", ["permitted"] * 3),
        ("metal-detectors", True, "compliant", ["not_assessed", "permitted", "permitted"]),
        ("magnetic-chucks", True, "compliant", ["not_assessed"] * 3),
        ("electrolysis", True, "not_assessed", ["not_assessed"] * 3),
        ("computers-and-office-equipment", False, "not_assessed", ["not_assessed"] * 3),
    ],
)
def test_screening_says_who_needs_a_specific_assessment(cast, entry, as_intended, status, groups):
    workplace = cast.admin.make("workplaces", name="Hall")
    cast.admin.call(
        "post", "screening/", {"workplace": workplace, "equipment": [entry], "as_intended": as_intended}, 201
    )
    result = cast.admin.result(cast.admin.make("assessments", workplace=workplace, regime="eu-2013-35"))
    assert (result["status"], list(result["groups"].values())) == (status, groups)


def test_the_screening_list_is_searched_and_extended_by_one_organisation_only(cast):
    cast.admin.make("equipment", name="Our label printer", screening="no_group", basis="Declaration")
    found = cast.admin.get("screening/?search=printer")["results"]
    assert [each["provenance"] for each in found] == ["Your own: Declaration", "Model-labelled"]
    assert cast.outsider.get("screening/?search=printer")["count"] == 1

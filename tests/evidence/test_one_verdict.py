"""Whatever shows a verdict takes it from the evidence on each source."""

from dataclasses import replace

import pytest

from assessments.dashboard.attention import overdue_actions
from assessments.models import Evaluation, Revision
from assessments.revisions import signing
from assessments.revisions.snapshot import as_json
from tests.cast import day, pdf_pages, reading

pytestmark = pytest.mark.sqlite_only

DISTANCES = {"workers": 0.3, "active_implant": 1.5, "passive_implant": 1, "pregnant": 1}


def workshop(cast, equipment="manual-spot-and-seam-welding", **changes):
    workplace = cast.admin.make("workplaces", name="Garage")
    picked = {"workplace": workplace, "equipment": [equipment], "as_intended": True}
    source = cast.admin.call("post", "screening/", picked, 201)["sources"][0]["id"]
    cast.admin.patch(f"sources/{source}/", **changes)
    return workplace, source, cast.admin.make("assessments", workplace=workplace, regime="eu-2013-35")


def state(cast, source, **distances):
    return cast.admin.make("statements", source=source, kind="maker", reference="Manual", distances_m=distances)


def declared(cast, workplace):
    worker = cast.admin.make("workers", name="Badge 1", workplaces=[workplace])
    return cast.admin.make("declarations", worker=worker, kind="active_implant")


def placement(cast, declaration):
    return cast.admin.get(f"declarations/{declaration}/placements/")["results"][0]


def test_every_document_has_the_same_distances(cast):
    workplace, source, assessment = workshop(cast, name="Welder", nearest_m=0.5)
    state(cast, source, **DISTANCES | {"active_implant": 0.1})
    assert placement(cast, declared(cast, workplace))["distances"] == ["Welder: 0.3 m"]
    assert "Welder 0.3 m 0.3 m 1 m 1 m" in pdf_pages(cast.admin.pdf(kind="worker_sheet", assessment=assessment))[0]
    assert "Keep 0.3 m away" in pdf_pages(cast.admin.pdf(kind="signs", source=source, signs=["active_implants"]))[0]
    assert (
        "Measures required 0.3 m Restricted 0.3 m Restricted 1 m" in pdf_pages(cast.admin.pdf(assessment=assessment))[0]
    )
    cast.admin.patch(f"assessments/{assessment}/", route="not_needed", route_reason="It has a manual.")
    record = cast.admin.record(assessment)
    assert {"signs", "training", "action_plan"} <= {duty["id"] for duty in record["duties"]}
    assert any("A short route is open only" in text for text in record["blockers"])


@pytest.mark.parametrize("distances", [{}, {"visitors": 1}, {"workers": -1}, {"workers": None}, {"workers": "NaN"}])
def test_a_statement_needs_a_distance(cast, distances):
    body = {"source": workshop(cast)[1], "reference": "Manual", "distances_m": distances}
    assert "distances_m" in cast.admin.call("post", "statements/", body, 400)["error"]["details"][0]["field"]


def test_an_archived_statement_no_longer_counts(cast):
    _, source, assessment = workshop(cast)
    statement = state(cast, source, **dict.fromkeys(DISTANCES, 0))
    assert cast.admin.result(assessment)["status"] == "compliant"
    cast.admin.call("delete", f"statements/{statement}/", status=204)
    assert cast.admin.result(assessment)["status"] == "not_assessed"


def test_renaming_its_kind_does_not_spare_the_reason_which_the_record_prints(cast):
    _, source, assessment = workshop(cast, name="Box")
    cast.admin.patch(f"sources/{source}/", equipment="Computers and office equipment", screening="no_group")
    assert cast.admin.result(assessment)["status"] == "not_assessed"
    cast.admin.patch(f"sources/{source}/", screening_reason="Kept for spare parts.")
    assert "Reason: Kept for spare parts." in pdf_pages(cast.admin.pdf(assessment=assessment))[0]


def test_precautions_name_the_machine_and_close_when_it_is_retired(cast):
    _, source, assessment = workshop(cast, name="Welder 2", nearest_m=1)
    state(cast, source, **DISTANCES)
    keys = [own["key"] for own in cast.admin.record(assessment)["suggestions"]]
    decision = {"accepted": keys, "owner": "Foreman", "due_on": day(-1)}
    cast.admin.call("post", f"assessments/{assessment}/decisions/", decision)

    def actions():
        return {(own["description"][:9], own["is_open"]) for own in cast.admin.get("actions/")["results"]}

    assert (len(keys), actions()) == (3, {("Welder 2:", True)})
    cast.admin.call("delete", f"sources/{source}/", status=204)
    assert actions() == {("Welder 2:", False)}
    assert not overdue_actions(cast.admin.actor.organisation).exists()
    cast.admin.call("post", f"sources/{source}/restore/")
    assert overdue_actions(cast.admin.actor.organisation).count() == 3


def test_each_source_is_confirmed_at_sign_off(cast, plain_pdfs):
    workplace, _, assessment = workshop(cast, "computers-and-office-equipment")
    cast.admin.survey(workplace, reading(value="1 uT", source="Press"))
    signature = {"state": cast.admin.complete(assessment)["state"], "signer": "Officer", "confirmed": "on"}
    address = f"/assessments/{assessment}/sign/"
    form = cast.admin.browser.get(address).context["form"]
    assert [key.partition("-")[0] for key in form.keys if not form[key].value()] == ["class", "measured"]
    assert "Tick this box" in cast.admin.browser.post(address, signature | {form.keys[0]: "on"}).text
    assert not Revision.objects.exists()
    cast.admin.browser.post(address, signature | dict.fromkeys(form.keys, "on"))
    assert "“Press” ran at its worst".encode() in cast.admin.pdf(assessment=assessment)


def test_over_the_api_a_new_source_needs_confirming_again(cast):
    workplace, _, assessment = workshop(cast, "computers-and-office-equipment")
    assert cast.admin.complete(assessment)["blockers"] == []
    cast.admin.survey(workplace, reading(value="1 uT", source="Press"))
    cast.admin.make("sources", workplace=workplace, name="Lamp", screening="no_group")
    states = {own["key"]: own["state"] for own in cast.admin.record(assessment)["questions"]}
    assert (states["screening"], states["method"]) == ("stale", "stale")


def test_a_survey_that_was_not_chosen_counts_for_a_declared_worker(cast):
    workplace, assessment = cast.admin.shop(reading(value="1 uT", source="Press"))
    cast.admin.patch(f"assessments/{assessment}/", surveys=[cast.admin.get("surveys/")["results"][0]["id"]])
    cast.admin.survey(workplace, reading(value="0.5 mT", source="Press"), offset=-1)
    assert cast.admin.result(assessment)["groups"]["active_implant"] == "permitted"
    assert "caution_left_out_is_worse" in [own["key"] for own in cast.admin.record(assessment)["questions"]]
    assert placement(cast, declared(cast, workplace))["status"] == "restricted"


@pytest.mark.parametrize(
    ("equipment", "stated", "more", "expected"),
    [
        ("rfid-readers", None, {}, ("restricted", ["S: 0.15 m"], 0)),
        ("rfid-readers", {"active_implant": 1}, {}, ("restricted", ["S: 0.15 m"], 0)),
        ("rfid-readers", None, {"ends_on": day(-1)}, ("restricted", ["S: 0.15 m"], 1)),
        ("electrolysis", {"workers": 2}, {}, ("restricted", ["S: 2 m"], 0)),
        ("electrolysis", None, {}, ("restricted", ["S: 0.15 m"], 1)),
    ],
)
def test_a_physicians_distance(cast, equipment, stated, more, expected):
    workplace, source, _ = workshop(cast, equipment, name="S")
    if stated:
        state(cast, source, **stated)
    declaration = declared(cast, workplace)
    agreed = {
        "limits_from": "Cardiologist",
        "measures": "Stand back",
        "assessor": "Officer",
        "review_on": day(9),
        **more,
    }
    distances = [{"source": source, "distance_m": 0.15}]
    cast.admin.make("individual-assessments", declaration=declaration, distances=distances, **agreed)
    found = placement(cast, declaration)
    assert (found["status"], found["distances"], len(found["open_sources"])) == expected


def test_it_is_for_one_of_our_sources_and_names_who_gave_it(cast):
    workplace, source, _ = workshop(cast)
    theirs = cast.outsider.make("sources", workplace=cast.outsider.make("workplaces", name="Theirs"), name="Press")
    body = {"declaration": declared(cast, workplace), "measures": "None", "assessor": "Officer", "review_on": day(9)}
    for own, more, field in ((source, {}, "limits_from"), (theirs, {"limits_from": "Maker"}, "distances")):
        given = body | more | {"distances": [{"source": own, "distance_m": 1}]}
        assert cast.admin.call("post", "individual-assessments/", given, 400)["error"]["details"][0]["field"] == field


def verified_action(cast):
    workplace, assessment = cast.admin.shop(reading(value="8 mT", source="Welder"))
    done = {"description": "Shield it", "measure": "technical", "owner": "Foreman", "due_on": day(1), "state": "done"}
    points = [cast.admin.get("points/")["results"][0]["id"]]
    action = cast.admin.make("actions", assessment=assessment, points=points, evidence="Photo", **done)
    return workplace, f"actions/{action}/"


@pytest.mark.parametrize("offset", [-5, -1], ids=["the same day", "later"])
def test_an_action_is_verified_only_while_the_data_bear_it_out(cast, offset):
    workplace, path = verified_action(cast)
    better = cast.admin.survey(workplace, reading(value="0.5 mT", source="Welder"), offset=-5)
    assert cast.admin.call("post", f"{path}verify/", {"survey": better})["is_verified"]
    cast.admin.survey(workplace, reading(value="7 mT", source="Welder"), offset=offset)
    assert not cast.admin.get(path)["is_verified"]
    assert not cast.admin.call("post", f"{path}verify/", {"survey": better})["is_verified"]


def test_and_never_by_a_calculation(cast):
    _, path = verified_action(cast)
    inputs = {"frequency": 50, "current_a": 10}
    way = cast.admin.make(
        "source-distances", source=cast.admin.get("sources/")["results"][0]["id"], model="line_current", inputs=inputs
    )
    survey = cast.admin.make(f"source-distances/{way}/reading", point="Operator", distance_m=1)
    assert "verifies nothing" in cast.admin.call("post", f"{path}verify/", {"survey": survey}, 400)["error"]["message"]


@pytest.mark.parametrize(("signed_as", "is_due"), [("compliant", True), ("not_assessed", False)])
def test_a_revision_that_is_worse_under_corrected_rules_is_due(cast, monkeypatch, signed_as, is_due):
    workplace, _, assessment = workshop(cast, "dielectric-heating-and-welding")
    cast.admin.survey(workplace, reading(value="1 uT", source="Dielectric heating and welding"))

    def as_the_old_rules_had_it(snapshot):
        return as_json(snapshot | {"result": replace(snapshot["result"], status=signed_as)})

    monkeypatch.setattr(signing, "as_json", as_the_old_rules_had_it)
    revision = cast.admin.sign(assessment)
    Evaluation.objects.all().delete()  # as an upgrade does
    reasons = cast.admin.get("assessments/")["results"][0]["review_reasons"]
    assert ["rules of evaluation have been corrected" in text for text in reasons] == [True] * is_due
    assert ("rules of evaluation have been corrected" in cast.viewer.page("/")) == is_due
    assert cast.admin.get(f"revisions/{revision['id']}/")["sha256"] == revision["sha256"]
    monkeypatch.undo()
    cast.admin.call("post", f"assessments/{assessment}/revise/")
    cast.admin.sign(assessment)
    assert cast.admin.get(f"assessments/{assessment}/")["review_reasons"] == []


def test_a_new_name_does_not_shed_what_the_list_says_it_emits(cast):
    workplace = cast.admin.make("workplaces", name="Hall")
    source = cast.admin.make("sources", workplace=workplace, name="Dielectric heating and welding")
    cast.admin.survey(workplace, reading(value="1 uT", source="Dielectric heating and welding"))
    cast.admin.patch(f"sources/{source}/", name="Press 2")
    assessment = cast.admin.make("assessments", workplace=workplace, regime="eu-2013-35")
    assert cast.admin.result(assessment)["status"] == "not_assessed"
    cast.admin.call("post", f"assessments/{assessment}/answers/", {"answers": {"screening": "", "method": ""}})


def test_the_workers_distance_never_passes_for_that_of_a_pacemaker(cast):
    _, source, assessment = workshop(cast, name="Welder", nearest_m=1)
    state(cast, source, workers=0.3)
    assert "0.3" not in pdf_pages(cast.admin.pdf(kind="signs", source=source, signs=["active_implants"]))[0]
    assert "Welder 0.3 m ask ask ask" in pdf_pages(cast.admin.pdf(kind="worker_sheet", assessment=assessment))[0]


@pytest.mark.parametrize(("own", "status"), [("limits", "not_assessed"), ("distances", "permitted")])
def test_only_a_personal_distance_settles_a_source_that_the_readings_miss(cast, own, status):
    workplace, source, _ = workshop(cast, "door-entry-and-clocking-in-card-readers", name="Reader")
    cast.admin.survey(workplace, reading(value="1 uT", source="Reader"))
    given = {"limits": [{"value": "1 mT", "frequency": "50"}], "distances": [{"source": source, "distance_m": 0}]}
    declaration = declared(cast, workplace)
    agreed = {"limits_from": "Maker", "measures": "None", "assessor": "Officer", "review_on": day(9), own: given[own]}
    cast.admin.make("individual-assessments", declaration=declaration, **agreed)
    found = placement(cast, declaration)
    assert (found["status"], found["points"][0]["status"]) == (status, status)

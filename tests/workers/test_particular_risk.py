import json

import pytest

from assessments.models import Declaration, HealthAccess, Point, Worker
from reports.models import Report
from tests.cast import day, pdf_pages, reading


@pytest.fixture
def declared(cast):
    rows = reading("Near", "0.8 mT", "0"), reading("Far", "0.1 mT", "0"), reading("Mains", "150 uT")
    workplace, assessment = cast.admin.shop(*rows)
    worker = cast.admin.make("workers", name="Badge 7741", workplaces=[workplace])
    return assessment, worker, cast.admin.make("declarations", worker=worker, kind="active_implant")


def places(cast, declaration):
    (placement,) = cast.admin.get(f"declarations/{declaration}/placements/")["results"]
    return {each["point"]: each["status"] for each in placement["points"]}


def assess(cast, declaration, **more):
    usual = {"measures": "Keeps to the walkway", "assessor": "Officer", "review_on": day(100), "limits_from": "Manual"}
    return cast.admin.make("individual-assessments", declaration=declaration, **usual, **more)


def test_only_those_with_the_health_permission_see_who_may_work_where(cast, declared):
    address = f"/assessments/{declared[0]}/results/"
    assert "Badge 7741" in cast.admin.page(address)
    assert "Badge 7741" not in cast.assessor.page(address)
    assert "Active implant" not in cast.assessor.page(f"/workers/{declared[1]}/")


def test_a_makers_limit_replaces_the_public_level_at_its_frequency_only(cast, declared):
    assert places(cast, declared[2]) == {"Near": "restricted", "Far": "permitted", "Mains": "restricted"}
    individual = assess(cast, declared[2], limits=[{"value": "1 mT", "frequency": "0"}])
    assert places(cast, declared[2]) == {"Near": "permitted", "Far": "permitted", "Mains": "restricted"}
    cast.admin.patch(f"individual-assessments/{individual}/", limits=[{"value": "50 uT", "frequency": "0"}])
    assert places(cast, declared[2])["Far"] == "restricted"
    cast.admin.patch(f"individual-assessments/{individual}/", ends_on=day(-1))
    assert places(cast, declared[2])["Far"] == "restricted"  # after its end it still forbids, but no longer permits
    cast.admin.patch(f"individual-assessments/{individual}/", limits=[{"value": "1 mT", "frequency": "0"}])
    assert places(cast, declared[2])["Near"] == "restricted"


def test_a_point_can_be_barred_whatever_the_readings_say(cast, declared):
    assess(cast, declared[2], barred_points=[str(Point.objects.get(name="Far").pk)])
    assert places(cast, declared[2])["Far"] == "restricted"


def test_a_limit_without_a_unit_is_refused_in_the_form(cast, declared):
    typed = {"value_0": "1", "frequency_0": "0", "measures": "x", "assessor": "x", "review_on": day(9)}
    assert "Give the limit with its unit" in cast.admin.browser.post(f"/declarations/{declared[2]}/assess/", typed).text


def test_each_read_is_logged(cast, declared):
    nurse = cast.member("viewer", health=True)
    for path in (
        "/declarations/",
        f"/declarations/{declared[2]}/",
        f"/workers/{declared[1]}/",
        f"/assessments/{declared[0]}/results/",
    ):
        nurse.page(path)
    nurse.get("declarations/")
    nurse.get(f"declarations/{declared[2]}/")
    entries = HealthAccess.objects.filter(user=nurse.actor.user, worker=declared[1])
    assert sorted(entries.values_list("via", flat=True)) == ["API"] * 2 + ["form"] * 4


def test_one_workers_data_is_exported_and_erased_without_touching_a_revision(
    cast, declared, django_capture_on_commit_callbacks, settings
):
    assessment, worker, declaration = declared
    pages = pdf_pages(
        cast.admin.pdf(kind="individual", individual_assessment=assess(cast, declaration, device="Pacer X1"))
    )
    assert all(text in pages[0] for text in ("Badge 7741", "Pacer X1", "Keep away from: Near; Mains", "Confidential"))
    assert cast.assessor.get("reports/")["count"] == 0
    revision = cast.admin.sign(assessment)
    assert "Pacer X1" in json.dumps(cast.admin.get(f"workers/{worker}/export/"))

    with django_capture_on_commit_callbacks(execute=True):
        cast.admin.call("post", f"workers/{worker}/erase/", {"identity_too": True}, 204)
    assert not Declaration.objects.exists()
    assert not Report.objects.filter(kind="individual").exists()
    assert not list(settings.MEDIA_ROOT.rglob("*.pdf"))
    assert not HealthAccess.objects.filter(worker=worker).exists()
    assert {each.name for each in Worker.history.all()} == {"Erased worker"}
    assert "does not match" not in cast.viewer.page(f"/revisions/{revision['id']}/")


def test_an_unmeasured_point_and_a_safe_distance_are_never_called_permitted(cast):
    workplace, assessment = cast.admin.shop(reading("Door", "1 uT", source="Welder"))
    declaration = cast.admin.make(
        "declarations", worker=cast.admin.make("workers", name="B", workplaces=[workplace]), kind="active_implant"
    )
    electrodes, _ = (cast.admin.make("points", workplace=workplace, name=name) for name in ("Electrodes", "Pit"))
    cast.admin.patch(f"sources/{cast.admin.get('sources/')['results'][0]['id']}/", distance_risk_groups_m=2)
    individual = assess(cast, declaration, barred_points=[electrodes])
    assert places(cast, declaration) == {"Door": "permitted", "Electrodes": "restricted", "Pit": "not_assessed"}
    assert (
        "Distances to keep: Welder: 2 m"
        in pdf_pages(cast.admin.pdf(kind="individual", individual_assessment=individual))[0]
    )
    for kind in ("assessment", "worker_sheet"):
        text = " ".join(pdf_pages(cast.admin.pdf(kind=kind, assessment=assessment)))
        assert "ork throughout" not in text
        assert "no restriction" not in text


def test_no_group_is_permitted_where_a_health_limit_is_exceeded(cast):
    _, assessment = cast.admin.shop(reading(value="1 uT"), reading(value="5 V/m", quantity="internal_e"))
    assert set(cast.admin.result(assessment)["groups"].values()) == {"restricted"}


def test_a_replaced_individual_assessment_cannot_come_back_beside_the_new_one(cast, declared):
    first = assess(cast, declared[2])
    cast.admin.call("delete", f"individual-assessments/{first}/", status=204)
    assess(cast, declared[2])
    assert cast.admin.browser.post(f"/individual-assessments/{first}/restore/").status_code == 409

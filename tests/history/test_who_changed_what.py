import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from accounts.models import ApiToken
from assessments.history.entries import SHOWN
from assessments.history.wording import Change
from assessments.imports import services as imports
from assessments.models import Workplace
from tests.cast import day, run_jobs


def history(member, **conditions):
    return member.browser.get("/settings/history/", conditions).context["entries"]


def test_a_change_names_who_made_it_and_how(cast):
    hall = cast.admin.make("workplaces", name="Hall")
    cast.surveyor.patch(f"workplaces/{hall}/", name="Shop")
    cast.assessor.browser.post(f"/workplaces/{hall}/archive/")
    assert [(each.what, each.user, each.via, each.changes) for each in history(cast.admin, record=hall)] == [
        ("Workplace: archived", cast.assessor.actor.user, "form", ()),
        ("Workplace: changed", cast.surveyor.actor.user, "API", (Change("Name", "Hall", "Shop"),)),
        ("Workplace: made", cast.admin.actor.user, "API", ()),
    ]
    assert history(cast.outsider, record=hall) == []
    assert history(cast.outsider, user=cast.surveyor.actor.user.pk) == []


@pytest.mark.parametrize("read_at_once", [10**6, 0], ids=["in the request", "by a task"])
def test_an_import_is_entered_under_whoever_uploaded_it(cast, monkeypatch, read_at_once):
    monkeypatch.setattr(imports, "READ_AT_ONCE", read_at_once)
    file = SimpleUploadedFile("a.csv", b"point,quantity,value,frequency\nDesk,B,1 uT,50\n")
    sent = {"file": file, "workplace": cast.admin.make("workplaces", name="Hall"), "date": day(0), "confirm": True}
    cast.surveyor.call("post", "imports/", sent, 201 if read_at_once else 202, format="multipart")
    run_jobs()
    found = {each.what: each.via for each in history(cast.admin, user=cast.surveyor.actor.user.pk)}
    assert found == {"API token made": "form"} | dict.fromkeys(
        ["Survey: made", "Point: made", "Survey: 1 measurement added"], "import"
    )


def test_values_are_shown_in_words(cast):
    workplace, assessment = cast.admin.shop()
    worker = cast.admin.make("workers", name="Badge 1")
    cast.admin.patch(f"workers/{worker}/", workplaces=[workplace])
    cast.admin.patch(f"assessments/{assessment}/", route="public", explosives_nearby=True)
    cast.admin.call("post", f"assessments/{assessment}/answers/", {"answers": {"method": "By meter."}})
    assert {(change.field, change.after[:9]) for each in history(cast.admin) for change in each.changes} == {
        ("Works in", "Welding s"),
        ("Kind of assessment", "Short: op"),
        ("Work is done close to detonators, explosives or flammable atmospheres", "yes"),
        ("Answer on “Method, instruments and uncertainty”", "By meter."),
    }


def test_invitations_tokens_and_exports_are_entered(cast):
    browser = cast.admin.browser
    browser.post("/settings/invitations/new/", {"email": "new@works.example", "role": "viewer"})
    browser.post(f"/settings/invitations/{cast.admin.actor.organisation.invitations.get().pk}/withdraw/")
    browser.post("/settings/tokens/new/", {"name": "Tablet", "scope": "read", "days": 9})
    browser.post(f"/settings/tokens/{ApiToken.objects.get().pk}/revoke/")
    cast.admin.page("/settings/export/")
    assert [(each.what, each.name) for each in history(cast.admin, kind="access")] == [
        ("Everything exported", "Works"),
        ("API token revoked", "Tablet"),
        ("API token made", "Tablet"),
        ("Invitation withdrawn", "new@works.example"),
        ("Invited", "new@works.example (Viewer)"),
    ]


def test_paging_skips_nothing_even_where_changes_share_a_moment(cast):
    names = [f"Hall {n}" for n in range(SHOWN + 10)]
    cast.admin.call("post", "workplaces/bulk/", [{"name": name} for name in names], 201)
    tied = Workplace.history.filter(name__in=names[5:15])
    tied.update(history_date=tied.first().history_date)
    first = cast.admin.browser.get("/settings/history/", {"kind": "workplace"}).context
    second = history(cast.admin, kind="workplace", until=first["older"])
    assert (len(second), sorted(each.name for each in first["entries"] + second)) == (5, sorted(names))


@pytest.mark.parametrize("conditions", [{"day": "0001-01-01"}, {"until": "soon"}, {"kind": "declaration"}])
def test_conditions_that_match_nothing(cast, conditions):
    assert history(cast.admin, day=timezone.localdate())
    assert history(cast.admin, **conditions) == []

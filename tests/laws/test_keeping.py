import zipfile
from datetime import date

import pytest
from django.utils import timezone

from accounts.models import Membership, Organisation
from assessments.revisions.chain import revision_faults
from assessments.revisions.follow_ups import years_after
from common.templatetags.design import day as shown
from operations.backups.losses import losses
from operations.erasing import erase_organisation
from operations.management.commands import load_organisation
from tests.cast import Member, pdf_pages, reading
from tests.clients.exports import Unpacked, command
from tests.clients.test_deleting import PAGE, export

pytestmark = pytest.mark.sqlite_only

# At 50 Hz Germany's thresholds are 1 mT and 6 mT rms.
QUIET, ABOVE_LOWER, ABOVE_UPPER = (reading(value=value) for value in ("1 uT", "2 mT", "7 mT"))


def in_years(years):
    today = timezone.localdate()
    return today.replace(year=today.year + years)


def test_a_year_after_a_leap_day():
    assert years_after(date(2028, 2, 29), 1) == date(2029, 2, 28)


@pytest.mark.parametrize(
    ("regime", "row", "years"),
    [("de-emfv", ABOVE_UPPER, 20), ("de-emfv", ABOVE_LOWER, 0), ("fr-r4453", QUIET, 40), ("at-vemf", ABOVE_UPPER, 0)],
)
def test_a_signed_revision_says_how_long_to_keep_it(cast, plain_pdfs, regime, row, years):
    revision = cast.admin.sign(cast.admin.shop(row, regime=regime)[1])
    assert revision["keep_until"] == (in_years(years).isoformat() if years else None)
    page = cast.viewer.page(f"/revisions/{revision['id']}/")
    assert (f"Keep until {shown(in_years(years))}" in page) == ("Keep until" in page) == bool(years)
    assert list(revision_faults()) == []


def test_so_do_its_document_and_a_restore_that_would_lose_it(cast, tmp_path, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        revision = cast.admin.sign(cast.admin.shop(QUIET, regime="fr-r4453")[1])
    text = " ".join(pdf_pages(cast.admin.pdf(assessment=revision["assessment"])))
    assert f"Keep until {shown(in_years(40))} (R4453-10 and R4121-4)" in text
    with zipfile.ZipFile(tmp_path / "empty.zip", "w") as backup:
        assert f"kept until {in_years(40)} (Code du travail (France), R4453-10 and R4121-4)" in str(losses(backup))


def test_the_period_and_whom_to_tell_go_with_an_export(cast, plain_pdfs, tmp_path, monkeypatch):
    cast.admin.patch("organisation/", country="FR")
    for regime in ("fr-r4453", "eu-2013-35"):
        cast.admin.sign(cast.admin.shop(QUIET, regime=regime, name=regime)[1])
    file = Unpacked.of(cast.admin).save(tmp_path / "export.zip")
    erase_organisation(cast.admin.actor.organisation.pk)
    monkeypatch.setattr(load_organisation, "migrate_if_needed", lambda: None)
    command("load_organisation", file, "--admin", "new@host.example")
    admin = Member(Membership.objects.get())
    assert {own["keep_until"] for own in admin.get("revisions/")["results"]} == {in_years(40).isoformat(), None}
    assert (len(admin.get("dashboard/")["to_tell"]), admin.get("organisation/")["country"]) == (1, "FR")


def test_what_a_signed_revision_holds_cannot_be_removed(cast, plain_pdfs):
    workplace, assessment = cast.admin.shop(reading(value="7 mT", source="Welder"), regime="de-emfv")
    cast.admin.sign(assessment)
    held = {kind: cast.admin.get(f"{kind}/")["results"][0]["id"] for kind in ("sources", "points", "surveys")}
    for kind, pk in (held | {"workplaces": workplace, "assessments": assessment}).items():
        cast.admin.call("post", f"{kind}/{pk}/remove/", {}, 409)


def test_deleting_the_organisation_names_the_law_and_the_date_and_asks_for_a_promise(cast, plain_pdfs):
    assessment = cast.admin.shop(QUIET, regime="fr-r4453")[1]
    cast.admin.sign(assessment)
    cast.admin.call("delete", f"assessments/{assessment}/", status=204)
    export(cast.admin)
    refused = cast.admin.browser.post(PAGE, {"name": "Works"}).text
    assert f"Keep until {shown(in_years(40))} (Code du travail (France), R4453-10 and R4121-4)" in refused
    assert Organisation.objects.exists()
    cast.admin.browser.post(PAGE, {"name": "Works", "keeps_export": "on"})
    assert not Organisation.objects.exists()


@pytest.mark.parametrize(("year", "is_kept"), [(2020, True), (2001, False)])
def test_german_readings_are_kept_from_their_own_day_even_if_nobody_signed(cast, year, is_kept):
    workplace = cast.admin.make("workplaces", name="Shop")
    cast.admin.make("surveys", workplace=workplace, date=f"{year}-03-05", readings=[ABOVE_UPPER])
    cast.admin.make("assessments", workplace=workplace, regime="de-emfv")
    assert (f"Keep until 5 Mar {year + 20}" in cast.admin.page(PAGE)) is is_kept

import errno
import logging
import os

from django.core import mail
from django.core.files.base import ContentFile

from assessments.dashboard.digest import send_digests
from reports.models import Report
from tests.access.requests import unpacked
from tests.access.world import HEALTH, WORKER
from tests.cast import body, day


def test_health_data_is_in_no_general_document_export_mail_or_log(cast, ids, settings, caplog):
    caplog.set_level(logging.INFO)
    settings.MAIL_IS_SET_UP = True
    cast.admin.pdf(kind="individual", individual_assessment=ids["individual-assessments"])
    documents = [
        cast.admin.pdf(assessment=ids["assessments"], kind=kind)
        for kind in ("assessment", "action_plan", "worker_sheet")
    ]
    cast.admin.make("symptoms", worker=ids["workers"], workplace=ids["workplaces"], description=HEALTH, date=day(0))
    send_digests()
    general = [*map(unpacked, documents), unpacked(cast.admin.get("register/")), mail.outbox[0].body, caplog.text]
    assert not [text for text in general if HEALTH in text or WORKER in text]
    assert HEALTH in unpacked(body(cast.admin.browser.get("/settings/export/")))
    plain_admin = cast.assessor
    plain_admin.actor.membership.role = "admin"
    plain_admin.actor.membership.save()
    for address in ("/settings/export/", "/settings/history/", "/", "/settings/status/"):
        assert HEALTH not in unpacked(body(plain_admin.browser.get(address)))


def test_erasure_takes_what_an_interrupted_worker_left_too(cast, ids, settings):
    order = {"kind": "individual", "individual_assessment": ids["individual-assessments"]}
    report = Report.objects.get(pk=cast.admin.call("post", "reports/", order, 202)["id"])
    report.file.save("report.pdf", ContentFile(HEALTH.encode()), save=False)
    cast.admin.call("post", f"workers/{ids['workers']}/erase/", {}, 204)
    assert not list(settings.MEDIA_ROOT.rglob("*.pdf"))


def test_an_erasure_that_cannot_delete_a_document_says_so(cast, ids, plain_pdfs, monkeypatch):
    def refuse(path):
        raise PermissionError(errno.EROFS, "Read-only file system")

    cast.admin.pdf(kind="individual", individual_assessment=ids["individual-assessments"])
    monkeypatch.setattr(os, "remove", refuse)
    assert "Read-only file system" in cast.admin.browser.post(f"/workers/{ids['workers']}/erase/", {"sure": "on"}).text
    assert cast.admin.get("declarations/")["count"] == 1

import io
import logging
import uuid
import zipfile

import pytest
from django.core import mail
from django.db import transaction
from django.test import Client
from pypdf import PdfReader
from rest_framework.test import APIClient

from assessments.dashboard.digest import send_digests
from reports import services
from tests.access.routes import every_route, filled, rule_for
from tests.access.world import HEALTH, OURS, WORKER, build
from tests.cast import body, day, run_jobs


@pytest.fixture
def ids(cast):
    return build(cast)


def ask(member, method, address):
    """Whatever the request changes is undone."""
    client = (
        (member.api if member else APIClient())
        if address.startswith("/api")
        else member.browser
        if member
        else Client()
    )
    cookies = {name: morsel.value for name, morsel in client.cookies.items()}
    with transaction.atomic():
        response = getattr(client, method)(address)
        content = body(response)
        transaction.set_rollback(True)
    client.cookies.load(cookies)
    return response, unpacked(content)


def unpacked(content):
    if content.startswith(b"%PDF-1.7\n"):
        reader = PdfReader(io.BytesIO(content))
        attached = b"".join(each[0] for each in reader.attachments.values())
        return " ".join(page.extract_text() for page in reader.pages) + unpacked(attached)
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        return " ".join(unpacked(archive.read(name)) for name in archive.namelist())
    return content.decode(errors="replace")


@pytest.mark.parametrize("role", ["nobody", "viewer", "surveyor", "assessor", "nurse", "admin", "outsider"])
def test_each_route_admits_only_whom_it_should(cast, ids, role, monkeypatch):
    monkeypatch.setattr(services, "render_pdf", lambda document: b"%PDF " + document.html.encode())
    run_jobs()
    member = (
        None if role == "nobody" else cast.member("viewer", health=True) if role == "nurse" else getattr(cast, role)
    )
    missing, faults = dict.fromkeys(ids, uuid.uuid4()), []
    for name, pattern, methods in every_route():
        address, names_a_record = filled(pattern, ids)
        for method in methods:
            admitted = rule_for(name, method)
            response, text = ask(member, method, address)
            code = response.status_code
            refused = code in (401, 403) or (code == 302 and response.url.startswith("/sign-in/?next"))
            if role == "outsider":
                right = OURS not in text and (
                    not names_a_record
                    or code == ask(member, method, filled(pattern, missing)[0])[0].status_code in (404, 405)
                )
            else:
                right = (code == 405 and method == "get") or refused == (role not in admitted)
                right &= role != "admin" or code != 404 or name in ("None", "join", "report-order")
            leaks = role not in ("nurse", "admin") and (
                HEALTH in text or (WORKER in text and role not in ("viewer", "assessor"))
            )
            if not right or leaks or code >= 500:
                faults.append((name, method, code, "leak" * leaks))
    assert faults == []


def test_a_foreign_id_in_a_body_or_a_filter_answers_as_a_missing_one(cast, ids):
    related = {
        "workplace": "workplaces",
        "worker": "workers",
        "source": "sources",
        "assessment": "assessments",
        "plan": "plans",
        "survey": "surveys",
        "instrument": "instruments",
        "declaration": "declarations",
        "zone": "zones",
        "point": "points",
        "action": "actions",
    }
    lists = {
        "workplaces": "workplaces",
        "workers": "workers",
        "surveys": "surveys",
        "points": "points",
        "instruments": "instruments",
        "barred_points": "points",
    }
    for address in (
        filled(pattern, ids)[0]
        for name, pattern, _ in every_route()
        if name.startswith("api-") and name.endswith("-list")
    ):
        for field, kind in (related | lists).items():
            answers = []
            for pk in (ids[kind], str(uuid.uuid4())):
                sent = cast.outsider.api.post(
                    address,
                    {field: [pk] if field in lists else pk},
                    "multipart" if "attachments" in address else "json",
                )
                listed = cast.outsider.api.get(address, {field: pk})
                answers.append(
                    (sent.status_code, sent.content, listed.status_code, listed.content.replace(pk.encode(), b""))
                )
            assert answers[0] == answers[1], (address, field)
    for address, field in (
        ("/sources/new/", "workplace"),
        ("/workers/new/", "workplaces"),
        ("/symptoms/new/", "worker"),
    ):
        assert (
            field
            in cast.outsider.browser.post(address, {field: ids[(related | lists)[field]], "name": "x"})
            .context["form"]
            .errors
        )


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


def test_pages_have_a_strict_content_security_policy(cast):
    policy = cast.viewer.browser.get("/")["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'; script-src 'self';")
    assert "unsafe" not in policy

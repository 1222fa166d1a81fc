"""Markup, a formula and a mail header are typed into every field. Nowhere may they act."""

import csv
import io
import re
import socket
import zipfile

import pytest
from django.apps import apps
from django.core import mail
from django.db import models
from django.db.models import F
from pypdf import PdfReader

from accounts.models import ApiToken, Organisation, User
from assessments.dashboard.digest import send_digests
from assessments.models import SurveyFile, Workplace
from assessments.records.models import Record
from assessments.records.services import store
from reports.documents import Document
from reports.rendering import render_pdf
from tests.access.requests import ask, unpacked
from tests.access.routes import every_route, filled
from tests.cast import body, run_jobs

HOSTILE = "=zq(\"'</title></text><zq on=1>{{7|add:7}}"
# These are parsed or chosen from a list, so they never hold free text.
NOT_FREE = ("regime", "frequency", "frequency_max", "highest_value", "uncertainty")


def free_fields(model):
    texts = (each for each in model._meta.fields if isinstance(each, models.CharField | models.TextField))
    return [each.name for each in texts if each.editable and not each.choices and each.name not in NOT_FREE]


@pytest.fixture
def hostile(cast, ids, plain_pdfs):
    """The world's ids, with a second revision signed after every text was replaced."""
    admin = cast.admin
    admin.call("post", f"assessments/{ids['assessments']}/revise/")
    for model in (each for each in apps.get_models() if issubclass(each, Record)):
        for number, record in enumerate(model.objects.all()):
            vars(record).update(dict.fromkeys(free_fields(model), f"{HOSTILE}{number}"))
            store(admin.actor, record, record.version + 1000)
    for model in (Organisation, User, ApiToken, SurveyFile):
        model.objects.update(name=HOSTILE)
    answers = {each["key"]: HOSTILE for each in admin.complete(ids["assessments"])["questions"]}
    state = admin.call("post", f"assessments/{ids['assessments']}/answers/", {"answers": answers})["state"]
    signed = admin.call("post", f"assessments/{ids['assessments']}/sign/", {"state": state, "signer": HOSTILE}, 201)
    run_jobs()
    return ids | {"revisions": signed["id"]}


def test_pages_drawings_and_file_names(cast, hostile):
    shown = 0
    for name, pattern, methods in every_route():
        if "get" in methods:
            response, text = ask(cast.admin, "get", filled(pattern, hostile)[0] + f"?q={HOSTILE}" * (name == "search"))
            assert response.status_code < 500, name
            if name != "schema" and (disposition := response.get("Content-Disposition")):
                assert re.fullmatch(r'attachment; filename(="[^"/\\\r\n]+"|\*=utf-8\'\'[\w%.-]+)', disposition), name
            elif "html" in response.get("Content-Type", ""):
                assert "<zq" not in text, name
                assert 'zq("' not in text, name
                shown += "&lt;zq on=1&gt;{{7|add:7}}" in text.partition("<main")[2]
    assert shown > 80


@pytest.mark.sqlite_only
def test_documents(cast, hostile):
    orders = [
        *(
            {"kind": kind, "assessment": hostile["assessments"]}
            for kind in ("assessment", "action_plan", "worker_sheet")
        ),
        {"kind": "individual", "individual_assessment": hostile["individual-assessments"]},
        {"kind": "signs", "zone": hostile["zones"], "signs": ["magnetic"]},
        {"kind": "management"},
    ]
    for order in orders:
        html = PdfReader(io.BytesIO(cast.admin.pdf(**order))).attachments["text.html"][0].decode()
        assert "&lt;zq on=1&gt;" in html
        assert "<zq" not in html
        assert 'zq("' not in html


def test_spreadsheets(cast, hostile):
    plan = f"/assessments/{hostile['assessments']}/actions"
    for address in (f"{plan}.csv", f"/surveys/{hostile['surveys']}/readings.csv"):
        cells = [cell for row in csv.reader(io.StringIO(cast.admin.page(address))) for cell in row if "zq(" in cell]
        assert cells
        assert not [cell for cell in cells if cell.startswith("=")]
    for address in (f"{plan}.xlsx", "/assessments.xlsx"):
        content = body(cast.admin.browser.get(address))
        assert "=zq(" in unpacked(content)
        assert b"<f" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


def test_mail_headers(cast, ids, settings):
    settings.MAIL_IS_SET_UP = True
    Organisation.objects.update(name="Works\r\nBcc: other@elsewhere.example")
    Workplace.objects.update(surveys_version=F("surveys_version") + 1000)
    cast.admin.browser.post("/settings/invitations/new/", {"email": "new@works.example", "role": "viewer"})
    send_digests()
    assert [(each.recipients(), each.message()["Bcc"]) for each in mail.outbox] == [
        (["new@works.example"], None),
        (["admin@works.example"], None),
    ]


@pytest.mark.sqlite_only
def test_rendering_fetches_nothing_even_if_markup_got_through(tmp_path):
    (tmp_path / "secret.txt").write_text("zq-secret")
    with socket.create_server(("127.0.0.1", 0)) as server:
        web, file = f"http://127.0.0.1:{server.getsockname()[1]}/", (tmp_path / "secret.txt").as_uri()
        html = "".join(
            f'<link rel="stylesheet" href="{url}"><link rel="attachment" href="{url}"><img src="{url}">'
            f'<svg><image href="{url}" width="9" height="9"/></svg><p style="background: url({url})">Text</p>'
            for url in (web, file)
        )
        text = unpacked(render_pdf(Document(html)))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert "Text" in text
    assert "zq-secret" not in text

"""PDF/A-3b by an independent validator, tags for screen readers, and names in other scripts."""

import io
import json
import subprocess
import zipfile
import zlib
from pathlib import Path

import page
import pytest
from pypdf import PdfReader

from assessments.models import Assessment, Revision
from assessments.revisions.copies import keep_copy
from reports import glyphs, printability, services
from reports.documents import Document
from reports.rendering import render_pdf
from tests.cast import day, pdf_pages, reading, run_jobs
from tests.reports.support import furnished_shop

pytestmark = pytest.mark.sqlite_only

NAMES = {"zh-cn": "焊接车间", "ja": "ようせつ", "ko": "용접", "th": "โรงงาน", "hi": "कमल"}
RARE_LETTER, WORD_BULLET = "\U00030000", "\U0010fff0"  # one that Noto lacks, and one for a program's private use


def faults(pdf):
    report = page.validate_pdf_bytes(pdf, profile=page.ValidationProfile.PDF_A_3B)
    return [(failure.rule_id, failure.message) for failure in report.failures]


def tags(pdf):
    found, waiting = [], [PdfReader(io.BytesIO(pdf)).root_object["/StructTreeRoot"]]
    while waiting:
        part = waiting.pop().get_object()
        if isinstance(part, dict) and "/K" in part:
            found.append(part)
            waiting += part["/K"]
    return found


def test_every_kind_is_valid_and_tagged(cast):
    shop = furnished_shop(cast.admin)
    worker = cast.admin.make("workers", name="Badge 7", workplaces=[shop["workplace"]])
    declaration = cast.admin.make("declarations", worker=worker, kind="pregnant")
    individual = {"declaration": declaration, "measures": "Other work", "assessor": "Nurse", "review_on": day(9)}
    cast.admin.sign(shop["assessment"])
    subjects = {
        "assessment": {"assessment": shop["assessment"]},
        "action_plan": {"assessment": shop["assessment"]},
        "worker_sheet": {"assessment": shop["assessment"]},
        "individual": {"individual_assessment": cast.admin.make("individual-assessments", **individual)},
        "signs": {"source": shop["source"], "signs": ["magnetic", "active_implants"]},
        "management": {},
    }
    assert set(subjects) == set(services.Kind.values) - set(services.PAPERS)  # test_national_papers has those
    for kind, subject in subjects.items():
        pdf = cast.admin.pdf(kind=kind, **subject)
        assert faults(pdf) == [], kind
        catalogue, parts = PdfReader(io.BytesIO(pdf)).root_object, tags(pdf)
        assert (catalogue["/MarkInfo"]["/Marked"], catalogue["/Lang"]) == (True, "en")
        assert {"/H1", "/P", "/Table", "/TD"} <= {part.get("/S") for part in parts}, kind
        described = [part["/Alt"] for part in parts if part.get("/S") == "/Figure"]
        assert described, kind
        if kind == "assessment":
            assert {"The electrodes", "Ground floor: workers in general"} <= set(described)


def test_the_validator_does_find_a_smoothed_picture(cast, monkeypatch):
    monkeypatch.setattr("reports.rendering._finish", lambda *args: None)
    pixel = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
    assert "Interpolate" in str(faults(render_pdf(Document(f'<img src="data:image/png;base64,{pixel}" alt="Dot">'))))


def test_a_stream_that_ends_in_a_carriage_return_is_valid():
    contents = (b"Note %d" % number + b"x" * (number % 300) for number in range(10**5))
    unlucky = next(content for content in contents if zlib.compress(content).endswith(b"\r"))
    assert faults(render_pdf(Document("<html lang=en><p>Text</p>", [("notes.txt", unlucky, "Notes")]))) == []


@pytest.mark.slow
@pytest.mark.parametrize("format", ["pdf", "docx"])
def test_snapshots_of_every_release_still_render(cast, format):
    assessment, formats = Assessment.objects.get(pk=cast.admin.shop()[1]), set()
    for backup in sorted((Path(__file__).parents[1] / "operations/released").glob("demo-*.zip")):
        with zipfile.ZipFile(backup) as archive:
            row = json.loads(archive.read("tables/assessments.revision.jsonl").splitlines()[0])
        revision = Revision(assessment=assessment, number=1, snapshot=row["snapshot"], sha256=row["sha256"])
        if revision.data["format"] in formats:
            continue
        formats.add(revision.data["format"])
        revision.organisation = assessment.organisation
        keep_copy(revision)
        for kind in ("assessment", "action_plan"):
            made = services.render_document(
                organisation=assessment.organisation, kind=kind, format=format, revision=revision
            )
            if format == "pdf":
                assert faults(made) == []
                assert revision.data["workplace"]["name"] in pdf_pages(made)[0]
            else:
                assert revision.data["workplace"]["name"].encode() in zipfile.ZipFile(io.BytesIO(made)).read(
                    "word/document.xml"
                )
    assert 1 in formats


@pytest.mark.slow
def test_names_in_other_scripts_are_signed_and_printed(cast):
    for language in NAMES:
        if not subprocess.run(["fc-list", f":lang={language}"], capture_output=True, check=True).stdout:
            pytest.skip("The fonts are not installed. scripts/fonts does that, as root.")
    workplace = cast.admin.make("workplaces", name=" ".join(NAMES.values()))
    cast.admin.make("sources", workplace=workplace, name="Lamp", screening="no_group")
    assessment = cast.admin.make("assessments", workplace=workplace, regime="eu-2013-35")
    state = cast.admin.complete(assessment)["state"]
    cast.admin.call("post", f"assessments/{assessment}/sign/", {"state": state, "signer": "安全担当"}, 201)
    pdf = cast.admin.pdf(assessment=assessment)
    assert all(name in pdf_pages(pdf)[0].replace(" ", "") for name in [*NAMES.values(), "安全担当"])
    assert faults(pdf) == []


def test_signing_stops_at_a_character_that_has_no_glyph(cast, plain_pdfs):
    _, assessment = cast.admin.shop(reading(source=f"Welder {RARE_LETTER}", value="1 uT"))
    signature = {"state": cast.admin.complete(assessment)["state"], "signer": f"Officer {WORD_BULLET}"}
    refusal = json.dumps(cast.admin.call("post", f"assessments/{assessment}/sign/", signature, 400), ensure_ascii=False)
    assert f"The signer's name: the PDF cannot show “{WORD_BULLET}” (U+10FFF0)" in refusal
    assert f"The source “Welder {RARE_LETTER}”: the PDF cannot show “{RARE_LETTER}” (U+30000)" in refusal
    assert "install the Noto fonts" in refusal
    source = cast.admin.get("sources/")["results"][0]["id"]
    cast.admin.patch(f"sources/{source}/", name="Welder\x0b\u200b2")
    cast.admin.complete(assessment)
    address = f"/assessments/{assessment}/sign/"
    form = cast.admin.browser.get(address).context["form"]
    sent = {"state": form.initial["state"], "confirmed": "on", **dict.fromkeys(form.keys, "on")}
    refused = cast.admin.browser.post(address, sent | {"signer": signature["signer"]}).content.decode()
    assert all(text in refused for text in ("U+10FFF0", "Remove the character", f'value="{signature["signer"]}"'))
    assert not Revision.objects.exists()
    assert cast.admin.browser.post(address, sent | {"signer": "Officer"}).status_code == 302


def test_an_unsigned_document_spells_such_a_character_out_and_stays_valid():
    pdf = render_pdf(Document(f"<html lang=en><p>Press{WORD_BULLET} 3\x01</p>"))
    assert pdf_pages(pdf)[0].startswith("Press[U+10FFF0] 3")
    assert faults(pdf) == []


def test_a_worker_without_the_font_does_not_make_the_signed_pdf(cast, plain_pdfs, monkeypatch):
    cast.admin.sign(cast.admin.shop(reading(value="1 uT"), name="Цех")[1])
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(printability, "unprintable", lambda text: set(text) & {"Ц"})
        run_jobs()
    report = cast.admin.get("reports/")["results"][0]
    assert (report["status"], "no font for “Ц” (U+0426)" in report["error"]) == ("failed", True)
    cast.admin.call("post", f"reports/{report['id']}/retry/", status=202)
    run_jobs()
    assert "Цех".encode() in cast.admin.get(f"reports/{report['id']}/pdf/")


def test_text_that_the_own_fonts_cover_is_checked_without_pango(monkeypatch):
    monkeypatch.setattr(glyphs, "stylesheet_and_fonts", None)
    assert glyphs.unprintable("Łódź Εργαστήριο Цех 5 µT × 2 “Presse”\n") == set()

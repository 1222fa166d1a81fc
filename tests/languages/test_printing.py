"""The language of each document."""

import io

import pytest
from pypdf import PdfReader

from assessments.plans.models import SIGNS
from assessments.revisions.copies import seal_committed
from languages import NAMES, gettext, speaking
from reports.checking import Outcome, check_pdf
from reports.models import Report
from tests.cast import pdf_pages, reading
from tests.reports.support import word_file, word_text

pytestmark = pytest.mark.sqlite_only
PULSED = {"frequency": "50", "current_a": 20000, "pulsed": True}  # its signs have the most to say


@pytest.fixture
def german(cast):
    assessment = cast.admin.shop(reading(value="1.25 mT", frequency="16.7", source="Welder"))[1]
    cast.admin.patch(f"assessments/{assessment}/", language="de")
    return assessment


def attached(pdf, name):
    return PdfReader(io.BytesIO(pdf)).attachments[name][0]


def test_a_signed_record_is_printed_in_its_language_and_can_be_checked(cast, german):
    state = cast.admin.complete(german)["state"]
    cast.admin.call("post", f"assessments/{german}/sign/", {"state": state, "signer": "Officer"}, 201)
    seal_committed()
    Report.objects.get(kind="action_plan").delete()  # it would take another second
    pdf = cast.admin.pdf(assessment=german)
    pages = pdf_pages(pdf)
    with speaking("de"):
        assert gettext("Page %(page)s of %(pages)s") % {"page": 2, "pages": len(pages)} in pages[1]
        heading = gettext("Who may work where")
    assert PdfReader(io.BytesIO(pdf)).root_object["/Lang"] == "de"
    assert "16,7 Hz" in " ".join(pages)
    assert b"1.25" in attached(pdf, "readings.csv")
    assert b"16.7" in attached(pdf, "readings.csv")
    assert check_pdf(actor=cast.viewer.actor, pdf=pdf).outcome == Outcome.SAME
    word = word_file(cast.admin, assessment=german)
    assert word.core_properties.language == "de-DE"
    assert heading in word_text(word.element.body)


@pytest.mark.parametrize(
    ("kind", "given", "language"),
    [
        ("action_plan", {}, "de"),
        ("worker_sheet", {}, "de"),
        ("worker_sheet", {"language": "it"}, "it"),
        ("management", {}, "es"),
        ("signs", {}, "de"),
        ("signs", {"language": "en"}, "en"),
    ],
)
def test_a_document_has_its_records_language_unless_another_is_chosen(cast, german, plain_pdfs, kind, given, language):
    source = cast.admin.get("sources/")["results"][0]["id"]
    about = {"management": {}, "signs": {"source": source, "signs": ["magnetic"]}}.get(kind, {"assessment": german})
    cast.admin.api.defaults["HTTP_ACCEPT_LANGUAGE"] = "es"
    pdf = cast.admin.pdf(kind=kind, **about, **given)
    assert f'<html lang="{language}"' in attached(pdf, "text.html").decode()
    assert [report["language"] for report in cast.admin.get("reports/")["results"]] == [language]


def test_a_record_is_printed_in_no_other_language(cast, german):
    refusal = cast.admin.call("post", "reports/", {"kind": "assessment", "assessment": german, "language": "fr"}, 400)
    assert "Deutsch" in str(refusal)
    order = f"/assessments/{german}/documents/new/"
    assert cast.admin.browser.post(order, {"kind": "worker_sheet", "language": "nl"}).status_code == 404
    cast.admin.browser.post(order, {"kind": "worker_sheet", "language": "fr"})
    assert Report.objects.get().file_name.endswith("-fr.pdf")


@pytest.mark.parametrize("language", NAMES)
def test_each_sign_fits_on_its_page_even_on_letter_paper(cast, language):
    cast.admin.browser.post("/settings/organisation/", {"name": "Works", "paper": "Letter"})
    source = cast.admin.make("sources", workplace=cast.admin.make("workplaces", name="Hall"), name="Welder " * 12)
    cast.admin.make("source-distances", source=source, model="line_current", inputs=PULSED)
    pages = pdf_pages(cast.admin.pdf(kind="signs", source=source, signs=list(SIGNS), language=language))
    assert len(pages) == len(SIGNS)
    with speaking(language):
        assert gettext("The safe distance is not known yet. Ask before you go near.") in pages[-1]


def test_a_crowded_worker_sheet_is_still_one_page(cast):
    rows = [reading(f"A rather long name of point {n}", f"{value} mT") for n, value in enumerate([0.2, 1.5, 9] * 12)]
    workplace, assessment = cast.admin.shop(*rows)
    for number in range(6):
        source = cast.admin.make("sources", workplace=workplace, name=f"Welder {number}")
        cast.admin.make("source-distances", source=source, model="line_current", inputs=PULSED)
    pages = pdf_pages(cast.admin.pdf(kind="worker_sheet", assessment=assessment, language="de"))
    assert len(pages) == 3  # with the declaration and the attendance list

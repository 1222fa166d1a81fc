"""France's notice de poste and Italy's report to the inspectorate, drafted from the signed record."""

import io
import re
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils.html import strip_tags
from pypdf import PdfReader

import languages
from limits import all_regimes
from limits.duties import law_of
from reports.models import PAPERS
from tests.cast import day, pdf_pages, reading, run_jobs
from tests.plain_pdf import plain_pdf
from tests.reports.support import composed, word_file, word_text
from tests.reports.test_archival_pdfs import faults
from tests.reports.test_checking_a_pdf import checked

pytestmark = pytest.mark.sqlite_only

FRANCE, ITALY = "fr-r4453", "it-dlgs-81-2008"
NOTICE, REPORT = "post_notice", "technical_report"
# At 50 Hz the public level is 0.1 mT, the low action level 1 mT and the high one 6 mT.
WELDER = reading("Operator", "1.5 mT", source="Welder")


def signed(member, regime, *readings):
    assessment = member.shop(*(readings or [WELDER]), regime=regime)[1]
    return assessment, member.sign(assessment)["id"]


def parts(member, heading, **order):
    """The words of an English paper under each of its headings, with `plain_pdfs`."""
    html = PdfReader(io.BytesIO(member.pdf(language="en", **order))).attachments["text.html"][0].decode()
    pieces = [" ".join(unescape(strip_tags(each)).split()) for each in re.split(f"</?{heading}>", html)]
    return dict(zip(pieces[1::2], pieces[2::2], strict=True))


def test_each_paper_that_a_law_names_is_a_kind_of_document():
    drafted = [(regime.id, duty) for regime in all_regimes() for duty in law_of(regime.id).duties if duty.drafted_in]
    assert {(regime, duty.id, duty.drafted_in) for regime, duty in drafted} == {
        (FRANCE, NOTICE, "fr"),
        (ITALY, REPORT, "it"),
    }
    assert set(PAPERS) == {NOTICE, REPORT}


@pytest.mark.parametrize(
    ("regime", "value", "due"),
    [
        (FRANCE, "1 uT", None),
        (ITALY, "1.001 mT", REPORT),
        (ITALY, "1 mT", None),
        ("eu-2013-35", "1.5 mT", None),
    ],
)
def test_a_paper_is_offered_only_where_its_duty_applies(cast, regime, value, due):
    assessment, revision = signed(cast.admin, regime, reading(value=value))
    page = cast.admin.page(f"/revisions/{revision}/")
    for kind in PAPERS:
        assert (f'value="{kind}"' in page) == (kind == due)
        cast.admin.call("post", "reports/", {"kind": kind, "assessment": assessment}, 202 if kind == due else 409)


def test_it_comes_from_the_latest_signed_revision_and_not_from_todays_data(cast, plain_pdfs):
    workplace, assessment = cast.admin.shop(WELDER, regime=FRANCE)
    refusal = cast.admin.call("post", "reports/", {"kind": NOTICE, "assessment": assessment}, 409)
    assert "Sign the assessment first" in str(refusal)
    first = cast.admin.sign(assessment)["id"]
    assert NOTICE in cast.admin.page(f"/revisions/{first}/")
    assert NOTICE not in cast.viewer.page(f"/revisions/{first}/")
    cast.admin.survey(workplace, reading("New bench", "3 mT", source="Welder"), offset=-1)
    cast.admin.call("post", f"assessments/{assessment}/revise/")
    assert list(parts(cast.admin, "h1", kind=NOTICE, assessment=assessment)) == ["Operator"]
    cast.admin.sign(assessment)
    assert list(parts(cast.admin, "h1", kind=NOTICE, assessment=assessment)) == ["New bench", "Operator"]
    assert f'value="{NOTICE}"' not in cast.admin.page(f"/revisions/{first}/")
    draft = cast.admin.pdf(kind=NOTICE, assessment=assessment, language="en")
    assert "is not a signed record" in checked(cast.viewer, draft)
    call_command("verify")


def test_each_post_concerned_has_its_own_risks_rules_and_measures(cast, plain_pdfs, monkeypatch):
    others = [("Coil", "7 mT"), ("Walkway", "0.2 mT"), ("Desk", "1 uT")]
    workplace, assessment = cast.admin.shop(
        WELDER, *(reading(*each, source="Welder") for each in others), regime=FRANCE
    )
    cast.admin.make("sources", workplace=workplace, name="Heater", distance_workers_m=0.4, nearest_m=1)
    points = {point["name"]: point["id"] for point in cast.admin.get("points/")["results"]}
    action = {"assessment": assessment, "owner": "Foreman", "due_on": day(9), "points": [points["Operator"]]}
    cast.admin.make("actions", description="Fit a jig.", measure="technical", state="done", evidence="Seen", **action)
    cast.admin.make("actions", description="Buy a robot.", measure="methods", state="set_aside", reason="No", **action)
    cast.admin.make("actions", description="Wear gloves.", measure="protective", **action)
    cast.admin.sign(assessment)
    notices = parts(cast.admin, "h1", kind=NOTICE, assessment=assessment)
    assert list(notices) == ["Coil", "Operator", "Heater", "Walkway"]
    assert all("This is a draft from revision 1" in text and "To complete:" in text for text in notices.values())
    assert [name for name, text in notices.items() if "Do not work at this post" in text] == ["Coil"]
    assert [name for name, text in notices.items() if "Fit a jig. This is in place." in text] == ["Operator"]
    assert "an index of 1.50" in notices["Operator"]
    assert re.search(r"Personal protection Wear gloves\. Not yet in place", notices["Operator"])
    assert "robot" not in notices["Operator"]
    assert "0.4 m" in notices["Heater"]
    assert notices["Walkway"].count("Keep away until") == 3
    assert "Compliant" not in notices["Walkway"]
    monkeypatch.setattr("reports.papers.post_notice.MOST_NOTICES", 2)
    assert composed(cast.admin, kind=NOTICE, assessment=assessment).endswith("Heater ; Walkway")


def test_a_field_map_is_one_post_with_its_worst_value(cast, plain_pdfs):
    workplace, assessment = cast.admin.shop(reading(value="1 uT"), regime=FRANCE)
    columns = [f"{axis} coordinate (m)" for axis in "xyz"] + [f"{axis} component of the B-field (T)" for axis in "xyz"]
    lines = [f"% column {n}: {what}" for n, what in enumerate(columns, 1)]
    lines += [f"{x} {y} 1 0 0 {(4 - x) / 2000}" for x in range(4) for y in range(3)]
    sent = {"workplace": workplace, "date": day(0), "confirm": True, "quantity": "B", "unit": "T", "frequency": "50"}
    file = SimpleUploadedFile("map.txt", "\n".join(lines).encode())
    cast.admin.call("post", "imports/", sent | {"file": file}, 201, format="multipart")
    cast.admin.sign(assessment)
    (notice,) = parts(cast.admin, "h1", kind=NOTICE, assessment=assessment).values()
    assert re.findall(r"an index of (\d\.\d+)", notice) == ["2.00"]


@pytest.mark.parametrize(
    ("value", "excess", "is_lawful"), [("1.5 mT", "1.50 50 %", True), ("7 mT", "7.00 600 %", False)]
)
def test_the_report_has_the_seven_items_and_invents_none(cast, plain_pdfs, value, excess, is_lawful):
    workplace, assessment = cast.admin.shop(
        reading(value=value, source="Welder"), reading("Desk", "1 uT"), regime=ITALY
    )
    bar = cast.admin.make(
        "sources", workplace=workplace, name="Bar", frequencies="50 Hz", fields="magnetic", nearest_m=0.2
    )
    cast.admin.make("source-distances", source=bar, model="line_current", inputs={"frequency": 50, "current_a": 2000})
    cast.admin.sign(assessment)
    order = {"kind": REPORT, "assessment": assessment}
    items = {title[:2]: text for title, text in parts(cast.admin, "h2", **order).items() if title[1] == ")"}
    assert list(items) == ["a)", "b)", "c)", "d)", "e)", "f)", "g)"]
    assert excess in items["b)"]
    assert re.search(r"Bar Low action level .* 2\.00 100 %", items["b)"])  # μ0·2000 A / (2π·0.2 m) = 2 mT
    assert "Desk" not in items["b)"]
    assert "Points with readings: 2" in items["d)"]
    assert "Not yet in place" in items["e)"]
    assert all("To complete:" in items[letter] for letter in ("a)", "e)", "g)"))
    assert all(items[letter].startswith("To complete:") for letter in ("c)", "f)"))
    assert ("does not make the exposure lawful" not in composed(cast.admin, language="en", **order)) == is_lawful


@pytest.mark.parametrize(("regime", "kind"), [(FRANCE, NOTICE), (ITALY, REPORT)])
def test_declarations_and_symptoms_leave_no_trace(cast, plain_pdfs, regime, kind):
    texts = []
    for has_health_data in (False, True):
        workplace, assessment = cast.admin.shop(WELDER, regime=regime, name=f"Shop {int(has_health_data)}")
        if has_health_data:
            worker = cast.admin.make("workers", name="Badge 7", workplaces=[workplace])
            cast.admin.make("declarations", worker=worker, kind="pregnant")
            cast.admin.make("symptoms", worker=worker, workplace=workplace, description="Vertigo", date=day(0))
        cast.admin.sign(assessment)
        texts.append(re.sub(r"Shop \d|\d\d:\d\d", "", composed(cast.admin, kind=kind, assessment=assessment)))
    assert texts[0] == texts[1]


@pytest.mark.parametrize(("regime", "kind", "language"), [(FRANCE, NOTICE, "fr"), (ITALY, REPORT, "it")])
def test_it_is_in_the_laws_language_for_word_and_as_an_archival_pdf(cast, monkeypatch, regime, kind, language):
    assessment, _ = signed(cast.admin, regime)
    with monkeypatch.context() as quickly:  # the documents of the signature
        quickly.setattr("reports.services.render_pdf", plain_pdf)
        run_jobs()
    with languages.speaking(language):
        blank = languages.gettext("To complete:")
    ordered = cast.admin.browser.post(f"/assessments/{assessment}/documents/new/", {"kind": kind, "format": "docx"})
    (report,) = cast.admin.get(f"reports/?kind={kind}")["results"]
    assert (ordered.url, report["language"]) == (f"/documents/{report['id']}/", language)
    in_word = word_text(word_file(cast.admin, kind=kind, assessment=assessment).element.body)
    pdf = cast.admin.pdf(kind=kind, assessment=assessment)
    assert faults(pdf) == []
    assert PdfReader(io.BytesIO(pdf)).root_object["/Lang"] == language
    blank = " ".join(blank.split())
    assert in_word.count(blank) == " ".join(pdf_pages(pdf)).count(blank) > 2

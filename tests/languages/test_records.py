"""A record keeps to its own language, whoever looks at it, answers it or signs it."""

import pytest
from django.core import mail
from django.core.management import call_command
from django.test import Client

from accounts.models import User
from assessments.dashboard.digest import send_digests
from assessments.evaluations import cache
from assessments.models import Action, Assessment, Evaluation, Revision
from assessments.revisions.copies import seal_committed
from jobs.models import Job
from languages import gettext, speaking
from tests.cast import reading, run_jobs
from tests.tampering import forge

pytestmark = [pytest.mark.sqlite_only, pytest.mark.usefixtures("plain_pdfs")]
CONTINUOUS = "Exposure is taken as continuous, unless a reading states a duty or is a log."


def said(language, message):
    with speaking(language):
        translated = gettext(message)
    assert translated != message
    return translated


def asked_in(language, member, path):
    return member.call("get", path, headers={"Accept-Language": language})


def reads(member, language):
    User.objects.filter(pk=member.actor.user.pk).update(language=language)
    return member


@pytest.fixture
def shop(cast):
    return cast.admin.shop()[1]


@pytest.fixture
def german(cast, shop):
    cast.admin.patch(f"assessments/{shop}/", language="de")
    return shop


def test_a_new_one_has_its_makers_language_in_the_browser_and_english_over_the_api(cast):
    admin, workplace = reads(cast.admin, "fr"), cast.admin.make("workplaces", name="Hall")
    given = {"workplace": workplace, "regime": "eu-2013-35"}
    assert admin.call("post", "assessments/", given, 201, headers={"Accept-Language": "de"})["language"] == "en"
    admin.call("post", "assessments/", given | {"language": "nl"}, 400)
    assert admin.browser.get("/assessments/new/").context["form"]["language"].value() == "fr"
    admin.browser.post("/assessments/new/", given | {"uncertainty_policy": "additive", "language": "it"})
    admin.call("post", f"workplaces/{workplace}/copy/", {"names": ["Annex"]}, 201)
    assert list(Assessment.objects.values_list("language", flat=True)) == ["it", "it", "en"]


def test_the_live_result_is_in_the_askers_language_and_never_stale(cast, german):
    path, workplace = f"assessments/{german}/evaluation/", Assessment.objects.get().workplace_id
    english, translated = cast.admin.get(path), asked_in("de", cast.admin, path)
    was, now = (result["points"][0]["findings"][0] for result in (english, translated))
    assert (was["code"], was["index"]) == (now["code"], now["index"])
    assert was["text"] != now["text"]
    assert cast.admin.get(path) == english
    cast.admin.survey(str(workplace), reading(value="1 uT", source="Welder"), offset=-1)
    assert cast.admin.get(path)["status"] == asked_in("de", cast.admin, path)["status"] == "compliant"


def test_lists_work_out_again_only_the_sentences_that_they_show(cast, shop, monkeypatch):
    cast.admin.shop(reading(value="1 uT"), name="Office")
    english = cast.admin.browser.get("/assessments/").context["rows"][1].summary
    monkeypatch.setattr(cache, "MOST_READINGS", 0)
    viewer = reads(cast.viewer, "de")
    meanwhile = viewer.browser.get("/assessments/").context["rows"][1].summary
    assert (meanwhile.status, meanwhile.reason) == (english.status, "")
    run_jobs()
    assert viewer.browser.get("/assessments/").context["rows"][1].summary.reason not in ("", english.reason)
    assert len(asked_in("de", viewer, "dashboard/")["worst"]) == 1
    assert [str(row.assessment_id) for row in Evaluation.objects.filter(language="de")] == [shop]


def test_what_is_signed_is_the_same_for_every_signer(cast, german):
    cast.admin.complete(german)
    english, french = (asked_in(language, cast.admin, f"assessments/{german}/record/") for language in ("en", "fr"))
    assert english["state"] == french["state"]
    exposure = next(question for question in english["questions"] if question["key"] == "exposure")
    assert said("de", CONTINUOUS) in exposure["draft"]
    assert english["questions"][0]["title"] == "Method, instruments and uncertainty"
    assert not french["blockers"]

    signer = reads(cast.assessor, "it").browser
    page = signer.get(f"/assessments/{german}/sign/")
    assert said("de", "What was considered") in page.text
    form = page.context["form"]
    ticks = dict.fromkeys([*form.keys, "confirmed"], "on")
    signer.post(f"/assessments/{german}/sign/", ticks | {"state": english["state"], "signer": "Officer"})
    snapshot = Revision.objects.get().data
    assert snapshot["language"] == "de"
    assert snapshot["assessment"]["route_name"] == said("de", "Full assessment")
    assert not asked_in("es", cast.admin, f"assessments/{german}/")["review_reasons"]
    cast.admin.call("patch", f"assessments/{german}/", {"language": "en"}, 409)
    run_jobs()
    seal_committed()
    call_command("verify")


def test_a_change_of_language_rewords_what_was_drafted_and_keeps_what_was_typed(cast, shop):
    before = cast.admin.complete(shop)
    typed, drafted = Action.objects.all()[:2]
    cast.admin.patch(f"actions/{typed.pk}/", description="Move the bench.")
    cast.admin.patch(f"assessments/{shop}/", language="de")
    record = cast.admin.record(shop)
    for was, now in zip(before["questions"], record["questions"], strict=True):
        assert (now["answer"], now["state"]) == (was["answer"], "stale" if was["answer"] else "answered")
    assert all(text.startswith("Typed when the record was in another language") for text in record["blockers"])
    assert Action.objects.get(pk=typed.pk).description == "Move the bench."
    assert Action.objects.get(pk=drafted.pk).description != drafted.description

    cast.admin.patch(f"assessments/{shop}/", language="en")
    assert not cast.admin.record(shop)["blockers"]
    assert Action.objects.get(pk=drafted.pk).description == drafted.description


def test_an_accepted_draft_still_goes_stale_with_its_data_after_a_change_of_language(cast, shop):
    cast.admin.complete(shop)
    workplace = cast.admin.patch(f"assessments/{shop}/", language="de")["workplace"]
    cast.admin.survey(workplace, reading("Door", "1 uT", source="Press"))
    assert cast.admin.record(shop)["questions"][0]["state"] == "stale"


def test_between_languages_only_what_really_changed_is_listed(cast, shop):
    cast.admin.sign(shop)
    cast.admin.call("post", f"assessments/{shop}/revise/")
    cast.admin.patch(f"assessments/{shop}/", language="de")
    record = cast.admin.call("post", f"assessments/{shop}/answers/", {"answers": {"limits": "Alles in Ordnung."}})
    assert [change["after"] for change in record["changes"]] == ["Alles in Ordnung.", "Deutsch"]
    moved = said("de", "The language of the record changed from %(was)s to %(now)s.")
    changed = record["opening"]["changes"]
    assert moved % {"was": "English", "now": "Deutsch"} in changed
    assert not any(said("de", "Method, instruments and uncertainty") in sentence for sentence in changed)
    assert "Alles in Ordnung." in cast.viewer.page(f"/assessments/{shop}/changes/")


def test_a_job_fails_in_the_askers_language_whatever_its_documents(cast, german):
    cast.admin.sign(german)
    Job.objects.update(language="fr")
    forge(Revision.objects.get())
    with speaking("it"):
        run_jobs()
    refusal = said("fr", "The revision does not agree with its copy, so no document is made from it.")
    assert set(Job.objects.values_list("error", flat=True)) == {refusal}


def test_mails_are_in_each_readers_language(cast, german, settings):
    settings.MAIL_IS_SET_UP = True
    cast.admin.complete(german)
    Action.objects.update(due_on="2020-03-04")
    reads(cast.assessor, "fr")
    send_digests()
    Client(headers={"Accept-Language": "es"}).post("/password/forgotten/", {"email": "assessor@works.example"})
    due = "EMF Ledger: due at %s"
    assert sorted((message.to[0], message.subject) for message in mail.outbox) == sorted(
        [
            ("admin@works.example", said("de", due) % "Works"),  # who chose none gets the latest assessment's
            ("assessor@works.example", said("fr", due) % "Works"),
            ("assessor@works.example", said("fr", "Your EMF Ledger password")),
        ]
    )
    assert any("04.03.2020" in message.body for message in mail.outbox)

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

import languages
from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.evaluations.cache import result_of
from assessments.placements.services import declared_in, individual_of
from assessments.plans.drawing import distinct_views
from assessments.records.views import fetch, trail_to
from assessments.revisions import signing
from assessments.revisions.copies import lacks_copy
from assessments.revisions.difference import difference
from assessments.revisions.due_by_law import due_for
from assessments.revisions.duties import duties_of
from assessments.revisions.forms import AnswersForm, DetailsForm, ReviseForm, SignForm
from assessments.revisions.heading import assessment_context
from assessments.revisions.models import Revision
from assessments.revisions.papers import papers_of
from assessments.revisions.questions import SECTIONS, page_questions, save_answers
from assessments.revisions.sentences import what_changed
from assessments.revisions.snapshot import Snapshot, opening_of, rows_of, signed_snapshot, state_of, take_snapshot
from assessments.revisions.task_list import ONWARDS, after_task, blockers, next_task, tasks_of
from assessments.risk_assessments.models import Assessment
from assessments.workers.declaring import declare
from assessments.workers.forms import DeclareForm
from common.errors import ConflictError, StaleError
from common.forms import resend
from common.pages import download, form_page, posted


@needs(Right.READ)
def overview(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Assessment, actor, pk)
    result = result_of(record)
    tasks = tasks_of(record, result, page_questions(record, result))
    context: dict[str, Any] = {
        "result": result,
        "worst": [point for point in result.points_worst_first if point.findings][:3],
        "tasks": tasks,
        "next_task": next_task(tasks),
        "open_sources": result.open_sources,
        "duties": duties_of(record, result),
        "revisions": record.revisions.defer("snapshot"),
        **due_for(actor, record),
    }
    if Right.READ_HEALTH in actor.rights:
        declared = declared_in(actor, record.workplace)
        context["unassessed_people"] = [
            each for each in declared if not (own := individual_of(each)) or own.is_due or own.has_ended
        ]
    return render(request, "revisions/overview.html", assessment_context(record, "overview") | context)


@needs(Right.ASSESS)
def details(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Assessment, actor, pk)
    offers_declaration = ONWARDS in request.GET and Right.EDIT_HEALTH in actor.rights
    form = DetailsForm(*posted(request), actor=actor, instance=record, offers_declaration=offers_declaration)

    def save() -> str:
        form.submit()
        if form.cleaned_data.get("declares"):
            return f"{record.url('declare')}?{ONWARDS}"
        return after_task(request, record, record.get_absolute_url())

    title, done = _("Who assessed, and when to review"), _("The assessment is saved.")
    return form_page(request, form, save, title=title, trail=trail_to(record), done=done)


@needs(Right.EDIT_HEALTH)
def declare_worker(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Assessment, actor, pk)
    form = DeclareForm(posted(request)[0], result_of(record).sources)

    def save() -> str:
        given = form.cleaned_data
        declared = declare(
            actor=actor, workplace=record.workplace, name=given["name"], kind=given["kind"], agreed=form.agreed
        )
        return after_task(request, record, declared.get_absolute_url())

    return form_page(
        request,
        form,
        save,
        title=_("A worker at particular risk"),
        intro=_("Only members with the health permission see this. General documents never name who declared what."),
        trail=trail_to(record),
        done=_("The declaration and its individual assessment are saved."),
        suggestions={"workers": record.workplace.workers.filter(archived_at=None).values_list("name", flat=True)},
    )


@needs(Right.ASSESS)
def answers(request: HttpRequest, actor: Actor, pk: str, section: str) -> HttpResponse:
    record = fetch(Assessment, actor, pk)
    if section not in SECTIONS:
        raise Http404
    asked = [each for each in page_questions(record, result_of(record)) if each.section == section]
    form, latest = AnswersForm(posted(request)[0], asked, record.version), record.version

    def save() -> str:
        record.version = form.cleaned_data["seen_version"]
        try:
            save_answers(actor=actor, assessment=record, answers=form.given(), bases=form.given("_basis"))
        except StaleError:
            resend(form, seen_version=latest)
            raise
        return after_task(request, record, record.get_absolute_url())

    intro = _(
        "Answers are drafted from your data where that is possible. Read them, change what you know better, and save."
    )
    said = [intro] if section == "topics" else []
    if record.language != languages.current():
        said.append(_("The language of this record is %s. Write the answers in it.") % record.get_language_display())
    context: dict[str, Any] = {
        "title": SECTIONS[section],
        "intro": " ".join(said),
        "trail": trail_to(record),
    }
    return form_page(request, form, save, done=_("The answers are saved."), **context)


def _shown(snapshot: Snapshot, earlier: Revision | None) -> dict[str, Any]:
    """All in the record's language, since it is what is signed."""
    with languages.speaking(snapshot["language"]):
        changes = difference(signed_snapshot(earlier), snapshot) if earlier and earlier.is_intact else None
        drawings = [chart for plan in snapshot["plans"] for _names, chart in distinct_views(plan)]
        rows = rows_of(snapshot)
    return {
        "drawings": drawings,
        "snapshot": snapshot,
        "source_rows": rows,
        "points": snapshot["result"].points_worst_first,
        "changes": changes,
        "opening": snapshot.get("opening"),
    }


@needs(Right.ASSESS)
def sign(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Assessment, actor, pk)
    if record.is_signed and request.method != "POST":
        return redirect(record)
    snapshot = take_snapshot(record, with_measurements=False)
    state, result = state_of(snapshot), result_of(record)
    tasks = tasks_of(record, result, page_questions(record, result))
    form = SignForm(posted(request)[0], snapshot["confirmations"], initial={"state": state, "signer": actor.user.name})

    def save() -> str:
        try:
            given = form.cleaned_data
            revision = signing.sign(
                actor=actor, assessment=record, state=given["state"], signer=given["signer"], confirmed=form.keys
            )
        except ConflictError:
            # The page now shows the new state, which needs new confirmations.
            resend(form, state=state, confirmed="", **dict.fromkeys(form.keys, ""))
            raise
        return revision.get_absolute_url()

    context = _shown(snapshot, record.latest_revision) | {"record": record, "tasks": tasks, "blockers": blockers(tasks)}
    title, done = _("Check and sign"), _("The assessment is signed.")
    return form_page(
        request, form, save, template="revisions/sign.html", title=title, trail=trail_to(record), done=done, **context
    )


@needs(Right.ASSESS)
def revise(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Assessment, actor, pk)
    form = ReviseForm(posted(request)[0])
    return form_page(
        request,
        form,
        lambda: signing.start_next_revision(actor=actor, assessment=record, **form.cleaned_data).get_absolute_url(),
        title=_("Start the next revision?"),
        intro=_("The draft starts from the signed answers and today's data. The signed revision stays as it is."),
        submit=_("Start the next revision"),
        trail=trail_to(record),
    )


@needs(Right.READ)
def changes(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Assessment, actor, pk)
    latest = record.latest_revision
    context: dict[str, Any] = {"latest": latest}
    if latest and latest.is_intact:
        signed, today = signed_snapshot(latest), take_snapshot(record, with_measurements=False)
        with languages.speaking(today["language"]):
            context |= {"changes": difference(signed, today), "opening": today.get("opening")}
            if record.is_signed:
                context |= {"opening": opening_of(latest, signed), "sentences": what_changed(signed, today)}
    return render(request, "revisions/changes.html", assessment_context(record, "changes") | context)


def revision_of(actor: Actor, pk: object) -> Revision:
    return get_object_or_404(Revision, pk=pk, organisation=actor.organisation)


@needs(Right.READ)
def revision(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    signed = revision_of(actor, pk)
    earlier = signed.assessment.revisions.filter(number=signed.number - 1).first()
    context = {"revision": signed, "trail": trail_to(signed.assessment), "lacks_copy": lacks_copy(signed)}
    if signed.is_intact:
        snapshot = signed_snapshot(signed)
        context |= _shown(snapshot, earlier) | {"opening": opening_of(signed, snapshot)}
        context["papers"] = papers_of(snapshot)
    return render(request, "revisions/revision.html", context)


@needs(Right.READ)
def snapshot_file(request: HttpRequest, actor: Actor, pk: str) -> HttpResponseBase:
    signed = revision_of(actor, pk)
    return download(signed.snapshot.encode(), f"revision-{signed.number}.json")


urlpatterns = [
    path("assessments/<uuid:pk>/", overview, name="assessment-detail"),
    path("assessments/<uuid:pk>/details/", details, name="assessment-details"),
    path("assessments/<uuid:pk>/declare/", declare_worker, name="assessment-declare"),
    path("assessments/<uuid:pk>/answers/<slug:section>/", answers, name="assessment-answers"),
    path("assessments/<uuid:pk>/sign/", sign, name="assessment-sign"),
    path("assessments/<uuid:pk>/revise/", revise, name="assessment-revise"),
    path("assessments/<uuid:pk>/changes/", changes, name="assessment-changes"),
    path("revisions/<uuid:pk>/", revision, name="revision-detail"),
    path("revisions/<uuid:pk>/snapshot.json", snapshot_file, name="revision-snapshot"),
]

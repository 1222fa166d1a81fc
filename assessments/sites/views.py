"""Assessing many workplaces together, step by step."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.actions.forms import DecisionsForm
from assessments.evidence.views import AT_ONCE
from assessments.records.services import save_record, writing
from assessments.records.views import trail_to
from assessments.revisions.review import standings, with_review_data
from assessments.risk_assessments.models import Assessment
from assessments.sites import selection
from assessments.sites.answers import SharedAnswersForm, save_shared_answers, shared_questions
from assessments.sites.comparing import as_shown, blocks_of, names_by_result
from assessments.sites.evidence import GroupQuestion, open_groups
from assessments.sites.matching import MatchingForm, apply_matches, kinds_of
from assessments.sites.measures import decide_shared, shared_measures
from assessments.sites.names import distinct_names, sources_in
from assessments.sites.progress import step_after, steps_of
from assessments.sites.selection import MOST_TOGETHER, assessments_of, chosen, drafts_of, page_context
from assessments.sites.signing import SignTogetherForm
from assessments.sites.starting import StartForm, start_assessments
from assessments.workplaces.models import Workplace
from common.pages import form_page, posted, searched
from common.templatetags.design import error_summary
from languages import local

MOST_LISTED = 1000


@needs(Right.SURVEY)
def overview(request: HttpRequest, actor: Actor) -> HttpResponse:
    workplaces = chosen(request, actor) if request.method == "GET" else []
    steps = steps_of(workplaces)
    latest = Assessment.objects.of(actor).filter(pk__in=[own.pk for own in assessments_of(workplaces)])
    context = page_context(workplaces, _("Many workplaces at once")) | {
        "trail": trail_to(Workplace()),
        "names": list(distinct_names(workplaces).values()),
        "total": Workplace.objects.of(actor).live().count(),
        "steps": steps,
        "next_step": next((step for step in steps if step.waiting), None),
        "rows": standings(with_review_data(latest).order_by("workplace__name")),
    }
    return render(request, "sites/overview.html", context)


@needs(Right.SURVEY)
def choose(request: HttpRequest, actor: Actor) -> HttpResponse:
    query = request.GET.get("q", "").strip()
    found = list(searched(Workplace.objects.of(actor).live(), query, Workplace.search_fields)[:MOST_LISTED])
    ticked, fault = chosen(request, actor), ""
    if request.method == "POST":
        if ticked and len(request.POST.getlist(selection.FIELD)) <= MOST_TOGETHER:
            selection.choose(request, ticked)
            return redirect("sites")
        fault = _("Tick from 1 to %d workplaces.") % MOST_TOGETHER
        ticked = [own for own in found if own.pk.hex in request.POST.getlist(selection.FIELD)]
    elif "none" in request.GET:
        ticked = []
    elif "q" in request.GET:
        ticked = found[:MOST_TOGETHER]
    context = {"found": found, "ticked": set(ticked), "query": query, "faults": [("", fault)] if fault else []}
    return render(request, "sites/choose.html", page_context([], _("Choose the workplaces")) | context)


@needs(Right.SURVEY)
def screen(request: HttpRequest, actor: Actor) -> HttpResponse:
    workplaces = chosen(request, actor)
    kinds = kinds_of(sources_in(workplaces))
    form = MatchingForm(posted(request)[0], actor, kinds)

    def save() -> str:
        with writing(actor, Right.SURVEY):
            for source in apply_matches(
                actor, kinds, form.matches, as_intended=form.cleaned_data["as_intended"] == "yes"
            ):
                save_record(actor=actor, record=source)
        return request.path if form.later and any(form.matches.values()) else _onwards(actor, "screen", workplaces)

    context = page_context(workplaces, _("Match the machines to the equipment list"))
    return form_page(request, form, save, template="sites/screen.html", done=_("The matches are saved."), **context)


@needs(Right.ASSESS)
def start(request: HttpRequest, actor: Actor) -> HttpResponse:
    workplaces = chosen(request, actor)
    form = StartForm(posted(request)[0], actor=actor, workplaces=workplaces)

    def save() -> str:
        given = form.cleaned_data
        replaces, revises = given.get("replaces", False), given.get("revises", False)
        start_assessments(actor=actor, workplaces=workplaces, details=given, replaces=replaces, revises=revises)
        return _onwards(actor, "start", workplaces)

    context = page_context(workplaces, _("Start the assessments"))
    return form_page(request, form, save, template="sites/start.html", done=_("The drafts are saved."), **context)


@needs(Right.SURVEY)
def evidence(request: HttpRequest, actor: Actor) -> HttpResponse:
    workplaces = chosen(request, actor)
    groups = open_groups(workplaces)
    if request.method == "POST":
        keys = request.POST.getlist("asked")
        asked = [GroupQuestion(actor, *own, request.POST, request.FILES) for own in groups if own[0].members in keys]
        if len(asked) < len(keys):
            messages.warning(
                request, _("Some machines changed after they were shown, so their answers were not saved.")
            )
        # Each is saved by itself, so that a slip in one does not cost the files chosen for the others.
        questions = [question for question in asked if not question.save()]
        if not questions:
            return redirect(_after_evidence(request, actor, workplaces, asked))
        if len(questions) < len(asked):
            messages.success(request, _("The other answers are saved."))
    else:
        questions = [GroupQuestion(actor, *own) for own in groups[:AT_ONCE]]
    context = page_context(workplaces, _("How do you know?")) | {
        "questions": questions,
        "later": max(0, len(groups) - AT_ONCE),
        **error_summary(*(form for question in questions for form in question.forms)),
    }
    return render(request, "sites/evidence.html", context)


def _after_evidence(request: HttpRequest, actor: Actor, workplaces: list[Workplace], asked: list[GroupQuestion]) -> str:
    """The same page again while an answer has left its machines open, or others have not been asked about yet."""
    if not asked:
        return request.path
    messages.success(request, _("The answers are saved."))
    still_open = {source for group, _verdict in open_groups(workplaces) for source in group.sources}
    given = [own.group for own in asked if own.form.cleaned_data["answer"] in ("manual", "calculate")]
    if names := [group.name for group in given if still_open & set(group.sources)]:
        messages.warning(request, _("That does not settle everything yet for: %s.") % local.with_semicolons(names))
        return request.path
    unasked = {source for source in still_open if not source.awaited}.difference(*(own.group.sources for own in asked))
    is_getting_on = any(question.form.cleaned_data["answer"] for question in asked)
    return request.path if unasked and is_getting_on else _onwards(actor, "evidence", workplaces)


@needs(Right.ASSESS)
def answers(request: HttpRequest, actor: Actor) -> HttpResponse:
    workplaces, answered_too = chosen(request, actor), "all" in request.GET
    shared = shared_questions(drafts_of(workplaces), answered_too=answered_too)
    form = SharedAnswersForm(posted(request)[0], shared)

    def save() -> str:
        save_shared_answers(actor=actor, shared=shared, texts=form.cleaned_data)
        if any(not (form.cleaned_data[group.key] or group.first.draft) for group in shared):
            messages.warning(request, _("These questions still need an answer before you can sign."))
            return request.path
        return _onwards(actor, "answers", workplaces)

    context = page_context(workplaces, _("Answer what the law asks")) | {"answered_too": answered_too}
    return form_page(request, form, save, template="sites/answers.html", done=_("The answers are saved."), **context)


@needs(Right.ASSESS)
def measures(request: HttpRequest, actor: Actor) -> HttpResponse:
    workplaces = chosen(request, actor)
    shared = shared_measures(drafts_of(workplaces))
    form = DecisionsForm(posted(request)[0], [measure.shown for measure in shared])

    def save() -> str:
        given, accepted = form.cleaned_data, form.chosen("accept")
        set_aside = {key: given[f"{key}-why"] for key in form.chosen("set_aside")}
        if shared and not (accepted or set_aside):
            raise ValidationError(_("Nothing is decided. Choose for each measure, or accept them all."))
        made = decide_shared(
            actor=actor,
            shared=shared,
            accepted=accepted,
            set_aside=set_aside,
            owner=given["owner"],
            due_on=given["due_on"],
        )
        messages.success(request, ngettext("%d decision is saved.", "%d decisions are saved.", made) % made)
        return reverse("sites-review" if len(accepted) + len(set_aside) == len(shared) else "sites")

    context = page_context(workplaces, _("Suggested measures"))
    return form_page(request, form, save, template="sites/measures.html", **context)


@needs(Right.ASSESS)
def review(request: HttpRequest, actor: Actor) -> HttpResponse:
    workplaces = chosen(request, actor)
    drafts = as_shown(drafts_of(workplaces))
    ready = [draft for draft in drafts if not draft.open_tasks]
    form = SignTogetherForm(posted(request)[0], ready, actor.user.name)
    if form.is_valid():
        refused = form.sign(actor)
        if signed := len(form.included) - len(refused):
            messages.success(
                request, ngettext("%d assessment is signed.", "%d assessments are signed.", signed) % signed
            )
        for draft, cause in refused[:10]:
            messages.error(request, _("“%(name)s” is not signed: %(cause)s") % {"name": draft.name, "cause": cause})
        return redirect("sites")
    blocks = blocks_of(ready)
    context = page_context(workplaces, _("Review and sign")) | {
        "form": form,
        "ready": ready,
        "results": names_by_result(ready),
        "blocked": [draft for draft in drafts if draft.open_tasks],
        "shared": [block for block in blocks if len(block.names) == len(ready)],
        "differing": [block for block in blocks if len(block.names) < len(ready)],
    }
    return render(request, "sites/review.html", context)


def _onwards(actor: Actor, done: str, workplaces: list[Workplace]) -> str:
    return step_after(done, workplaces) if Right.ASSESS in actor.rights else reverse("sites")


urlpatterns = [
    path("sites/", overview, name="sites"),
    path("sites/choose/", choose, name="sites-choose"),
    path("sites/screening/", screen, name="sites-screen"),
    path("sites/start/", start, name="sites-start"),
    path("sites/evidence/", evidence, name="sites-evidence"),
    path("sites/answers/", answers, name="sites-answers"),
    path("sites/measures/", measures, name="sites-measures"),
    path("sites/review/", review, name="sites-review"),
]

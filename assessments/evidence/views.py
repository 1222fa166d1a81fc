from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.evidence.letter import letter_to_maker
from assessments.evidence.questions import Question
from assessments.evidence.services import latest_result
from assessments.records.views import fetch, trail_to
from assessments.workplaces.models import Source, Workplace
from common.pages import download
from common.templatetags.design import error_summary
from languages import local

AT_ONCE = 12


@needs(Right.SURVEY)
def ask_workplace(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    return _ask(request, actor, fetch(Workplace, actor, pk))


@needs(Right.SURVEY)
def ask_source(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    source = fetch(Source, actor, pk)
    return redirect(source) if source.archived_at else _ask(request, actor, source.workplace, source)


def _ask(request: HttpRequest, actor: Actor, workplace: Workplace, only: Source | None = None) -> HttpResponse:
    result = latest_result(workplace)
    verdicts = {verdict.id: verdict for verdict in result.sources}
    sources = [source for source in workplace.sources.filter(archived_at=None) if str(source.pk) in verdicts]
    waiting = [source for source in sources if verdicts[str(source.pk)].reasons_open]
    waiting.sort(key=lambda source: bool(source.awaited))
    if request.method == "POST":
        shown = [source for source in sources if source.pk.hex in request.POST.getlist("asked")][:AT_ONCE]
        asked = [Question(actor, one, verdicts[str(one.pk)], request.POST, request.FILES) for one in shown]
        # Each is saved by itself, so that a slip in one does not cost the files chosen for the others.
        questions = [question for question in asked if not question.save()]
        if not questions:
            return redirect(_after(request, actor, workplace, asked, only))
        if len(questions) < len(asked):
            messages.success(request, _("The other answers are saved."))
    else:
        shown = [only] if only else waiting[:AT_ONCE]
        questions = [Question(actor, source, verdicts[str(source.pk)]) for source in shown]
    context = {
        "title": _("How do you know?"),
        "trail": trail_to(only or workplace),
        "workplace": workplace,
        "questions": questions,
        "later": 0 if only else max(0, len(waiting) - AT_ONCE),
        "has_sources": bool(sources),
        "onwards": _onwards(actor, workplace),
        **error_summary(*(form for question in questions for form in question.forms)),
    }
    return render(request, "evidence/ask.html", context)


def _after(request: HttpRequest, actor: Actor, workplace: Workplace, asked: list[Question], only: Source | None) -> str:
    """The same page again while an answer has left its source open, or others have not been asked about yet."""
    messages.success(request, _("The answers are saved."))
    still_open = {verdict.id for verdict in latest_result(workplace).open_sources}
    given = [one.source for one in asked if one.form.cleaned_data["answer"] in ("manual", "calculate")]
    if names := [source.name for source in given if str(source.pk) in still_open]:
        messages.warning(request, _("That does not settle everything yet for: %s.") % local.with_semicolons(names))
        return request.path
    if only:
        return only.get_absolute_url()
    unasked = workplace.sources.filter(pk__in=still_open, awaited="").exclude(pk__in=[one.source.pk for one in asked])
    is_getting_on = any(question.form.cleaned_data["answer"] for question in asked)
    return request.path if is_getting_on and unasked.exists() else _onwards(actor, workplace)


def _onwards(actor: Actor, workplace: Workplace) -> str:
    if assessment := workplace.assessments.filter(archived_at=None).first():
        return assessment.get_absolute_url()
    if Right.ASSESS in actor.rights:
        return f"{reverse('assessment-add')}?workplace={workplace.pk}"
    return workplace.get_absolute_url()


@needs(Right.READ)
def letter(request: HttpRequest, actor: Actor, pk: str) -> HttpResponseBase:
    text = letter_to_maker(fetch(Source, actor, pk), actor)
    return download(text.encode("utf-8-sig"), "letter-to-the-maker.txt", "text/plain; charset=utf-8")


urlpatterns = [
    path("workplaces/<uuid:pk>/evidence/", ask_workplace, name="workplace-evidence"),
    path("sources/<uuid:pk>/evidence/", ask_source, name="source-evidence"),
    path("sources/<uuid:pk>/letter/", letter, name="source-letter"),
]

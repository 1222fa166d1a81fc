import json

from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.records.fields import in_a_year
from assessments.records.views import detail_page, edit_page, fetch, list_page, record_paths, trail_to
from assessments.workers import privacy
from assessments.workers.forms import DeclarationForm, EraseForm, IndividualForm, WorkerForm
from assessments.workers.health import Declaration, HealthAccess, IndividualAssessment
from assessments.workers.models import Worker
from common.pages import download, form_page, page_of, posted


@needs(Right.READ_WORKERS)
def workers(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(request, Worker.objects.of(actor).prefetch_related("workplaces"), "workers/workers.html")


@needs(Right.READ_WORKERS)
def worker(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Worker, actor, pk)
    context: dict[str, object] = {}
    if Right.READ_HEALTH in actor.rights:
        context["declarations"] = declared = list(Declaration.objects.of(actor).live().filter(worker=record))
        Declaration.note_read(actor, declared)
    return detail_page(request, record, "workers/worker.html", **context)


@needs(Right.READ_HEALTH)
def declarations(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(request, Declaration.objects.of(actor).select_related("worker"), "workers/declarations.html")


@needs(Right.EDIT_HEALTH)
def add_declaration(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    intro = _("Only members with the health permission see this. General documents never name who declared what.")
    return edit_page(request, actor, DeclarationForm, Declaration(worker=fetch(Worker, actor, pk)), intro=intro)


@needs(Right.EDIT_HEALTH)
def add_individual(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    declared = fetch(Declaration, actor, pk)
    record = IndividualAssessment(
        declaration=declared, assessor=actor.user.name, review_on=in_a_year(), ends_on=declared.ends_on
    )
    return edit_page(request, actor, IndividualForm, record)


@needs(Right.READ_HEALTH)
def export(request: HttpRequest, actor: Actor, pk: str) -> HttpResponseBase:
    data = privacy.export_worker(actor=actor, worker=fetch(Worker, actor, pk))
    return download(json.dumps(data, cls=DjangoJSONEncoder, indent=2, ensure_ascii=False).encode(), "worker-data.json")


@needs(Right.EDIT_HEALTH)
def erase(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record, form = fetch(Worker, actor, pk), EraseForm(posted(request)[0])

    def save() -> str:
        privacy.erase_worker(actor=actor, worker=record, identity_too=form.cleaned_data["identity_too"])
        return record.get_absolute_url()

    intro = _(
        "This deletes the worker's declarations, individual assessments and their documents, health surveillance and "
        "symptoms. Signed revisions are not touched. Backups made before now still hold the data, but "
        "restoring one erases it again."
    )
    title, trail = _("Erase this worker's health data?"), trail_to(record)
    return form_page(
        request, form, save, title=title, intro=intro, trail=trail, submit=_("Erase"), done=_("The data is erased.")
    )


@needs(Right.READ_HEALTH)
def access_log(request: HttpRequest, actor: Actor) -> HttpResponse:
    entries = HealthAccess.objects.filter(organisation=actor.organisation).select_related("user", "worker")
    HealthAccess.log(actor, [None], "Read: " + gettext_noop("this log"))  # first, so that the page counts it
    return render(request, "workers/access_log.html", {"page": page_of(request, entries)})


urlpatterns = [
    *record_paths("workers", WorkerForm, list=workers, detail=worker),
    *record_paths("declarations", DeclarationForm, list=declarations, add=None),
    *record_paths("individual-assessments", IndividualForm, add=None),
    path("workers/<uuid:pk>/declarations/new/", add_declaration, name="declaration-add"),
    path("workers/<uuid:pk>/export/", export, name="worker-export"),
    path("workers/<uuid:pk>/erase/", erase, name="worker-erase"),
    path("declarations/<uuid:pk>/assess/", add_individual, name="individualassessment-add"),
    path("health-access/", access_log, name="health-access"),
]

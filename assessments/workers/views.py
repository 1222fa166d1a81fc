import json
from typing import Any

from django import forms
from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.evaluations.models import in_a_year
from assessments.records.forms import RecordForm
from assessments.records.views import edit_page, fetch, list_page, record_paths, trail_to
from assessments.workers import privacy
from assessments.workers.models import MOST_LIMITS, Declaration, HealthAccess, IndividualAssessment, Worker
from assessments.workers.placement import individual_of, placements_of
from common.pages import download, form_page, page_of, posted
from limits.personal import PersonalLimit


class WorkerForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Worker
        fields = ["name", "job_title", "workplaces"]


class DeclarationForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Declaration
        fields = ["kind", "declared_on", "ends_on", "details"]


class IndividualForm(RecordForm):
    LIMIT_COLUMNS = {
        "value": _("Limit, with its unit"),
        "frequency": _("At or from the frequency"),
        "frequency_max": _("Up to"),
    }
    template_name = "workers/individual_form.html"

    class Meta(RecordForm.Meta):
        model = IndividualAssessment
        fields = ["device", "limits_from", "barred_points", "measures", "assessor", "review_on", "ends_on"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.limit_choices("barred_points", workplace__workers=self.instance.declaration.worker)
        self.fields["barred_points"].widget.attrs["class"] = "columns"
        self.rows = range(min(MOST_LIMITS, len(self.instance.limits) + 2))
        for row in self.rows:
            held = self.instance.limits[row] if row < len(self.instance.limits) else {}
            for column, label in self.LIMIT_COLUMNS.items():
                self.fields[f"{column}_{row}"] = forms.CharField(
                    label=label, required=False, max_length=40, initial=held.get(column)
                )

    @property
    def limit_rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{column}_{row}"] for column in self.LIMIT_COLUMNS] for row in self.rows]

    def clean(self) -> None:
        self.instance.limits = []
        for row in self.rows:
            if given := {
                column: text for column in self.LIMIT_COLUMNS if (text := self.cleaned_data.get(f"{column}_{row}"))
            }:
                try:
                    PersonalLimit.parse(given)
                    self.instance.limits.append(given)
                except ValueError as error:
                    self.add_error(f"value_{row}", str(error))


class EraseForm(forms.Form):
    identity_too = forms.BooleanField(label=_("Erase the name and job too, and archive the worker"), required=False)
    sure = forms.BooleanField(label=_("I understand that this cannot be undone"))


@needs(Right.READ_WORKERS)
def workers(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(request, Worker.objects.of(actor).prefetch_related("workplaces"), "workers/workers.html")


@needs(Right.READ_WORKERS)
def worker(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Worker, actor, pk)
    context: dict[str, object] = {"record": record, "trail": trail_to(record, inclusive=False)}
    if Right.READ_HEALTH in actor.rights:
        context["declarations"] = declared = list(Declaration.objects.of(actor).live().filter(worker=record))
        Declaration.note_read(actor, declared)
    return render(request, "workers/worker.html", context)


@needs(Right.READ_HEALTH)
def declarations(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(request, Declaration.objects.of(actor).select_related("worker"), "workers/declarations.html")


@needs(Right.READ_HEALTH)
def declaration(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Declaration, actor, pk)
    context = {"record": record, "individual": individual_of(record), "placements": placements_of(record)}
    return render(request, "workers/declaration.html", context | {"trail": trail_to(record, inclusive=False)})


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
        "symptoms. Signed revisions are not touched. Backups made before now still hold the data."
    )
    title, trail = _("Erase this worker's health data?"), trail_to(record)
    return form_page(
        request, form, save, title=title, intro=intro, trail=trail, submit=_("Erase"), done=_("The data is erased.")
    )


@needs(Right.READ_HEALTH)
def access_log(request: HttpRequest, actor: Actor) -> HttpResponse:
    entries = HealthAccess.objects.filter(organisation=actor.organisation).select_related("user", "worker")
    page = page_of(request, entries)
    HealthAccess.log(actor, [None], "Read: this log")
    return render(request, "workers/access_log.html", {"page": page})


urlpatterns = [
    *record_paths("workers", WorkerForm, list=workers, detail=worker),
    *record_paths("declarations", DeclarationForm, list=declarations, detail=declaration, add=None),
    *record_paths("individual-assessments", IndividualForm, add=None),
    path("workers/<uuid:pk>/declarations/new/", add_declaration, name="declaration-add"),
    path("workers/<uuid:pk>/export/", export, name="worker-export"),
    path("workers/<uuid:pk>/erase/", erase, name="worker-erase"),
    path("declarations/<uuid:pk>/assess/", add_individual, name="individualassessment-add"),
    path("health-access/", access_log, name="health-access"),
]

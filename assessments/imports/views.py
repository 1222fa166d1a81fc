from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.imports import services
from assessments.imports.forms import OptionsForm, UploadForm
from assessments.imports.models import Import, MappingProfile
from assessments.imports.questions import QuestionsForm
from assessments.readers.flags import without_flags
from assessments.records.forms import RecordForm
from assessments.records.views import fetch, list_page, record_paths, trail_for, trail_to
from assessments.surveys.entry import suggestions, survey_form
from assessments.surveys.models import Survey
from common.errors import ConflictError
from common.pages import download, form_page, posted
from common.spreadsheets import to_csv, to_xlsx
from limits.measurements.parsing import COLUMNS

TEMPLATE_COLUMNS = (*COLUMNS[: COLUMNS.index("check")], "height", "load")


class ProfileForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = MappingProfile
        fields = ["name"]


@needs(Right.SURVEY)
def upload(request: HttpRequest, actor: Actor, pk: str | None = None) -> HttpResponse:
    survey = fetch(Survey, actor, pk) if pk else Survey()
    form, file_form = survey_form(request, actor, survey), UploadForm(*posted(request))

    def save() -> str | None:
        if not file_form.is_valid():
            return None
        (name, data), instruments = file_form.content, form.cleaned_data.get("instruments", ())
        return services.start_import(
            actor=actor, survey=survey, name=name, data=data, options={}, instruments=instruments
        ).get_absolute_url()

    title = _("Add a file") if pk else _("New survey from a file")
    return form_page(
        request,
        form,
        save,
        template="imports/upload.html",
        file_form=file_form,
        title=title,
        trail=trail_for(request, actor, survey),
        submit=_("Show a preview"),
    )


@needs(Right.SURVEY)
def preview(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    found = get_object_or_404(Import.of(actor), pk=pk)
    if found.state == Import.State.STORED and found.survey:
        messages.success(request, _("The file is stored."))
        address = found.survey.get_absolute_url()
        return HttpResponse(headers={"HX-Redirect": address}) if "HX-Request" in request.headers else redirect(address)
    if "HX-Request" in request.headers and not (found.job and found.job.is_open):
        return HttpResponse(headers={"HX-Refresh": "true"})
    data, files = posted(request)
    is_answering = "answers" in request.POST
    questions = QuestionsForm(data if is_answering else None, found)
    form = OptionsForm(None, None, found) if is_answering else OptionsForm(data, files, found)

    def answer() -> str:
        if request.POST["answers"] != services.reading_of(found):
            raise ConflictError(_("The file has been read in another way since. Look at the questions again."))
        return services.read_again(actor=actor, upload=found, options=questions.options).get_absolute_url()

    def save() -> str:
        read = services.read_again(actor=actor, upload=found, options=form.options)
        if form.cleaned_data["profile"]:
            services.save_profile(actor=actor, upload=read, name=form.cleaned_data["profile"])
        return read.get_absolute_url()

    return form_page(
        request,
        questions if is_answering else form,
        answer if is_answering else save,
        template="imports/preview.html",
        questions=questions,
        options=form,
        notes=_notes(found),
        upload=found,
        shown=services.reading_of(found),
        copies=services.earlier_copies(found),
        title=found.name,
        trail=trail_to(found.survey or found.workplace),
        **suggestions(actor, found.workplace_id),
    )


def _notes(upload: Import) -> list[str]:
    """Less those that the page asks as questions."""
    preview = upload.preview or {}
    asked = {question["note"] for question in preview.get("questions", [])}
    return [without_flags(note) for note in preview.get("notes", []) if note not in asked]


@require_POST
@needs(Right.SURVEY)
def decide(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    found = get_object_or_404(Import.of(actor), pk=pk)
    try:
        if "discard" in request.POST:
            services.discard_import(actor=actor, upload=found)
            messages.success(request, _("The file is discarded. Nothing was stored."))
            return redirect(found.survey or found.workplace)
        services.confirm_import(actor=actor, upload=found, shown=request.POST.get("shown", ""))
    except ConflictError as error:
        messages.error(request, str(error))
    return redirect(found)


@needs(Right.READ)
def template(request: HttpRequest, actor: Actor, kind: str) -> HttpResponseBase:
    """It has no example row, which could be stored by mistake."""
    if kind not in ("csv", "xlsx"):
        raise Http404
    content = to_csv(TEMPLATE_COLUMNS, []) if kind == "csv" else to_xlsx(TEMPLATE_COLUMNS, [], _("Readings"))
    return download(content, f"readings-template.{kind}")


@needs(Right.READ)
def profiles(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(request, MappingProfile.objects.of(actor), "imports/profiles.html")


urlpatterns = [
    *record_paths("mappings", ProfileForm, list=profiles, add=None),
    path("surveys/upload/", upload, name="survey-upload"),
    path("surveys/<uuid:pk>/upload/", upload, name="survey-add-file"),
    path("imports/<uuid:pk>/", preview, name="import-detail"),
    path("imports/<uuid:pk>/decide/", decide, name="import-decide"),
    path("imports/template.<slug:kind>", template, name="import-template"),
]

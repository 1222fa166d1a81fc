from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

import languages
from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.models import Assessment, IndividualAssessment, Source, Zone
from assessments.plans.models import SIGNS
from assessments.records.views import fetch, trail_to
from assessments.revisions.heading import assessment_context
from common.errors import ConflictError
from common.pages import form_page, page_of, posted
from reports import services
from reports.language import IN_ANY_LANGUAGE, usual_language
from reports.models import EDITABLE_KINDS, PAPERS, Format, Kind, Report
from reports.shop_floor import usual_signs


@needs(Right.READ)
def documents(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Assessment, actor, pk)
    page = page_of(request, Report.of(actor).filter(assessment=record))
    return render(request, "reports/documents.html", assessment_context(record, "documents") | {"page": page})


@require_POST
@needs(Right.ASSESS)
def order(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    assessment, kind = fetch(Assessment, actor, pk), request.POST.get("kind")
    if kind not in (Kind.ASSESSMENT, Kind.ACTION_PLAN, Kind.WORKER_SHEET, *PAPERS):
        raise Http404
    return _order(request, actor, Kind(str(kind)), assessment=assessment)


@needs(Right.READ)
def management(request: HttpRequest, actor: Actor) -> HttpResponse:
    page = page_of(request, Report.of(actor).filter(kind=Kind.MANAGEMENT))
    return render(request, "reports/management.html", {"page": page, "trail": _management_trail()[:1]})


@require_POST
@needs(Right.ASSESS)
def order_management(request: HttpRequest, actor: Actor) -> HttpResponse:
    return _order(request, actor, Kind.MANAGEMENT)


def _order(request: HttpRequest, actor: Actor, kind: Kind, **subject: Any) -> HttpResponse:
    format = request.POST.get("format", Format.PDF)
    if format not in (Format.values if kind in EDITABLE_KINDS else [Format.PDF]):
        raise Http404
    language = request.POST.get("language", "") if kind in IN_ANY_LANGUAGE else ""
    if language and language not in languages.NAMES:
        raise Http404
    return redirect(services.request_report(actor=actor, kind=kind, format=format, language=language, **subject))


def _management_trail() -> list[tuple[str, str]]:
    return [(_("Assessments"), reverse("assessment-list")), (_("Management report"), reverse("report-management"))]


@require_POST
@needs(Right.EDIT_HEALTH)
def order_individual(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    individual = fetch(IndividualAssessment, actor, pk)
    return redirect(services.request_report(actor=actor, kind=Kind.INDIVIDUAL, individual_assessment=individual))


class SignsForm(forms.Form):
    signs = forms.MultipleChoiceField(
        label=gettext_lazy("Signs to print, one a page"),
        choices=SIGNS,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": gettext_lazy("Choose at least one sign.")},
    )
    language = forms.ChoiceField(label=gettext_lazy("Language"), choices=languages.NAMES, required=False)


@needs(Right.ASSESS)
def order_signs(request: HttpRequest, actor: Actor, model: type[Source] | type[Zone], pk: str) -> HttpResponse:
    record: Any = fetch(model, actor, pk)
    initial = {"signs": usual_signs(record), "language": usual_language(record)}
    form = SignsForm(posted(request)[0], initial=initial)

    def save() -> str:
        subject = {record._meta.model_name: record}
        return services.request_report(actor=actor, kind=Kind.SIGNS, **form.cleaned_data, **subject).get_absolute_url()

    intro = _("The pictograms follow the customary shapes and colours. They are not certified to any standard.")
    return form_page(
        request,
        form,
        save,
        title=_("Signs for %s") % record,
        intro=intro,
        trail=trail_to(record),
        submit=_("Make the PDF"),
    )


@needs(Right.READ)
def report(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    found = get_object_or_404(Report.of(actor), pk=pk)
    subject = found.individual_assessment.declaration if found.individual_assessment else found.subject
    trail = trail_to(subject) if subject else _management_trail()
    return render(request, "reports/report.html", {"report": found, "trail": trail})


@needs(Right.READ)
def file(request: HttpRequest, actor: Actor, pk: str, formats: list[str]) -> HttpResponseBase:
    found = get_object_or_404(Report.of(actor), pk=pk, format__in=formats)
    try:
        return services.file_response(actor, found)
    except ConflictError as error:
        messages.error(request, str(error))
        return redirect(found)


@require_POST
@needs(Right.ASSESS)
def retry(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    found = get_object_or_404(Report.of(actor), pk=pk)
    with suppress(ConflictError):  # someone else was quicker; the page shows how it stands
        services.retry_report(actor=actor, report=found)
    return redirect(found)

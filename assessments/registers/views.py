from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.records.forms import RecordForm
from assessments.records.views import edit_page, list_page, record_paths
from assessments.registers.models import Surveillance, Symptom, Training
from assessments.workplaces.models import Workplace
from limits.duties import law_of
from limits.law.countries import default_regime


class TrainingForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Training
        fields = ["workplace", "date", "trainer", "content", "workers"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        law = law_of(default_regime(self.actor.organisation.country))
        self.initial["content"] = self.instance.content or "\n".join(law.training)
        self.fields["content"].widget.attrs["rows"] = 9


class PeriodicTrainingForm(TrainingForm):
    """Filled in for everyone who works there, with what its law wants covered."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["trainer"] = self.actor.user.name
        with suppress(ValidationError):  # an id in the address that is no id
            if workplace := Workplace.objects.of(self.actor).filter(pk=self.initial.get("workplace", "")).first():
                self.initial["workers"] = list(workplace.workers.filter(archived_at=None))
                self.fields["workers"].help_text = _("Untick whoever was absent. It stays due for them.")
                if assessment := workplace.assessments.filter(archived_at=None).first():
                    self.initial["content"] = "\n".join(law_of(assessment.regime).training)


class SurveillanceForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Surveillance
        fields = ["worker", "date", "reason", "outcome", "calls_for_review"]


class SymptomForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Symptom
        fields = ["worker", "workplace", "date", "description", "response"]


@needs(Right.READ_WORKERS)
def training(request: HttpRequest, actor: Actor) -> HttpResponse:
    sessions = Training.objects.of(actor).select_related("workplace").prefetch_related("workers")
    return list_page(request, sessions, "registers/training.html")


@needs(Right.ASSESS)
def add_training(request: HttpRequest, actor: Actor) -> HttpResponse:
    form_class = PeriodicTrainingForm if "periodic" in request.GET else TrainingForm
    return edit_page(request, actor, form_class, Training())


@needs(Right.EDIT_HEALTH)
def add_surveillance(request: HttpRequest, actor: Actor) -> HttpResponse:
    record = Surveillance()
    if "periodic" in request.GET:
        record.reason, record.outcome = _("Periodic health surveillance"), Surveillance.Outcome.TAKEN_UP
    return edit_page(request, actor, SurveillanceForm, record)


@needs(Right.READ_HEALTH)
def surveillance(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(request, Surveillance.objects.of(actor).select_related("worker"), "registers/surveillance.html")


@needs(Right.READ_HEALTH)
def symptoms(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(
        request, Symptom.objects.of(actor).select_related("worker", "workplace"), "registers/symptoms.html"
    )


urlpatterns = [
    *record_paths("training", TrainingForm, list=training, add=add_training),
    *record_paths("surveillance", SurveillanceForm, list=surveillance, add=add_surveillance),
    *record_paths("symptoms", SymptomForm, list=symptoms),
]

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.records.forms import RecordForm
from assessments.workers.health import MOST_LIMITS, Declaration, IndividualAssessment
from assessments.workers.models import Worker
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

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.records.forms import RecordForm
from assessments.records.twins import Twins
from assessments.workers.health import MOST_LIMITS, Declaration, IndividualAssessment
from assessments.workers.models import Worker
from assessments.workplaces.models import Source
from limits.explorer.fields import FrequencyField, MetresField, WithNumbersField
from limits.personal import PersonalLimit
from limits.results import SourceVerdict

MOST_SOURCES = 500


class WorkerForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Worker
        fields = ["name", "job_title", "workplaces"]


class DeclarationForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Declaration
        fields = ["kind", "declared_on", "ends_on", "details"]


class PersonalDistances(forms.Form):
    """A box for each source, for the distance that holds for one person."""

    def add_distances(self, names: Mapping[str, str], held: Mapping[str, float]) -> None:
        """Both are by the id of the source."""
        self._asked, self._held = list(names), held
        for source, name in names.items():
            self.fields[f"distance_{source}"] = MetresField(label=name, required=False, initial=held.get(source))

    @property
    def distance_fields(self) -> list[forms.BoundField]:
        return [self[f"distance_{source}"] for source in self._asked]

    def given_distances(self) -> list[dict[str, Any]]:
        """One for a source that has no box, such as a retired one, is kept."""
        given = {**self._held, **{source: self.cleaned_data.get(f"distance_{source}") for source in self._asked}}
        return [{"source": source, "distance_m": metres} for source, metres in given.items() if metres is not None]


class DeclareForm(PersonalDistances):
    name = forms.CharField(label=_("Name or badge number"), max_length=200, widget=forms.TextInput({"list": "workers"}))
    kind = forms.ChoiceField(label=_("What was declared"), choices=Declaration.Kind, widget=forms.RadioSelect)
    device = forms.CharField(
        label=_("Device or condition"), max_length=200, required=False, help_text=_("Maker and model, if known.")
    )
    limits_from = forms.CharField(
        label=_("Who gave these distances"),
        max_length=200,
        required=False,
        help_text=_("The device's maker or a physician, with the date."),
    )
    measures = forms.CharField(
        label=_("Measures agreed with the worker"),
        help_text=_("Like “Keeps to the safe distances, and carries no phone in a breast pocket.”"),
        max_length=5000,
        widget=forms.Textarea({"rows": 3}),
    )
    template_name = "workers/declare_form.html"
    marks_optional = True

    def __init__(self, data: Any, verdicts: list[SourceVerdict]) -> None:
        super().__init__(data)
        groups = {verdict.id: verdict.groups.values() for verdict in verdicts}
        concerned = [own for own in verdicts if any(group.status != "permitted" for group in groups[own.id])]
        self.has_open_sources = any(group.missing for own in groups.values() for group in own)
        self.add_distances({verdict.id: verdict.source for verdict in concerned}, {})

    @property
    def agreed(self) -> dict[str, Any]:
        given = {name: self.cleaned_data[name] for name in ("device", "limits_from", "measures")}
        return given | {"distances": self.given_distances()}


class IndividualForm(RecordForm, PersonalDistances):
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
        held = self.instance.personal_distances()
        workplaces = self.instance.declaration.worker.workplaces.filter(archived_at=None)
        sources = Source.objects.live().filter(workplace__in=workplaces).select_related("workplace")
        named = str if len(workplaces) == 1 else Twins(self.actor).with_workplace
        points: Any = self.fields["barred_points"]
        points.queryset, points.label_from_instance = points.queryset.select_related("workplace"), named
        self.add_distances({str(source.pk): named(source) for source in sources[:MOST_SOURCES]}, held)
        self.rows = range(min(MOST_LIMITS, len(self.instance.limits) + 2))
        for row in self.rows:
            held = self.instance.limits[row] if row < len(self.instance.limits) else {}
            for column, label in self.LIMIT_COLUMNS.items():
                kind = WithNumbersField if column == "value" else FrequencyField
                self.fields[f"{column}_{row}"] = kind(
                    label=label, required=False, max_length=40, initial=held.get(column)
                )

    @property
    def limit_rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{column}_{row}"] for column in self.LIMIT_COLUMNS] for row in self.rows]

    def clean(self) -> None:
        self.instance.limits, self.instance.distances = [], self.given_distances()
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

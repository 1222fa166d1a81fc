import hashlib
import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.plans import services
from assessments.plans.models import SIGNS, FloorPlan, Marker, Zone
from assessments.records.forms import RecordForm
from assessments.records.models import Record
from assessments.surveys.models import SurveyFile
from common.forms import WholeNumberInput
from languages import local
from limits.explorer.fields import NumberField, WithNumbersField
from limits.notation.numbers import parse_number


class PositionsField(WithNumbersField):
    """One position a line. A click on the plan adds a line."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=5000, widget=forms.Textarea({"rows": 4, "data-takes-clicks": ""}), **options)

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        return local.number("\n".join(f"{round(x, 2):g} {round(y, 2):g}" for x, y in value))

    def clean(self, value: Any) -> Any:
        lines = [re.split(r",?\s+|\s*;\s*", line.strip()) for line in super().clean(value).splitlines() if line.strip()]
        if any(len(line) != 2 for line in lines):
            raise forms.ValidationError(_("Give two numbers on each line, with a space between them."))
        try:
            return [[parse_number(x), parse_number(y)] for x, y in lines]
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class PlanForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = FloorPlan
        fields = ["name"]


class NewPlanForm(PlanForm):
    upload = forms.FileField(label=_("Picture or PDF"), help_text=_("Up to 25 MB and 60 million pixels."))
    page = forms.IntegerField(
        label=_("Page, if it is a PDF"), min_value=1, initial=1, required=False, widget=WholeNumberInput
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["name"] = _("Floor plan")

    def clean(self) -> None:
        if not self.errors:
            self.picture = services.picture_of(self.cleaned_data["upload"], self.cleaned_data["page"] or 1)

    def matches(self, stored: Any) -> bool:
        return self.has_values_of(stored) and stored.sha256 == hashlib.sha256(self.picture.data).hexdigest()

    def submit(self) -> Record:
        return services.add_plan(actor=self.actor, plan=self.instance, picture=self.picture)


class ScaleForm(forms.Form):
    ends = PositionsField(
        label=_("The two ends of a length that you know"),
        help_text=_("Click them on the plan. As filled in, they are the left and right edges of the whole picture."),
    )
    length_m = NumberField(label=_("That length, in m"), min_value=0.01, max_value=100_000)


class MarkerForm(RecordForm):
    what = forms.ChoiceField(label=_("What to place"))

    field_order = ["what", "x", "y"]

    class Meta(RecordForm.Meta):
        model = Marker
        fields = ["x", "y"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.is_new:
            del self.fields["what"]
            return
        workplace = self.instance.plan.workplace
        placed = {
            pk
            for row in self.instance.plan.markers.filter(archived_at=None).values_list("point", "source", "field_map")
            for pk in row
        }
        mapped = {
            each["file"] for each in workplace.points.filter(position__isnull=False).values_list("position", flat=True)
        }
        kinds = {
            "source": (_("Sources"), workplace.sources.filter(archived_at=None)),
            "point": (_("Points"), workplace.points.filter(archived_at=None, position__isnull=True)),
            "field_map": (_("The origin of a field map"), SurveyFile.objects.filter(pk__in=mapped)),
        }
        self.targets = {
            f"{kind} {each.pk}": (kind, each)
            for kind, (_label, all_) in kinds.items()
            for each in all_
            if each.pk not in placed
        }
        self.fields["what"].choices = [  # type: ignore[attr-defined]
            (label, own)
            for kind, (label, _all) in kinds.items()
            if (own := [(key, str(each)) for key, (of, each) in self.targets.items() if of == kind])
        ]

    def clean_what(self) -> None:
        setattr(self.instance, *self.targets[self.cleaned_data["what"]])


class ZoneForm(RecordForm):
    corners = PositionsField(
        label=_("Corners"),
        help_text=_(
            "Click them in order on the plan, or type metres from the left and from the bottom, one corner a line."
        ),
    )
    signs = forms.MultipleChoiceField(
        label=_("Signs to put up"), choices=SIGNS, required=False, widget=forms.CheckboxSelectMultiple
    )

    class Meta(RecordForm.Meta):
        model = Zone
        fields = ["name", "corners", "signs"]

"""One form for each kind of entry. The page posts them as they are, and a device sends the same fields later."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from assessments.attachments.services import prepared
from assessments.onsite import services
from assessments.surveys.forms import ReadingForm, SurveyForm, frequency_field, numbers_field, text_field
from assessments.surveys.intake import digest_of
from assessments.surveys.lookalikes import lookalike
from assessments.surveys.models import Survey
from assessments.surveys.services import add_batch
from limits.measurements.conditions import LONGEST_CONDITIONS
from limits.notation.units import QUANTITIES

UNITS = list(dict.fromkeys(unit for quantity in QUANTITIES.values() for unit in quantity.units))
ONLY_ONCE = ("value", "overload", "below_detection")  # all else is kept for the next reading


class StartForm(SurveyForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, auto_id="start_%s", **kwargs)
        self.fields["date"].help_text = ""
        self.initial["surveyor"] = self.actor.user.name


class BlankStartForm(forms.ModelForm[Survey]):
    """For the copy of the page that a device keeps, which holds nobody's records."""

    workplace = forms.ChoiceField(label=_("Workplace"))
    marks_optional = True

    class Meta(SurveyForm.Meta):
        fields = ["date", "surveyor", "notes"]
        help_texts = {"date": ""}


class EntryForm(forms.Form):
    """Something that is added to a survey."""

    def save(self, actor: Actor, survey: Survey, key: UUID) -> None:
        raise NotImplementedError


class OneReadingForm(ReadingForm, EntryForm):
    MAIN = (*ReadingForm.MAIN, "frequency_max", "new_point", "new_source", "is_new_source")
    FOLDED = _("Height, load, peak, over range and more")
    field_order = ["height", "load", "detector", "overload", "below_detection", "near_body"]

    point = forms.CharField(label=_("Point"), required=False, widget=forms.Select)
    new_point = text_field(_("Name of a new point"), maxlength="200")
    source = forms.CharField(label=_("Source"), required=False, widget=forms.Select)
    new_source = text_field(_("Name of a new source"), maxlength="200")
    is_new_source = forms.BooleanField(label=_("It is another source"), required=False)
    value = numbers_field(_("Value"), inputmode="decimal", enterkeyhint="done")
    unit = forms.CharField(
        label=_("Unit"), required=False, widget=forms.Select(choices=[("", ""), *zip(UNITS, UNITS, strict=True)])
    )
    frequency_max = frequency_field(_("Top of the band"))
    below_detection = forms.BooleanField(label=_("The field is below what the meter can show"), required=False)

    def __init__(self, *args: Any, points: Sequence[str] = (), sources: Sequence[str] = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.sources = sources
        self.fields["height"].widget.attrs["inputmode"] = "decimal"
        self.fields["height"].help_text = _("In metres above the floor.")
        self.fields["frequency"].widget.attrs["placeholder"] = _("Like 50 Hz")
        self.fields["frequency_max"].widget.attrs["placeholder"] = _("If broadband")
        for name, names, blank in (("point", points, ""), ("source", sources, _("Not named"))):
            offered = filter(None, dict.fromkeys([*names, self[name].value()]))
            self.fields[name].widget.choices = [("", blank), *((own, own) for own in offered)]

    @property
    def band_fields(self) -> list[forms.BoundField]:
        return [self["frequency"], self["frequency_max"]]

    @property
    def value_fields(self) -> list[forms.BoundField]:
        return [self["value"], self["unit"]]

    def clean(self) -> None:
        cells = self.cleaned_data
        old = lookalike(cells.get("new_source", ""), self.sources)
        if old and not cells.get("is_new_source"):
            question = _("There is a source “%s” already. Empty this box and pick it, or tick that this is another.")
            self.add_error("is_new_source", question % old)
        for name in ("point", "source"):
            cells[name] = cells.get(f"new_{name}") or cells.get(name)
        if cells.get("below_detection") and cells.get("value"):
            cells["value"] = "<" + cells["value"].removeprefix("<")
        super().clean()

    def save(self, actor: Actor, survey: Survey, key: UUID) -> None:
        assert self.reading
        services.add_reading(actor=actor, survey=survey, key=key, reading=self.reading)


class PhotoForm(EntryForm):
    photo = forms.FileField(
        label=_("Take a photo"), widget=forms.FileInput({"accept": "image/*", "capture": "environment"})
    )
    caption = forms.CharField(label=_("What it shows"), max_length=200, required=False)

    def clean_photo(self) -> Any:
        return prepared(self.cleaned_data["photo"])

    def save(self, actor: Actor, survey: Survey, key: UUID) -> None:
        caption, upload = self.cleaned_data["caption"], self.cleaned_data["photo"]
        services.add_photo(actor=actor, survey=survey, key=key, caption=caption, upload=upload)


class ConditionsForm(EntryForm):
    of_source = forms.CharField(label=_("Which source"), required=False, widget=forms.Select)
    conditions = forms.CharField(
        label=_("How it is running"),
        help_text=_("Like “12 kA, 2 mm sheet”. It holds for the whole survey."),
        max_length=LONGEST_CONDITIONS,
        widget=forms.Textarea({"rows": 2}),
    )

    def __init__(self, *args: Any, sources: Sequence[str] = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["of_source"].widget.choices = [("", _("Not named")), *zip(sources, sources, strict=True)]

    def save(self, actor: Actor, survey: Survey, key: UUID) -> None:
        conditions = {self.cleaned_data["of_source"]: self.cleaned_data["conditions"]}
        digest = digest_of([], sorted(conditions.items()))
        add_batch(actor=actor, survey=survey, measurements=[], batch_id=key, digest=digest, conditions=conditions)


class TakeBackForm(EntryForm):
    taken = forms.UUIDField(widget=forms.HiddenInput)

    def save(self, actor: Actor, survey: Survey, key: UUID) -> None:
        services.take_back(actor=actor, survey=survey, key=self.cleaned_data["taken"])


ENTRY_FORMS: dict[str, type[EntryForm]] = {
    "reading": OneReadingForm,
    "photo": PhotoForm,
    "conditions": ConditionsForm,
    "take_back": TakeBackForm,
}


def blank_entry_forms() -> dict[str, EntryForm]:
    return {kind: form() for kind, form in ENTRY_FORMS.items()}

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

import limits
from assessments.importers.contract import Options, RefusedError
from assessments.importers.files import read_file
from assessments.importers.text import check_size
from assessments.records.forms import RecordForm
from assessments.surveys.models import Survey
from assessments.surveys.services import Upload
from common.forms import FoldedForm
from limits.checks import KINDS
from limits.units import QUANTITIES

MOST_TYPED_ROWS = 500
QUANTITY_CHOICES = [("", "")] + [
    (name, f"{quantity.label} ({name})" if len(name) == 1 else quantity.label) for name, quantity in QUANTITIES.items()
]
BODY_PART_CHOICES = [("", _("Whole body")), ("head", _("Head")), ("trunk", _("Trunk")), ("limb", _("Limb"))]


def regime_choices() -> list[tuple[str, str]]:
    return [(regime.id, regime.short_title) for regime in limits.all_regimes()]


def _text(label: Any, help_text: Any = "", **attrs: str) -> forms.CharField:
    return forms.CharField(
        label=label, help_text=help_text, required=False, widget=forms.TextInput({"autocomplete": "off", **attrs})
    )


def _choice(label: Any, choices: Any, help_text: Any = "") -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=choices, help_text=help_text, required=False)


class SurveyForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Survey
        fields = ["workplace", "date", "surveyor", "instruments", "notes"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["date"] = self.initial.get("date") or timezone.localdate()
        if not self.fields["instruments"].queryset.exists():  # type: ignore[attr-defined]
            del self.fields["instruments"]


class ReadingForm(FoldedForm):
    """One typed row. It is checked by the same parser as a row of a file."""

    MAIN = ("point", "source", "quantity", "value", "unit", "frequency")
    FOLDED = _("Band, peak, body part, duty, uncertainty")
    template_name = "surveys/reading_fields.html"

    point = _text(_("Point"), list="points")
    source = _text(_("Source"), list="sources")
    quantity = _choice(_("Quantity"), QUANTITY_CHOICES)
    value = _text(_("Value"), inputmode="decimal")
    unit = _text(_("Unit"), list="units", autocapitalize="off")
    frequency = _text(_("Frequency"), autocapitalize="off")
    frequency_max = _text(_("Top of the band"), _("For a broadband probe."))
    detector = _choice(_("Detector"), [("", _("RMS (the usual)")), ("peak", _("Peak"))])
    body_part = _choice(_("Body part"), BODY_PART_CHOICES)
    duty = _text(_("Duty"), _("Share of the time that it is on, like 0.2."))
    uncertainty = _text(_("Uncertainty"), _("Like 25% or 2 dB."))
    check = _choice(
        _("A meter's % is of"), [("", ""), *((check, check) for check, kind in KINDS.items() if kind.meter_index)]
    )
    regime = _choice(_("under the regime"), lambda: [("", ""), *regime_choices()])
    near_body = forms.BooleanField(label=_("The source is within a few centimetres of the body"), required=False)
    overload = forms.BooleanField(label=_("The meter was over its range"), required=False)
    bin_weight = forms.CharField(widget=forms.HiddenInput, required=False)

    reading: limits.Reading | None = None

    def clean(self) -> None:
        if not self.errors:
            try:
                self.reading = limits.parse_reading(self.cleaned_data)
            except limits.ReadingError as error:
                for column, cause in error.faults.items():
                    self.add_error(column, cause)


ReadingRows = forms.formset_factory(ReadingForm, extra=3, max_num=MOST_TYPED_ROWS, absolute_max=MOST_TYPED_ROWS)


class FileForm(FoldedForm):
    """A file, and what it may leave unsaid."""

    MAIN = ("file", "kind", "point", "source", "uncertainty")
    FOLDED = _("What the file does not say: unit, frequency, scale and more")

    file = forms.FileField(
        label=_("File"),
        allow_empty_file=True,
        help_text=_("A table of readings, a meter's log or a waveform, up to 200 MB."),
    )
    kind = _choice(
        _("What it holds"),
        [
            ("", _("Work it out from the file")),
            ("spot", _("Spot readings: the highest counts")),
            ("log", _("A log: average it over time")),
            ("waveform", _("A waveform")),
        ],
    )
    point = _text(_("Point"), _("For a file that names none. Otherwise the file's name is used."), list="points")
    source = _text(_("Source"), _("For a file that names none."), list="sources")
    uncertainty = _text(_("Uncertainty"), _("Like 25% or 2 dB, for a file that states none."))
    quantity = _choice(_("Quantity"), QUANTITY_CHOICES)
    unit = _text(_("Unit"), list="units")
    frequency = _text(_("Frequency"), _("Like 50 Hz, or the bottom of a band. 0 is static."))
    frequency_max = _text(_("Top of the band"))
    body_part = _choice(_("Body part"), BODY_PART_CHOICES)
    decimal = _choice(_("Decimal mark"), [("", ""), ("point", _("Point: 1.25")), ("comma", _("Comma: 1,25"))])
    date_order = _choice(_("Date order"), [("", ""), ("dmy", _("Day first")), ("mdy", _("Month first"))])
    scale = _text(_("Probe scale"), _("For a waveform in volts, like 10 mT/V."))
    channels = _text(_("Channels"), _("For a waveform, like 1,2,3."))
    method = _choice(
        _("Weighted peak method"), [("", _("Time domain, as the law names it")), ("spectral", _("Spectral"))]
    )

    upload: Upload

    def clean(self) -> None:
        if self.errors:
            return
        given = dict(self.cleaned_data)
        file = given.pop("file")
        options = Options(**given)
        try:
            check_size(file.size)
            data = file.read()
            self.upload = Upload(file.name, data, options, read_file(data, file.name, options))
        except RefusedError as error:
            for line in error.lines():
                self.add_error("file", line)

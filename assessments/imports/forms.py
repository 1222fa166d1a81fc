from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.imports.mapping_fields import MappingFields
from assessments.imports.models import Import
from assessments.imports.questions import ANSWERS, check_unit
from assessments.readers.contract import RefusedError
from assessments.readers.decoding.text import check_size
from assessments.readers.decoding.workbook import table_text
from assessments.surveys.forms import (
    BODY_PART_CHOICES,
    QUANTITY_CHOICES,
    choice_field,
    frequency_field,
    numbers_field,
    text_field,
)
from common.forms import FoldedForm, WholeNumberInput

LONGEST_FACTOR = 200_000  # characters of an antenna factor's table


def content_of(file: Any) -> bytes:
    try:
        check_size(file.size)
    except RefusedError as error:
        raise forms.ValidationError(str(error)) from None
    data: bytes = file.read()
    return data


def factor_in(file: Any) -> str:
    try:
        text = table_text(content_of(file))
    except RefusedError as error:
        raise forms.ValidationError(str(error)) from None
    if len(text) > LONGEST_FACTOR:
        raise forms.ValidationError(_("This is too long for a table of antenna factors."))
    return text


def _choice(label: Any, option: str, help_text: Any = "") -> forms.ChoiceField:
    return choice_field(label, [("", ""), *ANSWERS[option].items()], help_text)


class UploadForm(FoldedForm):
    MAIN = ("file",)
    FOLDED = _("Or paste cells from a spreadsheet")

    file = forms.FileField(
        label=_("File"),
        required=False,
        allow_empty_file=True,
        help_text=_("A meter's export, a scope's record or a table (CSV, Excel, ODS), up to 200 MB."),
    )
    pasted = forms.CharField(
        label=_("The cells, with their header row"), required=False, strip=False, widget=forms.Textarea({"rows": 8})
    )

    content: tuple[str, bytes]

    def clean(self) -> None:
        file, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if (file is not None) == bool(pasted.strip()):
            raise forms.ValidationError({"file": _("Choose a file or paste cells, but not both.")})
        name = _("Pasted cells")
        self.content = (file.name, content_of(file)) if file is not None else (f"{name}.txt", pasted.encode())


class OptionsForm(FoldedForm):
    """What the file does not say, and what its columns mean."""

    FOLDED = _("More that the file may not say")

    kind = choice_field(
        _("What it holds"),
        [
            ("", _("Work it out from the file")),
            ("spot", _("Spot readings: the highest counts")),
            ("log", _("A log: average it over time")),
            ("waveform", _("A waveform")),
        ],
    )
    point = text_field(_("Point"), _("For a file that names none. Otherwise the file's name is used."), list="points")
    source = text_field(_("Source"), _("For a file that names none."), list="sources")
    uncertainty = numbers_field(_("Uncertainty"), _("Like 25% or 2 dB, for a file that states none."))
    quantity = choice_field(_("Quantity"), QUANTITY_CHOICES)
    unit = text_field(_("Unit"), list="units")
    frequency = frequency_field(_("Frequency"), _("Like 50 Hz, or the bottom of a band. 0 is static."))
    frequency_max = frequency_field(_("Top of the band"), _("For a broadband probe."))
    frequency_unit = _choice(_("Unit of the frequencies"), "frequency_unit", _("For a column that gives none."))
    time_unit = _choice(_("Unit of the times"), "time_unit", _("For a column that gives none."))
    columns_are = _choice(_("What the columns of values are"), "columns_are")
    body_part = choice_field(_("Body part"), BODY_PART_CHOICES)
    height = numbers_field(_("Height"), _("Above the floor, like 1.5 m."))
    load = numbers_field(_("Load"), _("If the source ran below its highest, like 60% current or 25% power."))
    probe_factor = numbers_field(
        _("Probe factor"), _("Like 1.08. Leave it out if the meter or the calibration has it.")
    )
    decimal = choice_field(_("Decimal mark"), [("", ""), ("point", _("Point: 1.25")), ("comma", _("Comma: 1,25"))])
    date_order = choice_field(_("Date order"), [("", ""), ("dmy", _("Day first")), ("mdy", _("Month first"))])
    clock = _choice(_("If the clock steps back"), "clock")
    first_row = forms.CharField(
        label=_("First row of numbers"),
        help_text=_("If the table was not found where it is."),
        required=False,
        max_length=8,
        widget=WholeNumberInput,
    )
    outside = _choice(_("Numbers outside the table"), "outside")
    sheet = text_field(_("Sheet"), _("To read only one sheet of a workbook."))
    sheets_are = _choice(_("What the sheets are"), "sheets_are")
    antenna_factor = forms.CharField(
        label=_("Antenna factor"),
        help_text=_(
            "For a spectrum analyser, from the antenna's certificate. One number, like 25 dB/m, "
            "or a pasted table with the columns frequency and factor (dB/m)."
        ),
        required=False,
        max_length=LONGEST_FACTOR,
        widget=forms.Textarea({"rows": 2}),
    )
    factor_file = forms.FileField(label=_("Or that table as a file"), required=False)
    cable_loss = numbers_field(_("Cable loss"), _("Between the antenna and the analyser, like 2 dB."))
    rbw = numbers_field(_("Resolution bandwidth (RBW)"), _("The analyser's setting, like 100 kHz."))
    scale = numbers_field(_("Probe scale"), _("For a waveform in volts, like 10 mT/V. For a coil, like 5 T/s/V."))
    sample_rate = numbers_field(_("Sample rate"), _("For samples without times, like 50 kHz."))
    bandwidth_hz = frequency_field(
        _("Probe bandwidth"), _("For a waveform: the probe's highest frequency, like 400 kHz.")
    )
    channels = text_field(_("Channels"), _("For a waveform, like 1,2,3."))
    method = choice_field(
        _("Weighted peak method"), [("", _("Time domain, as the law names it")), ("spectral", _("Spectral"))]
    )

    def __init__(self, data: Any, files: Any, upload: Import) -> None:
        super().__init__(data, files, initial=dict(upload.options))
        self.option_names, needs = list(self.fields), (upload.refusal or {}).get("needs", [])
        needs = [*needs, *["frequency_max"] * ("frequency" in needs)]
        needs += ["factor_file", "cable_loss"] * ("antenna_factor" in needs)
        shown = {*needs, *upload.options, "point", "source", "kind"}
        shown |= {"factor_file"} if "antenna_factor" in shown else set()
        self.MAIN = tuple(sorted((name for name in self.fields if name in shown), key=lambda name: name not in needs))
        for name, field in self.fields.items():  # as an API client or a question may have spelt it
            value = upload.options.get(name)
            if isinstance(field, forms.ChoiceField) and value and not field.valid_value(value):
                field.choices = [*field.choices, (value, value)]  # type: ignore[misc]
        self.mapping = MappingFields(self, upload, is_needed="columns" in needs and "columns_are" not in needs)
        self.fields["profile"] = forms.CharField(
            label=_("Save this as a mapping for next time"),
            required=False,
            max_length=200,
            help_text=_("Give it a name, like the meter's. It is applied to files with the same columns."),
        )

    @property
    def more_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.option_names if name not in self.MAIN]

    def clean_factor_file(self) -> str:
        return factor_in(file) if (file := self.cleaned_data["factor_file"]) else ""

    def clean_rbw(self) -> str:
        return self._with_its_unit("rbw")

    def clean_sample_rate(self) -> str:
        return self._with_its_unit("sample_rate")

    def _with_its_unit(self, name: str) -> str:
        """Unless it came so from the API, which takes plain hertz."""
        text: str = self.cleaned_data[name]
        if self.initial.get(name) != text:
            check_unit(text)
        return text

    def clean(self) -> None:
        self.mapping.check()

    @property
    def options(self) -> dict[str, Any]:
        given = {name: self.cleaned_data[name] for name in self.option_names}
        given["antenna_factor"] = given.pop("factor_file") or given["antenna_factor"]
        return given | {"columns": self.mapping.chosen()}

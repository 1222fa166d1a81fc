"""What a file leaves open, as a form. Nothing is chosen beforehand, and the file is not stored until it is answered."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.imports.models import Import
from assessments.readers.words.targets import TARGETS, label_of
from limits.explorer.fields import WithNumbersField, lacks_unit
from limits.measurements.parsing import CONDITIONS

_PARTS = _("Parts of one field, such as services or harmonics: add them")
_REPEATS = _("Repeats of one measurement: the highest counts")
_POINTS = _("Different places: each is a point")
ANSWERS: dict[str, dict[str, Any]] = {
    "columns_are": {"parts": _PARTS, "repeats": _REPEATS, "axes": _("The axes of one probe"), "points": _POINTS},
    "sheets_are": {"parts": _PARTS, "repeats": _REPEATS, "points": _POINTS},
    "frequency_unit": {"Hz": "Hz", "kHz": "kHz", "MHz": "MHz", "GHz": "GHz"},
    "time_unit": {
        "s": _("Seconds"),
        "ms": _("Milliseconds"),
        "µs": _("Microseconds"),
        "ns": _("Nanoseconds"),
        "min": _("Minutes"),
        "h": _("Hours"),
        "d": _("Days"),
        "hh:mm": _("Hours and minutes"),
        "mm:ss": _("Minutes and seconds"),
    },
    "clock": {
        "continuous": _("The samples follow each other, in the order of the rows"),
        "as_written": _("The times are right: sort the samples by them"),
    },
    "outside": {"ignore": _("They are not readings: leave them out")},
}
_ROWS = {
    "part": _PARTS,
    "axis": _("The axes of one probe"),
    "harmonic": _("Harmonics of the stated frequency"),
    "point": _POINTS,
    "ignore": _REPEATS,
}
_CORRECTIONS = {
    "load": _("The source's current, as a share of its highest: scale the values up to full load"),
    "probe_factor": _("The values do not include them: multiply"),
    "ignore": _("Leave the column out, and take the values as they are"),
}


def check_unit(text: str) -> None:
    if lacks_unit(text):
        raise forms.ValidationError(_("Give the unit too: Hz, kHz, MHz or GHz."))


class QuestionsForm(forms.Form):
    def __init__(self, data: Any, upload: Import) -> None:
        super().__init__(data, prefix="answer")
        self.given = upload.options
        # One option answers all its questions, whichever sheets they come from.
        self.questions: dict[tuple[str, str], list[dict[str, Any]]] = {}
        for question in (upload.preview or {}).get("questions", []):
            self.questions.setdefault((question["option"], question["column"]), []).append(question)
        for number, questions in enumerate(self.questions.values()):
            self.fields[str(number)] = _field(" ".join(question["doubt"] for question in questions), questions[0])

    @property
    def options(self) -> dict[str, Any]:
        options = dict(self.given)
        for number, (option, column) in enumerate(self.questions):
            answer = self.cleaned_data[str(number)]
            options[option] = options.get(option, {}) | {column: answer} if column else answer
        return options


def _field(doubt: str, question: dict[str, Any]) -> forms.Field:
    option, choices = question["option"], question["choices"]
    shared: dict[str, Any] = {"label": doubt, "error_messages": {"required": _("Answer this question.")}}
    if option == "rbw":
        advice = _("It is one of the analyser's settings, like 100 kHz. If you cannot find it, write “unknown”.")
        return WithNumbersField(help_text=advice, max_length=60, validators=[check_unit], **shared)
    if not choices:
        targets = [("", ""), ("ignore", _("They do not matter: leave them out"))]
        targets += [(target, label_of(target)) for target in TARGETS if target != "ignore"]
        return forms.ChoiceField(choices=targets, help_text=_("What are they?"), **shared)
    if option == "outside":
        shared["help_text"] = _("If they are readings, move them into the table and upload the file again.")
    if option == "channels":
        labels = {choice: _("Only channel %s is the field") % choice for choice in choices[1:]}
        labels[choices[0]] = _("They are the axes of one probe")
    elif choices[0] in CONDITIONS:
        labels = _CORRECTIONS
    else:
        labels = ANSWERS.get(option, _ROWS)
    return forms.ChoiceField(
        choices=[(choice, labels[choice]) for choice in choices], widget=forms.RadioSelect, **shared
    )

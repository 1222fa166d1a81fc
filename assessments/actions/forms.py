from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.actions.models import Action
from assessments.actions.suggestions import Suggestion
from assessments.records.forms import RecordForm
from common.forms import DateInput


class ActionForm(RecordForm):
    marks_optional = False  # what is needed depends on the state

    class Meta(RecordForm.Meta):
        model = Action
        fields = ["description", "measure", "owner", "due_on", "state", "evidence", "reason", "points"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.limit_choices("points", workplace=self.instance.assessment.workplace)
        self.fields["owner"].help_text = _("This and the date are needed, unless the action is set aside.")
        self.fields["evidence"].help_text = _("Needed once it is done.")


class DecisionsForm(forms.Form):
    owner = forms.CharField(label=_("Who does the accepted measures"), max_length=200, required=False)
    due_on = forms.DateField(
        label=_("By when"), required=False, widget=DateInput, help_text=_("You can change both for each action later.")
    )

    def __init__(self, data: Any, suggestions: list[Suggestion]) -> None:
        super().__init__(data)
        self.suggestions = suggestions
        choices = [("accept", _("Accept")), ("set_aside", _("Set aside")), ("", _("Decide later"))]
        for each in suggestions:
            self.fields[each.key] = forms.ChoiceField(
                label=each.text, choices=choices, required=False, widget=forms.RadioSelect({"class": "inline"})
            )
            self.fields[f"{each.key}-why"] = forms.CharField(
                label=_("If set aside, why"), max_length=2000, required=False
            )

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [
            {"suggestion": each, "choice": self[each.key], "reason": self[f"{each.key}-why"]}
            for each in self.suggestions
        ]

    def chosen(self, decision: str) -> list[str]:
        return [each.key for each in self.suggestions if self.cleaned_data.get(each.key) == decision]

    def clean(self) -> None:
        for key in self.chosen("set_aside"):
            if not self.cleaned_data.get(f"{key}-why"):
                self.add_error(f"{key}-why", _("Say why it is set aside."))

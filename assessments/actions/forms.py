from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from assessments.actions.models import Action
from assessments.actions.suggestions import Suggestion
from assessments.records.forms import RecordForm
from common.forms import DateInput
from common.templatetags.design import without_name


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
    accept_rest = forms.BooleanField(label=_("Accept every measure for which nothing is chosen above"), required=False)
    owner = forms.CharField(label=_("Who does the accepted measures"), max_length=200, required=False)
    due_on = forms.DateField(
        label=_("By when"), required=False, widget=DateInput, help_text=_("You can change both for each action later.")
    )

    def __init__(self, data: Any, suggestions: list[Suggestion]) -> None:
        super().__init__(data)
        self.suggestions = suggestions
        set_aside = pgettext("a command", "Set aside")
        choices = [("accept", _("Accept")), ("set_aside", set_aside), ("later", _("Decide later"))]
        for each in suggestions:
            self.fields[each.key] = forms.ChoiceField(
                label=without_name(each.text, each.finding),
                choices=choices,
                required=False,
                widget=forms.RadioSelect({"class": "inline"}),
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
        given = self.cleaned_data
        # A suggestion that came up after the page was shown has not been seen, so it is not accepted unseen.
        seen = [one.key for one in self.suggestions if f"{one.key}-why" in self.data or given.get(one.key)]
        rest = "accept" if given.get("accept_rest") else "later"
        return [key for key in seen if (given.get(key) or rest) == decision]

    def clean(self) -> None:
        for key in self.chosen("set_aside"):
            if not self.cleaned_data.get(f"{key}-why"):
                self.add_error(f"{key}-why", _("Say why it is set aside."))

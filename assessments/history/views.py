from datetime import UTC, date, datetime, time
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.history.entries import ACCESS, entries, kinds, people
from assessments.history.wording import kind_in_words
from common.forms import DateInput

_PLAUSIBLE = datetime(1970, 1, 2, tzinfo=UTC), datetime(9999, 1, 1, tzinfo=UTC)


class HistoryForm(forms.Form):
    kind = forms.ChoiceField(label=_("What"), required=False)
    user = forms.ModelChoiceField(None, label=_("Who"), required=False, empty_label=_("Anyone"))  # type: ignore[var-annotated]
    day = forms.DateField(label=_("On or before"), required=False, widget=DateInput)
    record = forms.UUIDField(required=False, widget=forms.HiddenInput)
    until = forms.DateTimeField(required=False)  # only in the link to older changes

    def __init__(self, data: Any, actor: Actor) -> None:
        super().__init__(data)
        fields: Any = self.fields
        named = [(name, kind_in_words(model, plural=True)) for name, model in kinds().items()]
        named.append((ACCESS, str(_("Invitations, tokens, exports and mistakes put right"))))
        fields["kind"].choices = [("", _("Everything")), *sorted(named, key=lambda choice: choice[1])]
        fields["user"].queryset = people(actor.organisation)

    def clean(self) -> None:
        day: date | None = self.cleaned_data.pop("day", None)
        if day and not self.cleaned_data.get("until"):
            self.cleaned_data["until"] = timezone.make_aware(datetime.combine(day, time.max))
        if until := self.cleaned_data.get("until"):
            self.cleaned_data["until"] = min(max(until, _PLAUSIBLE[0]), _PLAUSIBLE[1])


@needs(Right.MANAGE)
def history(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = HistoryForm(request.GET, actor)
    found, older = entries(actor, **form.cleaned_data) if form.is_valid() else ([], None)
    context = {"form": form, "entries": found, "older": older and older.isoformat()}
    return render(request, "history.html", context | {"trail": [(_("Settings"), reverse("settings"))]})


urlpatterns = [path("settings/history/", history, name="history")]

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

import languages
from assessments.records.forms import RecordForm
from assessments.records.regimes import regime_choices
from assessments.risk_assessments.models import Assessment
from limits.law.catalogue import DEFAULT_REGIME
from limits.law.countries import regime_of


class AssessmentForm(RecordForm):
    regime = forms.ChoiceField(
        label=_("Limits to apply"),
        choices=regime_choices,
        help_text=_(
            "The law of your country or, if it is not listed, the Directive. "
            "Workers at particular risk are always compared with the public levels too."
        ),
    )

    class Meta(RecordForm.Meta):
        model = Assessment
        fields = [
            "workplace",
            "regime",
            "language",
            "title",
            "uncertainty_policy",
            "surveys",
            "spatial_averaging_reason",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["language"].required = not self.is_bound or "language" in self.data  # left out, it stays
        country = self.actor.organisation.country
        self.fields["regime"].choices = regime_choices(country)  # type: ignore[attr-defined]
        if self.is_new:
            self.initial["language"] = self.instance.language = languages.current()
            earlier = Assessment.objects.of(self.actor)
            last_used = earlier.values_list("regime", flat=True).first()
            self.initial["regime"] = regime_of(country) or last_used or DEFAULT_REGIME
            self.instance.assessor = self.actor.user.name
            own = earlier.filter(assessor=self.actor.user.name).exclude(assessor="")
            self.instance.competence = own.values_list("competence", flat=True).first() or ""
            del self.fields["surveys"], self.fields["spatial_averaging_reason"]
        else:
            self.limit_choices("surveys", workplace=self.instance.workplace)

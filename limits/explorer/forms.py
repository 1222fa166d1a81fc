from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

import limits
from limits.explorer.fields import FrequencyField, HertzField
from limits.law.countries import regimes_for
from limits.notation.units import parse_frequency


class RegimesForm(forms.Form):
    regime = forms.MultipleChoiceField(
        label=_("Laws and guidelines"),
        widget=forms.CheckboxSelectMultiple({"class": "columns"}),
    )

    def __init__(self, *args: Any, country: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offered = [(regime.id, regime.short_title) for regime in regimes_for(country)]
        self.fields["regime"].choices = offered  # type: ignore[attr-defined]

    @property
    def regimes(self) -> list[limits.Regime]:
        return (
            [limits.get_regime(each) for each in dict.fromkeys(self.cleaned_data["regime"])] if self.is_valid() else []
        )


class ExplorerForm(RegimesForm):
    frequency: HertzField = FrequencyField(
        label=_("Frequency"), max_length=60, help_text=_("Like 50 Hz or 13.56 MHz. 0 is static.")
    )

    field_order = ["frequency", "regime"]

    def clean_frequency(self) -> float:
        return parse_frequency(self.cleaned_data["frequency"])


class ExplorerQuery(ExplorerForm):
    """The same question, asked through the API."""

    frequency = HertzField(max_length=60)

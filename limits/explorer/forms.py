from django import forms
from django.utils.translation import gettext_lazy as _

import limits
from limits.units import HIGHEST_FREQUENCY, parse_frequency


class RegimesForm(forms.Form):
    regime = forms.MultipleChoiceField(
        label=_("Laws and guidelines"),
        choices=lambda: [(regime.id, regime.short_title) for regime in limits.all_regimes()],
        widget=forms.CheckboxSelectMultiple({"class": "columns"}),
    )

    @property
    def regimes(self) -> list[limits.Regime]:
        return (
            [limits.get_regime(each) for each in dict.fromkeys(self.cleaned_data["regime"])] if self.is_valid() else []
        )


class ExplorerForm(RegimesForm):
    frequency = forms.CharField(
        label=_("Frequency"), max_length=60, help_text=_("Like 50 Hz or 13.56 MHz. 0 is static.")
    )

    field_order = ["frequency", "regime"]

    def clean_frequency(self) -> float:
        try:
            hertz = parse_frequency(self.cleaned_data["frequency"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        if not 0 <= hertz <= HIGHEST_FREQUENCY:
            raise forms.ValidationError(_("The frequency must be from 0 Hz to 300 GHz."))
        return hertz

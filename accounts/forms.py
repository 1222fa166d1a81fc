from typing import Any
from unicodedata import normalize

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import ApiToken, Country, Invitation, Membership, Organisation
from common.forms import WholeNumberInput
from common.images import clean_image, read_upload

LAWS_OF_THEIR_OWN = list(Country).index(Country.OTHER_EU)

InvitationForm = forms.modelform_factory(Invitation, fields=["email", "role", "health_access"])
MembershipForm = forms.modelform_factory(Membership, fields=["role", "health_access"])


def _countries() -> list[tuple[str, Any]]:
    """Those with a law of their own come first, in the alphabet of the page's language."""
    own = sorted(Country.choices[:LAWS_OF_THEIR_OWN], key=lambda choice: normalize("NFKD", str(choice[1])))
    return [("", _("Not chosen yet")), *own, *Country.choices[LAWS_OF_THEIR_OWN:]]


def country_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Country"),
        choices=_countries,
        required=False,
        help_text=_("New assessments follow its law."),
    )


class OrganisationForm(forms.ModelForm[Organisation]):
    country = country_field()
    new_logo = forms.FileField(label=_("Logo for documents"), required=False, help_text=_("A PNG or JPEG picture."))
    no_logo = forms.BooleanField(label=_("Remove the present logo"), required=False)

    class Meta:
        model = Organisation
        fields = ["name", "country", "paper", "requires_two_factor"]

    def clean_new_logo(self) -> None:
        if file := self.cleaned_data["new_logo"]:
            self.instance.logo = clean_image(read_upload(file), longest_side=600, as_png=True).data

    def clean_no_logo(self) -> None:
        if self.cleaned_data["no_logo"]:
            self.instance.logo = b""


class TokenForm(forms.ModelForm[ApiToken]):
    days = forms.IntegerField(
        label=_("Days until it expires"), min_value=1, max_value=3650, initial=365, widget=WholeNumberInput
    )

    class Meta:
        model = ApiToken
        fields = ["name", "scope", "health_access"]


class NameForm(forms.Form):
    name = forms.CharField(label=_("Your name"), max_length=200, widget=forms.TextInput({"autocomplete": "name"}))

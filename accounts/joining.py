"""The page behind an invitation or the set-up link."""

from typing import Any

from django import forms
from django.contrib.auth import login, password_validation
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts import invitations
from accounts.forms import country_field
from accounts.middleware import SESSION_KEY
from accounts.models import Invitation, User
from common.pages import form_page

BACKEND = "django.contrib.auth.backends.ModelBackend"


class JoinForm(forms.Form):
    organisation = forms.CharField(label=_("Name of your organisation"), max_length=200)
    country = country_field()
    name = forms.CharField(label=_("Your name"), max_length=200, widget=forms.TextInput({"autocomplete": "name"}))
    email = forms.EmailField(label=_("Email address"), help_text=_("You will sign in with it."))
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        help_text=_("At least 10 characters."),
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        validators=[password_validation.validate_password],
    )
    repeated = forms.CharField(
        label=_("Password again"), strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"})
    )

    def __init__(self, data: Any, invitation: Invitation, *, has_account: bool) -> None:
        super().__init__(data, initial={"email": invitation.email})
        if invitation.organisation:
            del self.fields["organisation"], self.fields["country"]
            self.fields["email"].disabled = True
        if has_account:
            self.fields.clear()

    def clean_repeated(self) -> None:
        if self.cleaned_data["repeated"] != self.data.get("password"):
            raise forms.ValidationError(_("The two passwords differ."))


@login_not_required
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = invitations.open_invitation(secret)
    if invitation is None:
        return render(request, "accounts/link_used.html", status=404)
    existing = User.objects.filter(email=invitation.email).first()
    if existing and existing != request.user:
        return redirect_to_login(request.path)
    form = JoinForm(request.POST if request.method == "POST" else None, invitation, has_account=bool(existing))

    def save() -> str:
        given = form.cleaned_data
        user = existing or User(email=given["email"].lower(), name=given["name"])
        if not existing:
            user.set_password(given["password"])
        membership = invitations.accept_invitation(
            invitation=invitation,
            user=user,
            organisation_name=given.get("organisation", ""),
            country=given.get("country", ""),
        )
        if not existing:
            login(request, user, BACKEND)
        request.session[SESSION_KEY] = str(membership.organisation_id)
        return reverse("home")

    if invitation.organisation:
        return form_page(request, form, save, title=_("Join %s") % invitation.organisation, submit=_("Join"))
    intro = _("This makes the first organisation, with you as its admin. The link works once.")
    return form_page(request, form, save, title=_("Set up EMF Ledger"), intro=intro, submit=_("Set up"))

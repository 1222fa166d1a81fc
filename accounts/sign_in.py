"""Signing in, joining by a link, and changing organisation."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import login, password_validation
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.tokens import default_token_generator
from django.contrib.auth.views import redirect_to_login
from django.core.cache import cache
from django.core.mail import send_mail
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from accounts import services
from accounts.middleware import SESSION_KEY
from accounts.models import Invitation, Membership, User
from common.pages import form_page, posted

BACKEND = "django.contrib.auth.backends.ModelBackend"


def attempted_email(request: HttpRequest, credentials: Mapping[str, Any] | None) -> str:
    """Failed attempts are counted by account, however its address is spelt."""
    given = credentials or {}
    return str(given.get("username") or given.get("email") or request.POST.get("username", "")).strip().lower()


def password_path(user: User) -> str:
    uid = urlsafe_base64_encode(force_bytes(user.pk))
    return reverse("password_reset_confirm", args=[uid, default_token_generator.make_token(user)])


class JoinForm(forms.Form):
    organisation = forms.CharField(label=_("Name of your organisation"), max_length=200)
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
            del self.fields["organisation"]
            self.fields["email"].disabled = True
        if has_account:
            self.fields.clear()

    def clean_repeated(self) -> None:
        if self.cleaned_data["repeated"] != self.data.get("password"):
            raise forms.ValidationError(_("The two passwords differ."))


@login_not_required
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = services.open_invitation(secret)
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
        membership = services.accept_invitation(
            invitation=invitation, user=user, organisation_name=given.get("organisation", "")
        )
        if not existing:
            login(request, user, BACKEND)
        request.session[SESSION_KEY] = str(membership.organisation_id)
        return reverse("home")

    if invitation.organisation:
        return form_page(request, form, save, title=_("Join %s") % invitation.organisation, submit=_("Join"))
    intro = _("This makes the first organisation, with you as its admin. The link works once.")
    return form_page(request, form, save, title=_("Set up EMF Ledger"), intro=intro, submit=_("Set up"))


class ForgottenForm(forms.Form):
    email = forms.EmailField(label=_("Email address"))


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    """The answer is the same whether or not the address has an account."""
    form = ForgottenForm(posted(request)[0])

    def send() -> str:
        if not settings.MAIL_IS_SET_UP:
            raise forms.ValidationError(_("This installation sends no mail. Ask whoever runs it for a link."))
        user = User.objects.filter(email=form.cleaned_data["email"].lower(), is_active=True).first()
        if user and cache.add(f"reset-{user.pk}", True, 60):
            text = _("If you asked for a new password, open this link:")
            link = settings.BASE_URL + password_path(user)
            send_mail(str(_("Your EMF Ledger password")), f"{text}\n{link}", None, [user.email], fail_silently=True)
        return reverse("sign-in")

    done = _("If that address has an account, a link is on its way.")
    return form_page(request, form, send, title=_("Forgotten password"), submit=_("Send a link"), done=done)


@require_POST
def switch_organisation(request: HttpRequest, pk: str) -> HttpResponse:
    membership = get_object_or_404(Membership, organisation=pk, user=request.user.pk)
    request.session[SESSION_KEY] = str(membership.organisation_id)
    return redirect("home")

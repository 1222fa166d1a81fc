"""Signing in, a forgotten password, and changing organisation."""

from collections.abc import Mapping
from typing import Any

from axes.utils import reset as reset_attempts
from django import forms
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.tokens import default_token_generator
from django.contrib.auth.views import PasswordResetConfirmView
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

import languages
from accounts import devices
from accounts.middleware import SESSION_KEY
from accounts.models import Membership, User
from common import mail
from common.pages import form_page, posted
from common.text import storable


def attempted_email(request: HttpRequest, credentials: Mapping[str, Any] | None) -> str:
    """Failed attempts are counted by account, however its address is spelt."""
    given = credentials or {}
    typed = given.get("username") or given.get("email") or request.POST.get("username", "")
    return str(storable(str(typed))).strip().lower()[:255]


def lift_lockout(user: User) -> None:
    """From every address, and for the second step too."""
    reset_attempts(username=user.email.lower())
    devices.forget_wrong_codes(user)


class ChoosePassword(PasswordResetConfirmView):
    def form_valid(self, form: Any) -> HttpResponse:
        """Whoever holds the link need not wait. Wrong codes still count, or the link would allow guessing them."""
        reset_attempts(username=form.user.email.lower())
        return super().form_valid(form)


def password_path(user: User) -> str:
    uid = urlsafe_base64_encode(force_bytes(user.pk))
    return reverse("password_reset_confirm", args=[uid, default_token_generator.make_token(user)])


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
            with languages.speaking(user.language or languages.current()):
                text = str(_("If you asked for a new password, open this link:"))
                subject = str(_("Your EMF Ledger password"))
            link = settings.BASE_URL + password_path(user)
            mail.send(kind="password link", subject=subject, text=f"{text}\n{link}", to=user.email)
        return reverse("sign-in")

    done = _("If that address has an account, a link is on its way.")
    return form_page(request, form, send, title=_("Forgotten password"), submit=_("Send a link"), done=done)


@require_POST
def switch_organisation(request: HttpRequest, pk: str) -> HttpResponse:
    membership = get_object_or_404(Membership, organisation=pk, user=request.user.pk)
    request.session[SESSION_KEY] = str(membership.organisation_id)
    return redirect("home")

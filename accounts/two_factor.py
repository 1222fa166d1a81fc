"""A second step at sign-in: a code from an authenticator app, or a recovery code. django-otp checks and
throttles them.
"""

import base64
from typing import Any

import django_otp
from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme, urlencode
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from common.middleware import Handler
from common.pages import confirm_page, form_page, posted

RECOVERY_CODES = 8
WRONG = _("The code is wrong, or was tried too soon after a wrong one. Wait a moment and try the next.")


class CodeForm(forms.Form):
    code = forms.CharField(label=_("Code"), max_length=40, widget=forms.TextInput({"autocomplete": "one-time-code"}))


def has_device(user: Any) -> bool:
    return bool(TOTPDevice.objects.filter(user=user, confirmed=True).exists())


def remove_devices(user: Any) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()


def second_step(respond: Handler) -> Handler:
    """Until the second step is taken, a session reaches no other page."""

    def middleware(request: HttpRequest) -> HttpResponse:
        user: Any = request.user
        if (
            user.is_authenticated
            and not user.is_verified()
            and not request.path.startswith(("/api/", "/healthz", "/sign-out/"))
        ):
            actor = vars(request)["actor"]
            step = (
                "two-factor"
                if has_device(user)
                else "two-factor-setup"
                if actor and actor.organisation.requires_two_factor
                else None
            )
            if step:
                vars(request)["actor"] = None
                if request.path != reverse(step):
                    return redirect(f"{reverse(step)}?{urlencode({'next': request.get_full_path()})}")
        return respond(request)

    return middleware


def verify(request: HttpRequest) -> HttpResponse:
    form, wanted = CodeForm(posted(request)[0]), request.GET.get("next", "")

    def save() -> str:
        if not (device := django_otp.match_token(request.user, form.cleaned_data["code"].replace(" ", ""))):
            raise ValidationError({"code": WRONG})
        request.session.cycle_key()
        django_otp.login(request, device)
        return wanted if url_has_allowed_host_and_scheme(wanted, None) else reverse("home")

    intro = _("Enter the code from your authenticator app, or one of your recovery codes.")
    return form_page(request, form, save, title=_("Second step"), intro=intro, submit=_("Sign in"))


def setup(request: HttpRequest) -> HttpResponse:
    import segno

    if has_device(request.user):
        return _turn_off(request)
    device = TOTPDevice.objects.filter(user=request.user).first() or TOTPDevice.objects.create(
        user=request.user, name="App", confirmed=False
    )
    form = CodeForm(posted(request)[0])

    def save() -> HttpResponse:
        if not device.verify_token(form.cleaned_data["code"].replace(" ", "")):
            raise ValidationError({"code": WRONG})
        with transaction.atomic():
            device.confirmed = True
            device.save()
            recovery = StaticDevice.objects.create(user=request.user, name="Recovery codes")
            codes = [
                recovery.token_set.create(token=StaticToken.random_token()).token for _code in range(RECOVERY_CODES)
            ]
        django_otp.login(request, device)
        advice = _(
            "Keep these recovery codes somewhere safe. Each signs you in "
            "once without the app. They are not shown again."
        )
        return render(
            request,
            "accounts/secret.html",
            {"title": _("Two-factor sign-in is on"), "advice": advice, "secret": " ".join(codes)},
        )

    code = segno.make(device.config_url).svg_inline(
        scale=4, light="#fff", title=str(_("QR code for your authenticator app"))
    )
    context = {"qr": mark_safe(code), "key": base64.b32encode(device.bin_key).decode(), "submit": _("Turn it on")}
    return form_page(
        request, form, save, template="accounts/two_factor.html", title=_("Set up two-factor sign-in"), **context
    )


def _turn_off(request: HttpRequest) -> HttpResponse:
    def act() -> str:
        remove_devices(request.user)
        return reverse("settings")

    intro = _("Do this to move to another phone. If your organisation requires it, you will set it up again at once.")
    return confirm_page(
        request,
        act,
        title=_("Turn off two-factor sign-in?"),
        intro=intro,
        submit=_("Turn it off"),
        trail=[(_("Settings"), reverse("settings"))],
    )

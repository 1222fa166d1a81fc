"""Which language a request is answered in, and how a user changes it."""

from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.cache import patch_vary_headers
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation.trans_real import parse_accept_lang_header
from django.views.decorators.http import require_POST

import languages
from accounts.models import User
from common.middleware import Handler

COOKIE = "language"
COOKIE_SECONDS = 365 * 24 * 3600


def _is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def _asked_for(request: HttpRequest) -> str:
    """The API heeds the header alone."""
    chosen = [] if _is_api(request) else [request.COOKIES.get(COOKIE, "")]
    header = parse_accept_lang_header(request.headers.get("Accept-Language", ""))
    accepted = [tag.split("-")[0] for tag, weight in header if weight]
    return next((code for code in (*chosen, *accepted) if code in languages.NAMES), languages.ENGLISH)


def language_of_browser(respond: Handler) -> Handler:
    """Stands before all that can refuse a request, where the user is not known yet."""

    def middleware(request: HttpRequest) -> HttpResponse:
        language = _asked_for(request)
        with languages.speaking(language):
            response = respond(request)
        response.headers.setdefault("Content-Language", language)
        patch_vary_headers(response, ["Accept-Language"])
        return response

    return middleware


def language_of_user(respond: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        language = "" if _is_api(request) else getattr(request.user, "language", "")
        if language not in languages.NAMES:
            return respond(request)
        with languages.speaking(language):
            response = respond(request)
        response.headers.setdefault("Content-Language", language)
        return response

    return middleware


@receiver(user_logged_in)
def keep_language_of_browser(user: User, **signal: Any) -> None:
    """Someone who never needed the menu gets mails in the language in which the pages came."""
    if not user.language and languages.current() != languages.ENGLISH:
        user.language = languages.current()
        User.objects.filter(pk=user.pk).update(language=user.language)


@login_not_required
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    """The cookie serves the pages before signing in; the account serves every device, and the user's mails."""
    back = request.POST.get("next", "")
    response = redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "home")
    language = request.POST.get("language", "")
    if language in languages.NAMES:
        if isinstance(request.user, User):
            User.objects.filter(pk=request.user.pk).update(language=language)
        secure = settings.SESSION_COOKIE_SECURE
        response.set_cookie(COOKIE, language, COOKIE_SECONDS, secure=secure, httponly=True, samesite="Lax")
    return response

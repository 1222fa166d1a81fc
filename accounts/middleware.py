from typing import Any

from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode

from accounts.actors import Actor
from accounts.devices import has_device
from accounts.models import Membership
from common.middleware import Handler

SESSION_KEY = "organisation"
BEFORE_SECOND_STEP = ("/api/", "/healthz", "/sign-out/", "/language/")


def current_membership(respond: Handler) -> Handler:
    """Looked up for each request, so that a changed role or a removal takes effect at once."""

    def middleware(request: HttpRequest) -> HttpResponse:
        memberships = []
        if request.user.is_authenticated:
            memberships = list(
                Membership.objects.filter(user=request.user)
                .select_related("organisation", "user")
                .defer("organisation__logo")
            )
        chosen = [each for each in memberships if str(each.organisation_id) == request.session.get(SESSION_KEY)]
        if SESSION_KEY in request.session and not chosen:  # removed from the organisation that the session was in
            logout(request)
            memberships = []
        elif memberships and not chosen:
            request.session[SESSION_KEY] = str(memberships[0].organisation_id)
        actor = Actor.of((chosen or memberships)[0]) if memberships else None
        vars(request).update(actor=actor, memberships=memberships)
        return respond(request)

    return middleware


def second_step(respond: Handler) -> Handler:
    """Until the second step of signing in is taken, a session reaches no other page."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if step := _step_to_take(request):
            vars(request)["actor"] = None
            if request.path != reverse(step):
                return redirect(f"{reverse(step)}?{urlencode({'next': request.get_full_path()})}")
        return respond(request)

    return middleware


def _step_to_take(request: HttpRequest) -> str | None:
    user: Any = request.user
    if not user.is_authenticated or user.is_verified() or request.path.startswith(BEFORE_SECOND_STEP):
        return None
    if has_device(user):
        return "two-factor"
    actor = vars(request)["actor"]
    return "two-factor-setup" if actor and actor.organisation.requires_two_factor else None

from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse

from accounts.actors import Actor
from accounts.models import Membership
from common.middleware import Handler

SESSION_KEY = "organisation"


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

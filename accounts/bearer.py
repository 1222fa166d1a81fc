"""Signing in to the API with a token."""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.db import OperationalError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication, get_authorization_header
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from accounts.actors import Actor
from accounts.models import ApiToken, User
from accounts.roles import Right, rights_of
from accounts.tokens import digest_of

_SCOPES = {
    "read": {Right.READ, Right.READ_WORKERS, Right.READ_HEALTH},
    "survey": {Right.READ, Right.SURVEY},
    "all": set(Right),
}


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Actor] | None:
        scheme, _space, secret = get_authorization_header(request).decode("latin-1").partition(" ")
        if scheme.lower() != "bearer":
            return None
        tokens = ApiToken.objects.select_related("membership__user", "membership__organisation").defer(
            "membership__organisation__logo"
        )
        token = tokens.filter(digest=digest_of(secret.strip())).first()
        if token is None or not token.is_live or not token.membership.user.is_active:
            raise AuthenticationFailed(_("The token is unknown, expired or revoked."))
        now, membership = timezone.now(), token.membership
        if token.last_used_at is None or now - token.last_used_at > timedelta(minutes=10):
            with suppress(OperationalError), transaction.atomic():  # on a full disk, reading must go on
                ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
        rights = rights_of(membership.role, health_access=membership.health_access and token.health_access)
        return membership.user, Actor(membership, rights & _SCOPES[token.scope], "API")

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "accounts.bearer.BearerAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


def actor_of(request: Request) -> Actor:
    assert isinstance(request.auth, Actor)
    return request.auth

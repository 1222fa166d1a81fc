from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin

from common.errors import ConflictError

Handler = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def protective_headers(respond: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        # Swagger UI sets styles on its elements.
        is_api_docs = request.resolver_match and request.resolver_match.url_name == "api-docs"
        policy = POLICY.replace("style-src 'self'", "style-src 'self' 'unsafe-inline'") if is_api_docs else POLICY
        response.setdefault("Content-Security-Policy", policy)
        add_never_cache_headers(response)  # a shared computer must not show health data after sign-out
        return response

    return middleware


class Conflicts(MiddlewareMixin):
    """A page for a conflict that no form was there to show."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return render(request, "409.html", {"cause": error}, status=409) if isinstance(error, ConflictError) else None

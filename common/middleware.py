from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.cache import add_never_cache_headers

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

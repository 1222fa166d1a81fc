"""The one error shape of the REST API."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core import exceptions as django
from django.http import Http404, HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from common.errors import ConflictError, RequestRefusedError, StaleError
from common.text import storable

NOT_FOUND = gettext_lazy("There is no such record.")


class InvalidError(Exception):
    """Faults that already have the shape of `details`."""

    def __init__(self, details: list[dict[str, Any]], count: int = 0) -> None:
        self.details, self.count = details, max(count, len(details))


class FaultSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(allow_blank=True, help_text="Its path in the request, like `readings[1].unit`.")
    message = serializers.CharField()
    row = serializers.IntegerField(required=False, help_text="Of the readings or the file, counted from 1.")
    column = serializers.CharField(required=False, allow_blank=True)


class ProblemSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()
    details = FaultSerializer(many=True)


class ErrorSerializer(serializers.Serializer[Any]):
    error = ProblemSerializer()


def error_body(code: str, message: str, details: list[dict[str, Any]] | None = None) -> dict[str, Any]:
    # A message may quote what was sent.
    return {"error": {"code": code, "message": storable(message), "details": storable(details or [])}}


def details_of(error: exceptions.ValidationError | django.ValidationError, path: str = "") -> list[dict[str, Any]]:
    return list(_flat(serializers.as_serializer_error(error), path))


def _flat(detail: Any, path: str) -> Iterator[dict[str, Any]]:
    if isinstance(detail, Mapping):
        for key, inner in detail.items():
            step = f"[{key}]" if isinstance(key, int) else "" if key in ("non_field_errors", "__all__") else f".{key}"
            yield from _flat(inner, f"{path}{step}".lstrip("."))
    elif isinstance(detail, list):
        for place, inner in enumerate(detail):
            yield from _flat(inner, path if isinstance(inner, str) else f"{path}[{place}]")
    else:
        yield {"field": path, "message": str(detail)}


def form_refusal(error: Exception) -> RequestRefusedError:
    """For an error of Django's form parser."""
    if isinstance(error, django.RequestDataTooBig):
        cause = _("The form has more than the limit of %d MB of text. Upload a table of that size as a file.")
        return RequestRefusedError(413, "too_large", cause % (settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 10**6))
    if isinstance(error, django.TooManyFieldsSent):
        cause = _("The form has more than the limit of %d fields.")
        return RequestRefusedError(413, "too_large", cause % settings.DATA_UPLOAD_MAX_NUMBER_FIELDS)
    if isinstance(error, django.TooManyFilesSent):
        cause = _("The form has more than the limit of %d files.")
        return RequestRefusedError(413, "too_large", cause % settings.DATA_UPLOAD_MAX_NUMBER_FILES)
    return RequestRefusedError(400, "parse_error", _("The form arrived damaged. Send it again."))


def handle_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, django.RequestDataTooBig | django.TooManyFieldsSent | django.TooManyFilesSent):
        error = form_refusal(error)
    if isinstance(error, RequestRefusedError):
        return Response(error_body(error.code, str(error)), error.status)
    if isinstance(error, exceptions.ValidationError | django.ValidationError):
        error = InvalidError(details_of(error))
    if isinstance(error, InvalidError):
        first, more = error.details[0], error.count - 1
        message = ": ".join(filter(None, [first["field"], first["message"]]))
        if more:
            message += " " + _("And %d more.") % more
        return Response(error_body("invalid", message, error.details[:100]), 400)
    if isinstance(error, StaleError):
        return Response(error_body("stale", str(error)), 412)
    if isinstance(error, ConflictError):
        return Response(error_body("conflict", str(error)), 409)
    if isinstance(error, Http404):
        return Response(error_body("not_found", str(NOT_FOUND)), 404)
    if isinstance(error, django.PermissionDenied):
        return Response(error_body("permission_denied", str(error)), 403)
    if isinstance(error, exceptions.APIException):
        headers = {"WWW-Authenticate": getattr(error, "auth_header", None), "Retry-After": getattr(error, "wait", None)}
        body = error_body(error.default_code, str(error.detail))
        return Response(body, error.status_code, headers={name: str(value) for name, value in headers.items() if value})
    return None


@csrf_exempt
@login_not_required
def no_such_route(request: HttpRequest) -> JsonResponse:
    message = str(NOT_FOUND) if request.path.endswith("/") else _("There is no such route. Routes end with a slash.")
    return JsonResponse(error_body("not_found", message), status=404)

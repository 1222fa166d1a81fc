"""The answer to a request that failed on the server's side, in pages and in the API alike."""

import sys
from typing import Any

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from common.disk import disk_full_error, full_folders, is_disk_full
from common.errors import StorageError
from common.refusals import error_body

RETRY_SECONDS = 10


def server_error(request: HttpRequest) -> HttpResponse:
    """It uses no session and no database, which may be what has failed."""
    cause, is_api = _passing_cause(sys.exception()), request.path.startswith("/api/")
    if cause is None:
        body = error_body("server_error", _("Something went wrong on the server. Its log has more."))
        return JsonResponse(body, status=500) if is_api else HttpResponse(render_to_string("500.html"), status=500)
    headers = {"Retry-After": str(RETRY_SECONDS)}
    if is_api:
        return JsonResponse(error_body("unavailable", cause), status=503, headers=headers)
    page = render_to_string("503.html", {"cause": cause, "was_sent": request.method == "POST"})
    return HttpResponse(page, status=503, headers=headers)


def _passing_cause(error: BaseException | None) -> str | None:
    if is_disk_full(error):
        return str(disk_full_error())
    if isinstance(error, OperationalError | InterfaceError):
        return _("The database does not answer. Try again in a moment. All that was saved before is safe.")
    return str(error) if isinstance(error, StorageError) else None


def disk_notice(request: HttpRequest) -> dict[str, Any]:
    """For the top of every page, so that nobody fills in a form that cannot be saved."""
    return {"full_folders": full_folders}

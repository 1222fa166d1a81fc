"""The three shapes that most pages have: a form, a question, a list."""

import io
import re
from collections.abc import Callable, Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Page, Paginator
from django.db.models import Q, QuerySet
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from common.errors import ConflictError, StorageError
from common.forms import show_refusal
from common.storage import opened

PAGE_SIZE = 50
Save = Callable[[], str | HttpResponse | None]  # returns where to go next; None shows the form again


def posted(request: HttpRequest) -> tuple[Any, Any]:
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    save: Save,
    *,
    template: str = "form_page.html",
    done: Any = "",
    **context: Any,
) -> HttpResponse:
    """A refused form is shown again with all that was typed."""
    if request.method == "POST" and form.is_valid():
        try:
            outcome = save()
        except ValidationError as error:
            show_refusal(form, error)
        except (ConflictError, StorageError) as error:
            form.add_error(None, str(error))
        else:
            if outcome is not None:
                if done:
                    messages.success(request, done)
                return redirect(outcome) if isinstance(outcome, str) else outcome
    return render(request, template, {"form": form, **context})


def confirm_page(request: HttpRequest, act: Save, **context: Any) -> HttpResponse:
    return form_page(request, forms.Form(posted(request)[0]), act, **context)


def searched(queryset: QuerySet[Any], text: str, fields: Sequence[str]) -> QuerySet[Any]:
    """The records that have every word in some field."""
    for word in text.replace("\x00", "")[:200].split()[:10]:
        # SQLite ignores case only in ASCII, so the usual spellings are tried too.
        spellings = {word} if word.isascii() else {word, word.lower(), word.capitalize(), word.upper()}
        queryset = queryset.filter(
            Q(*[(f"{field}__icontains", each) for field in fields for each in spellings], _connector=Q.OR)
        )
    return queryset


def page_of(request: HttpRequest, items: Any, size: int = PAGE_SIZE) -> Page[Any]:
    return Paginator(items, size).get_page(request.GET.get("page"))


def download(content: bytes | FieldFile, name: str, content_type: str | None = None) -> FileResponse:
    """Always as an attachment, so that nothing a user uploaded is ever shown as a page."""
    file = io.BytesIO(content) if isinstance(content, bytes) else opened(content)
    safe_name = re.sub(r'[\x00-\x1f\x7f"\\/]', "_", name)
    return FileResponse(file, as_attachment=True, filename=safe_name, content_type=content_type)

"""Every stored file, and whether it still matches its hash."""

import hashlib
from collections.abc import Iterator
from typing import Any

from assessments.models import Attachment, FloorPlan, Import, SurveyFile
from reports.models import Report

FILE_MODELS: tuple[Any, ...] = (SurveyFile, Import, Attachment, FloorPlan, Report)


def stored_files() -> Iterator[Any]:
    for model in FILE_MODELS:
        yield from model.objects.exclude(file="").only("file", "sha256").iterator()


def file_faults() -> Iterator[str]:
    for row in stored_files():
        try:
            with row.file.open("rb") as file:
                if hashlib.file_digest(file, "sha256").hexdigest() != row.sha256:
                    yield f"The file {row.file.name} ({row._meta.model_name} {row.pk}) does not match its hash."
        except OSError as error:
            yield f"The file {row.file.name} ({row._meta.model_name} {row.pk}) cannot be read: {error.strerror}."

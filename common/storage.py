import os
import tempfile
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.files.storage import FileSystemStorage
from django.db.models.fields.files import FieldFile
from django.utils.translation import gettext as _

from common.errors import ConflictError


class DurableStorage(FileSystemStorage):
    """A file appears under its name only once it is whole and on disk, and only its owner can read it."""

    def _save(self, name: str, content: "File[Any]") -> str:
        target = Path(self.path(name))
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=target.parent, prefix=".partial-") as draft:
            for chunk in content.chunks():
                draft.write(chunk)
            draft.flush()
            os.fsync(draft.fileno())
            os.link(draft.name, target)
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
        return name


def opened(file: FieldFile) -> FieldFile:
    try:
        return file.open("rb")
    except FileNotFoundError:
        raise ConflictError(_("A stored file is missing. Restore it from a backup.")) from None

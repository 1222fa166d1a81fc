"""The whole installation in one ZIP file. Its layout is in docs/formats.md."""

import hashlib
import json
import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from config.keeping.files import stored_files
from config.keeping.rows import one_moment, write_rows

FORMAT = 1
APPS = ("accounts", "assessments", "jobs", "reports", "otp_totp", "otp_static")
_WORKED_OUT_AGAIN = ("assessments.evaluation", "jobs.presence")


def kept_models(registry: Any) -> list[Any]:
    every = registry.get_models(include_auto_created=True)
    return [each for each in every if each._meta.app_label in APPS and each._meta.label_lower not in _WORKED_OUT_AGAIN]


def sha256_in(archive: zipfile.ZipFile, name: str) -> str:
    member: Any = archive.open(name)
    with member:
        return hashlib.file_digest(member, "sha256").hexdigest()


def copy_files(names: Iterable[str], archive: zipfile.ZipFile) -> list[str]:
    """Returns those that are missing."""
    missing = []
    for name in names:
        try:
            with (
                default_storage.open(name, "rb") as stored,
                archive.open(f"files/{name}", "w", force_zip64=True) as member,
            ):
                shutil.copyfileobj(stored, member)
        except FileNotFoundError:
            missing.append(name)
    return missing


def write_backup(target: Path) -> list[str]:
    """Returns the stored files that were missing or altered. The rest is worth having all the same."""
    with tempfile.NamedTemporaryFile(dir=target.parent, prefix=".partial-", delete=False) as draft:
        try:
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
                with one_moment():
                    for model in kept_models(apps):
                        with archive.open(f"tables/{model._meta.label_lower}.jsonl", "w", force_zip64=True) as member:
                            write_rows(model._base_manager.all(), member)
                    files = {row.file.name: row.sha256 for row in stored_files()}
                faults = [f"{name} is missing." for name in copy_files(files, archive)]
                digests = {name: sha256_in(archive, name) for name in archive.namelist()}
                faults += [
                    f"{name} does not match its hash."
                    for name, digest in files.items()
                    if digests.get(f"files/{name}", digest) != digest
                ]
                manifest = {
                    "format": FORMAT,
                    "version": settings.VERSION,
                    "made_at": timezone.now().isoformat(),
                    "migrations": [node for node in MigrationLoader(connection).graph.leaf_nodes() if node[0] in APPS],
                    "sha256": digests,
                }
                archive.writestr("manifest.json", json.dumps(manifest, indent=1))
            draft.flush()
            os.fsync(draft.fileno())
            Path(draft.name).replace(target)
        finally:
            Path(draft.name).unlink(missing_ok=True)
    return faults

"""Asking a route without a trace, and reading whatever it answers."""

import io
import zipfile

from django.db import transaction
from django.test import Client
from pypdf import PdfReader
from rest_framework.test import APIClient

from tests.cast import body


def ask(member, method, address, *sent):
    """Whatever the request changes is undone."""
    if address.startswith("/api"):
        client = member.api if member else APIClient()
    else:
        client = member.browser if member else Client()
    cookies = {name: morsel.value for name, morsel in client.cookies.items()}
    with transaction.atomic():
        response = getattr(client, method)(address, *sent)
        content = body(response)
        transaction.set_rollback(True)
    client.cookies.load(cookies)
    return response, unpacked(content)


def unpacked(content):
    if content.startswith(b"%PDF-1.7\n"):
        reader = PdfReader(io.BytesIO(content))
        attached = b"".join(each[0] for each in reader.attachments.values())
        return " ".join(page.extract_text() for page in reader.pages) + unpacked(attached)
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        return " ".join(unpacked(archive.read(name)) for name in archive.namelist())
    return content.decode(errors="replace")

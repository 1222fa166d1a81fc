"""Only one process works out a result at a time. Its claim lapses if it dies, and the next one takes over."""

import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import DatabaseError, InterfaceError, connection
from django.db.models import Q, QuerySet
from django.db.models.functions import Now

import languages
from assessments.evaluations.models import Evaluation
from assessments.risk_assessments.models import Assessment
from jobs.running import HEARTBEAT_SECONDS, LEASE

_NO_RESULT = {"key": "", "engine": "", "data_version": -1, "assessment_version": -1, "rank": 0}


def row_of(assessment: Assessment, regime: str) -> QuerySet[Evaluation]:
    """That of the current language. It is made, with no result in it, if there is none."""
    own = {"assessment": assessment, "regime": regime, "language": languages.current()}
    row = Evaluation.objects.filter(**own)
    if not row.exists():
        blank = Evaluation(**own, **_NO_RESULT)
        Evaluation.objects.bulk_create([blank], ignore_conflicts=True)
    return row


@contextmanager
def claiming(assessment: Assessment, regime: str) -> Iterator[bool]:
    """Yields whether the claim was had. It is renewed for as long as the block lasts."""
    row, token = row_of(assessment, regime), uuid.uuid4()
    free = row.filter(Q(claimed_until=None) | Q(claimed_until__lt=Now()))
    # Those who wait only read, so that they do not queue for the database's write lock.
    if not free.exists() or not free.update(claim=token, claimed_until=Now() + LEASE):
        yield False
        return
    held, ended = row.filter(claim=token), threading.Event()
    renewing = threading.Thread(target=_renew, args=(held, ended), daemon=True)
    renewing.start()
    try:
        yield True
    finally:
        ended.set()
        renewing.join()
        held.update(claim=None, claimed_until=None)


def _renew(held: QuerySet[Evaluation], ended: threading.Event) -> None:
    while not ended.wait(HEARTBEAT_SECONDS):
        try:
            held.update(claimed_until=Now() + LEASE)
        except (DatabaseError, InterfaceError):
            connection.close()
    connection.close()

"""Workers and the scheduler say in the database that they are running. Workers also sweep."""

import itertools
import logging
import os
import signal
import socket
import time
from datetime import timedelta

from django.db import DatabaseError, InterfaceError, connection
from django.db.models import QuerySet
from django.db.models.functions import Now

from jobs.models import Presence
from jobs.queue import sweep

logger = logging.getLogger(__name__)
EVERY_SECONDS = 3
SILENCE = timedelta(seconds=20)


def announce(role: str) -> None:
    """From a process of its own: a busy worker takes no tasks, and a thread would be unsafe where the pool forks."""
    parent, name = os.getpid(), f"{os.getpid()}@{socket.gethostname()}"
    connection.close()
    if os.fork():
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        for tick in itertools.takewhile(lambda _: os.getppid() == parent, itertools.count()):
            if tick % (10 * EVERY_SECONDS) == 0:
                _report_and_sweep(role, name)
            time.sleep(0.1)
        Presence.objects.filter(role=role, name=name).delete()
    finally:
        os._exit(0)


def _report_and_sweep(role: str, name: str) -> None:
    try:
        if not Presence.objects.filter(role=role, name=name).update(seen_at=Now()):
            Presence.objects.filter(seen_at__lt=Now() - SILENCE).delete()
            Presence.objects.create(role=role, name=name, seen_at=Now())
        if role == "worker":  # with no worker, sending a job again would only fill the queue
            sweep()
    except (DatabaseError, InterfaceError) as error:
        logger.warning("The database does not answer: %s", error)
        connection.close()


def present(role: str) -> QuerySet[Presence]:
    return Presence.objects.filter(role=role, seen_at__gte=Now() - SILENCE)


def is_anyone_running() -> bool:
    """A row outlasts a process that was killed, so this waits to see one renewed."""
    seen = Presence.objects.filter(seen_at__gte=Now() - SILENCE).values_list("name", "seen_at")
    if not (before := set(seen.all())):
        return False
    time.sleep(EVERY_SECONDS + 1.5)
    return not set(seen.all()) <= before

from typing import Any

from celery import shared_task
from celery.signals import worker_ready

from jobs import queue
from jobs.running import run_job

run = shared_task(name="jobs.run")(run_job)
sweep = shared_task(name="jobs.sweep")(queue.sweep)


def _sweep_at_start(**_: Any) -> None:
    sweep.delay()


worker_ready.connect(_sweep_at_start)

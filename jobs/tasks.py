from celery import shared_task

from jobs.running import run_job

run = shared_task(name="jobs.run")(run_job)

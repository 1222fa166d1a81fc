from celery import shared_task

from jobs.running import take_message

run = shared_task(name="jobs.run")(take_message)

from celery import shared_task

from assessments.revisions.digest import send_digests

digest = shared_task(name="assessments.digest")(send_digests)

from celery import shared_task

from assessments.imports.services import discard_old_imports
from assessments.revisions.digest import send_digests

digest = shared_task(name="assessments.digest")(send_digests)
tidy = shared_task(name="assessments.discard_old_imports")(discard_old_imports)

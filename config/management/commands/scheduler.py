from typing import Any

from django.core.management import BaseCommand

from config.celery import app
from config.migrating import migrate_if_needed
from jobs.presence import announce


class Command(BaseCommand):
    help = (
        "Run the Celery scheduler, which has digests mailed, results refreshed, and old uploads and sessions discarded."
    )

    def handle(self, **options: Any) -> None:
        migrate_if_needed()
        announce("scheduler")
        # The schedule is kept in memory: what is due is decided from the database, so there is nothing to save.
        app.start(["--quiet", "beat", "--scheduler=celery.beat:Scheduler", "--max-interval=1"])

from typing import Any

from django.core.management import BaseCommand

from config.celery import app


class Command(BaseCommand):
    help = "Run the Celery scheduler, which has lost and interrupted jobs taken up again."

    def handle(self, **options: Any) -> None:
        # The schedule is kept in memory: what is due is decided from the database, so there is nothing to save.
        app.start(["--quiet", "beat", "--scheduler=celery.beat:Scheduler", "--max-interval=1"])

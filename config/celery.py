import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
app = Celery("emf-ledger")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()  # web threads must publish through this app too
app.autodiscover_tasks()

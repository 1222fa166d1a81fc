from importlib import import_module

from django.apps import AppConfig
from django.utils import translation

import languages


class Config(AppConfig):
    name = "config"

    def ready(self) -> None:
        import_module("config.celery")
        languages.follow(translation)

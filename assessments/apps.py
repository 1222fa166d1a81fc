from django.apps import AppConfig


class Assessments(AppConfig):
    name = "assessments"

    def ready(self) -> None:
        from assessments.imports import processing, services
        from jobs.running import HANDLERS

        HANDLERS[services.JOB] = processing.run_import

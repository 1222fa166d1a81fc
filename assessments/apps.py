from django.apps import AppConfig
from django.db.models.signals import pre_save


class Assessments(AppConfig):
    name = "assessments"

    def ready(self) -> None:
        from assessments.actions.translating import follow_language
        from assessments.evaluations import cache
        from assessments.imports import processing, services
        from assessments.records.services import record_changed
        from assessments.register_imports.services import discard_after_erasure
        from assessments.surveys.renaming import follow_source
        from assessments.workers.privacy import worker_erased
        from jobs.kinds import Lane, register

        pre_save.connect(follow_source, sender="assessments.Source")
        record_changed.connect(follow_language, sender=self.get_model("Assessment"))
        register(services.JOB, processing.run_import, lane=Lane.LONG)
        register(cache.JOB, cache.run_evaluation, lane=Lane.LONG)
        worker_erased.connect(discard_after_erasure)

from django.apps import AppConfig


class Reports(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from assessments.revisions.signing import revision_signed
        from jobs.running import HANDLERS
        from reports import services

        HANDLERS[services.JOB] = services.make_report
        revision_signed.connect(services.order_documents)

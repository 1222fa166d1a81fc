"""A document's whole job against WeasyPrint alone, and against the number of readings."""

from harness import ACTOR, assessment, best, report

from jobs.running import run_job
from reports.documents import Document, compose
from reports.rendering import render_pdf
from reports.services import request_report


def job(subject: object) -> None:
    run_job((made := request_report(actor=ACTOR, kind="assessment", assessment=subject)).job_id)
    made.refresh_from_db()
    assert made.file


small, large = assessment(100, 1000), assessment(100, 100_000)
html = compose(request_report(actor=ACTOR, kind="assessment", assessment=small)).html
alone, few, many = best(lambda: render_pdf(Document(html)), lambda: job(small), lambda: job(large), rounds=2)
report("A 100-point assessment's job, against WeasyPrint on its HTML", few, alone, 1.3)
report("That job with 100,000 readings, against 1,000", many, few, 2)

"""Real processes under load.

clients   20 clients read and write for a minute
workers   50 reports on one worker and on two
recovery  how soon an interrupted job runs again, with ten others waiting
"""

import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from django.db.models import QuerySet
from harness import ACTOR, DATABASE, SITE, assessment

from accounts.tokens import issue_token
from assessments.models import Assessment
from jobs.models import Job
from jobs.presence import present
from reports.services import request_report
from tests.installation import wait_for


def clients() -> None:
    SITE.token = issue_token(actor=ACTOR, name="Load")[1]
    SITE.serve()
    subjects, end = [assessment(5, 20) for _ in range(20)], time.monotonic() + 60

    def client(subject: Assessment) -> list[tuple[int, float]]:
        reading = {"point": "Point 1", "quantity": "B", "value": "5 uT", "frequency": 50}
        survey = {"workplace": str(subject.workplace_id), "date": "2026-01-06", "readings": [reading]}
        seen = []
        while time.monotonic() < end:
            for call in (("surveys/", survey), (f"assessments/{subject.pk}/evaluation/",), ("workplaces/",)):
                start = time.perf_counter()
                seen.append((SITE.call(*call)[0], time.perf_counter() - start))
        return seen

    with ThreadPoolExecutor(20) as pool:
        seen = [each for own in pool.map(client, subjects) for each in own]
    lost = 20 + sum(status == 201 for status, _ in seen) - SITE.ok("surveys/")["count"]
    cuts = statistics.quantiles([seconds * 1000 for _, seconds in seen], n=20)
    errors = sum(status >= 300 for status, _ in seen)
    print(f"| {DATABASE} | {len(seen):,} | {errors} | {lost} | {cuts[9]:.0f} ms | {cuts[18]:.0f} ms |")


def workers() -> None:
    subject = assessment(2, 8)

    def batch(count: int) -> float:
        start = time.perf_counter()
        for _ in range(count):
            request_report(actor=ACTOR, kind="assessment", assessment=subject)
        wait_for(lambda: not Job.objects.exclude(status="done").exists(), 600)
        return time.perf_counter() - start

    first, times, memory = SITE.start("worker"), [], []
    batch(1)
    for _ in range(5):
        times.append(batch(10))
        sizes = subprocess.run(["ps", "-o", "rss=", "-g", str(first.pid)], capture_output=True, text=True).stdout
        memory.append(max(map(int, sizes.split())) // 1024)
    SITE.start("worker")
    wait_for(lambda: present("worker").count() == 2)
    batch(6)
    two = batch(50)
    print(f"50 reports: {sum(times):.1f} s on one worker, {two:.1f} s on two; {sum(times) / two:.2f} times the rate.")
    print(f"The worker's memory after each ten reports, in MB: {memory}")


def recovery() -> None:
    def order(subject: Assessment) -> QuerySet[Job]:
        return Job.objects.filter(pk=request_report(actor=ACTOR, kind="assessment", assessment=subject).job_id)

    small, worker = assessment(2, 8), SITE.start("worker")
    job = order(assessment(40, 160))
    wait_for(job.filter(progress__gte=40).exists)
    for _ in range(10):
        order(small)
    SITE.kill(worker)
    start = time.perf_counter()
    SITE.start("worker")
    wait_for(job.filter(attempts=2).exists)
    print(f"| {DATABASE} | {time.perf_counter() - start:.1f} s from the kill, with a new worker started at once |")


{"clients": clients, "workers": workers, "recovery": recovery}[sys.argv[1]]()

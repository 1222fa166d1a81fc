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

    def megabytes(worker: subprocess.Popen[bytes]) -> int:
        sizes = subprocess.run(["ps", "-o", "rss=", "-g", str(worker.pid)], capture_output=True, text=True).stdout
        return max(map(int, sizes.split())) // 1024

    first, one, two, memory = SITE.start("worker"), [], [], []
    batch(1)
    for _ in range(3):
        memory.append(megabytes(first))
        one.append(batch(50))
        second = SITE.start("worker")
        wait_for(present("worker").filter(name__startswith=f"{second.pid}@").exists)
        batch(6)
        two.append(batch(50))
        second.terminate()
        second.wait()
    print("50 reports on one worker and on two, in s:", *(f"{a:.1f}/{b:.1f}" for a, b in zip(one, two, strict=True)))
    print(f"Over all turns: {sum(one) / sum(two):.2f} times the rate.")
    print(f"The first worker's memory in MB, before each turn and at the end: {[*memory, megabytes(first)]}")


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

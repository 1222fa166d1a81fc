"""Importing 100,000 spot readings, against `csv` and the driver's own bulk path into the same table."""

import csv
import io
import uuid

from django.db import connection, transaction
from harness import ACTOR, DATABASE, assessment, best, report

from assessments.imports.services import start_import
from assessments.models import Reading, Survey
from jobs.running import run_job

COUNT = 100_000
TEXT = "point,source,quantity,value,unit,frequency\n" + "".join(
    f"Point {n % 100},Source {n % 4},B,{1 + n * 7919 % 40000 / 100:.2f},uT,50\n" for n in range(COUNT)
)
workplace = assessment(100, 400).workplace
ids = {each.name: each.pk.hex for each in [*workplace.points.all(), *workplace.sources.all()]}


def product() -> None:
    survey = Survey(workplace=workplace, date=workplace.surveys.first().date)
    upload = start_import(actor=ACTOR, survey=survey, name="survey.csv", data=TEXT.encode(), options={}, confirmed=True)
    run_job(upload.job_id)
    assert Reading.objects.filter(survey=workplace.surveys.first()).count() == COUNT


def driver() -> None:
    stem, survey = uuid.uuid4().hex[:24], workplace.surveys.last().pk.hex
    columns = (
        "id, survey_id, position, point_id, source_id, quantity, value, unit, value_si, frequency, body_part, "
        "detector, duty, bin_weight, uncertainty, meter_check, meter_regime, near_body, overload, below_detection"
    )
    usual = ("whole_body", "rms", 1.0, 1.0, "", "", "", False, False, False)
    lines = csv.reader(io.StringIO(TEXT))
    next(lines)
    rows = [
        (f"{stem}{n:08x}", survey, n, ids[p], ids[s], q, v, u, float(v) * 1e-6, float(f), *usual)
        for n, (p, s, q, v, u, f) in enumerate(lines)
    ]
    with transaction.atomic():
        raw = connection.connection.cursor()
        if connection.vendor == "postgresql":
            with raw.copy(f"COPY assessments_reading ({columns}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            raw.executemany(f"INSERT INTO assessments_reading ({columns}) VALUES ({','.join('?' * 20)})", rows)


report(f"Importing 100,000 readings, against `csv` and the driver ({DATABASE})", *best(product, driver), 3)

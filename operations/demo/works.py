"""The demo's workplaces, sources, workers and first surveys."""

import tomllib
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from django.utils import timezone

import languages
import limits
from accounts.actors import Actor
from assessments import models
from assessments.evidence.services import adopt_guidance
from assessments.records.services import save_record
from assessments.screening.services import screen
from assessments.surveys.services import add_measurements
from limits.law.catalogue import DEFAULT_REGIME
from limits.measurements.readings import Measurement, describing


def days(count: int) -> date:
    return timezone.localdate() + timedelta(days=count)


def reading(text: str) -> limits.Reading:
    cells = [cell.strip() for cell in text.split("|")]
    row = dict(zip(("point", "source", "quantity", "value", "frequency"), cells, strict=False))
    return limits.parse_reading(row | dict(cell.split("=") for cell in cells[5:]))


def survey(
    actor: Actor,
    workplace: models.Workplace,
    day: date,
    measurements: Sequence[Measurement],
    conditions: dict[str, str] | None = None,
) -> models.Survey:
    record = models.Survey(workplace=workplace, date=day, surveyor="Surveyor, badge 0310")
    if conditions:
        record.operating_conditions = conditions
    else:
        record.notes = "Normal production, at full power."
    instruments = models.Instrument.objects.of(actor)
    quantities = {describing(each).quantity for each in measurements}
    used = [each for each in instruments if each.quantity in quantities]
    save_record(actor=actor, record=record, related={"instruments": used})
    add_measurements(actor=actor, survey=record, measurements=measurements)
    return record


def build_works(actor: Actor) -> dict[str, models.Assessment]:
    works = tomllib.loads((Path(__file__).parent / "works.toml").read_text(encoding="utf-8"))
    for entry in works["instruments"]:
        until = days(entry.pop("calibrated_for_days"))
        calibration = {"date": until - timedelta(days=730), "valid_until": until, "factors": entry.pop("factors", [])}
        instrument = save_record(actor=actor, record=models.Instrument(**entry))
        save_record(actor=actor, record=models.Calibration(instrument=instrument, **calibration))
    assessments = {entry["name"]: _workplace(actor, entry) for entry in works["workplaces"]}
    for entry in works["workers"]:
        worker = models.Worker(name=entry["name"], job_title=entry["job_title"])
        save_record(
            actor=actor,
            record=worker,
            related={"workplaces": [assessments[name].workplace for name in entry["workplaces"]]},
        )
        if "declares" in entry:
            save_record(
                actor=actor, record=models.Declaration(worker=worker, kind=entry["declares"], declared_on=days(-30))
            )
    return assessments


def _workplace(actor: Actor, entry: dict[str, Any]) -> models.Assessment:
    workplace = save_record(
        actor=actor, record=models.Workplace(name=entry["name"], site="Main site", description=entry["description"])
    )
    screen(actor=actor, workplace=workplace, chosen=entry.get("equipment", []), as_intended=True)
    for source in screen(actor=actor, workplace=workplace, chosen=entry.get("adopt_guidance", []), as_intended=True):
        adopt_guidance(actor=actor, source=source)
    for manual in entry.get("manuals", []):
        (source,) = screen(actor=actor, workplace=workplace, chosen=[manual.pop("equipment")], as_intended=True)
        source.nearest_m = manual.pop("nearest_m", None)
        save_record(actor=actor, record=source)
        save_record(actor=actor, record=models.Statement(source=source, **manual))
    for source in entry.get("sources", []):
        save_record(actor=actor, record=models.Source(workplace=workplace, **source))
    if readings := [reading(text) for text in entry.get("readings", [])]:
        survey(
            actor, workplace, days(-60), [*readings, *_recordings(workplace.name)], entry.get("operating_conditions")
        )
    assessment = models.Assessment(workplace=workplace, regime=DEFAULT_REGIME, assessor="Safety officer")
    assessment.language = languages.current()
    assessment.spatial_averaging_reason = entry.get("spatial_averaging_reason", "")
    return save_record(actor=actor, record=assessment)


def _recordings(workplace: str) -> list[Measurement]:
    if workplace == "Plastics hall":  # 12 s of welding in each minute, and a busier spell in the middle
        seconds = np.arange(1800.0)
        welding = (seconds % 60 < 12) | ((seconds > 700) & (seconds < 1100) & (seconds % 30 < 12))
        values = np.where(welding, 70 + 4 * np.sin(seconds / 47), 1.5)
        return [
            limits.Log(reading("Welder, operator | Dielectric welder | E | 0 V/m | 27.12 MHz"), seconds, values, "demo")
        ]
    if workplace == "Hardening line":  # the rectifier's current: mains with its fifth and seventh harmonics
        angle = 2 * np.pi * 50 * np.arange(4000) / 50_000
        field = 180e-6 * (np.sin(angle) - np.sin(5 * angle) / 5 - np.sin(7 * angle) / 7)
        samples = np.array([field, 0.4 * np.roll(field, 333)])
        return [
            limits.Waveform(
                point="Beside the converter",
                source="Induction heater",
                quantity="B",
                samples=samples,
                sample_rate=50_000,
            )
        ]
    return []

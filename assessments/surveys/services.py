"""Storing what was measured: all of it, or none."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import PurePath
from typing import TypeVar

from django.core.files.base import ContentFile
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

import limits
from accounts.actors import Actor
from accounts.roles import Right
from assessments.importers.contract import Imported, Options
from assessments.records.services import store, writing
from assessments.surveys.mapping import columns_of
from assessments.surveys.models import MEASURED, Log, Measured, Reading, Survey, SurveyFile, Waveform
from assessments.workplaces.models import Point, Source
from common.errors import ConflictError
from limits.readings import Measurement, describing

_MODELS = {limits.Reading: Reading, limits.Log: Log, limits.Waveform: Waveform}
Name = TypeVar("Name", Point, Source)


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes
    options: Options
    imported: Imported

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


def add_measurements(
    *, actor: Actor, survey: Survey, measurements: Sequence[Measurement], upload: Upload | None = None
) -> list[Measured]:
    """Adds to a survey. Points and sources are made by name."""
    columns = [columns_of(each) for each in measurements]  # packing samples is slow, so it is done before the lock
    with writing(actor, Right.SURVEY) as version:
        survey = _open(actor, survey)
        described = [describing(each) for each in measurements]
        points = _by_name(actor, survey, Point, (each.point for each in described), version)
        sources = _by_name(actor, survey, Source, (each.source for each in described), version)
        file = _keep(survey, upload) if upload else None
        last = max(
            model.objects.filter(survey=survey).aggregate(last=Max("position"))["last"] or 0
            for model in MEASURED.values()
        )
        rows: list[Measured] = [
            _MODELS[type(measurement)](
                survey=survey,
                position=last + number,
                point=points[each.point.casefold()],
                source=sources.get(each.source.casefold()),
                file=file,
                **own,
            )
            for number, (measurement, each, own) in enumerate(zip(measurements, described, columns, strict=True), 1)
        ]
        for model in MEASURED.values():
            model.objects.bulk_create(
                [row for row in rows if type(row) is model], batch_size=2000 if model is Reading else 1
            )  # type: ignore[misc]
        if rows:
            store(actor, survey, version, f"{len(rows)} added")
    return rows


def archive_measurement(*, actor: Actor, row: Measured, archived: bool = True) -> None:
    with writing(actor, Right.SURVEY) as version:
        survey = _open(actor, row.survey)
        rows = MEASURED[row.kind].objects.filter(pk=row.pk, archived_at__isnull=archived)
        if not rows.update(archived_at=timezone.now() if archived else None):
            raise ConflictError(_("It is archived already.") if archived else _("It is not archived."))
        store(actor, survey, version, f"{row.kind} {row.position} {'archived' if archived else 'restored'}")


def correct_reading(*, actor: Actor, row: Reading, reading: limits.Reading) -> Measured:
    """The wrong reading stays in the survey, archived."""
    with writing(actor, Right.SURVEY):
        archive_measurement(actor=actor, row=row)
        return add_measurements(actor=actor, survey=row.survey, measurements=[reading])[0]


def _open(actor: Actor, survey: Survey) -> Survey:
    stored = Survey.objects.of(actor).select_related("workplace").get(pk=survey.pk)
    if stored.archived_at:
        raise ConflictError(_("The survey is archived. Restore it before changing it."))
    return stored


def _by_name(actor: Actor, survey: Survey, model: type[Name], names: Iterable[str], version: int) -> dict[str, Name]:
    known = {each.name_key: each for each in model.objects.filter(workplace=survey.workplace)}
    for name in dict.fromkeys(filter(None, names)):
        record = known.setdefault(
            name.casefold(), model(organisation=actor.organisation, workplace=survey.workplace, name=name)
        )
        # A new reading at an archived point brings the point back: it must never be left out unnoticed.
        if record._state.adding or record.archived_at:
            record.archived_at = None
            store(actor, record, version)
    return known


def _keep(survey: Survey, upload: Upload) -> SurveyFile:
    kept = SurveyFile(
        survey=survey,
        name=PurePath(upload.name).name[-255:],
        size=len(upload.data),
        sha256=upload.sha256,
        format=upload.imported.format,
        options={name: value for name, value in asdict(upload.options).items() if value},
        notes=upload.imported.notes,
    )
    kept.file.save("original", ContentFile(upload.data))
    return kept

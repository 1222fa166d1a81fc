"""An assessment's whole state as plain data. Documents are made from this alone, and it holds no health data."""

import base64
import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from typing import Any, NotRequired, TypedDict, cast

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

import languages
import limits
from accounts.models import Organisation
from assessments.actions.models import Action
from assessments.actions.suggestions import open_suggestions, suggestions
from assessments.distances.services import distances_in
from assessments.evaluations.cache import result_of
from assessments.evaluations.result import AssessmentResult
from assessments.evaluations.stamps import consistently
from assessments.evidence.table import Row, described_sources, source_rows
from assessments.instruments.models import Instrument
from assessments.instruments.printing import corrections_of
from assessments.plans.layout import layout_of
from assessments.revisions.confirmations import Confirmation, confirmations
from assessments.revisions.duties import described_duties
from assessments.revisions.follow_ups import FollowUps, follow_ups_of
from assessments.revisions.models import Revision
from assessments.revisions.photos import photos_of
from assessments.revisions.questions import SCREENING, questions
from assessments.revisions.review import law_digest, review_reasons
from assessments.revisions.sentences import what_changed
from assessments.risk_assessments.models import DETAILS, Assessment
from assessments.surveys import storing
from assessments.surveys.export import EXPORTED, reading_rows
from assessments.surveys.models import Log, Reading, Survey, Waveform
from limits.duties import law_of
from limits.indexes.lookup import identity

FORMAT = 2
Plain = dict[str, Any]
_MEASUREMENTS = ("readings", "records")


class Snapshot(TypedDict):
    """docs/formats.md describes each part."""

    format: int
    language: str  # of all its wording; English where the stored text has none
    revision: Plain | None
    organisation: Plain
    workplace: Plain
    assessment: Plain
    regime: Plain
    law: Plain
    sources: list[Plain]
    points: list[Plain]
    questions: list[Plain]
    confirmations: list[Confirmation]
    duties: list[Plain]
    actions: list[Plain]
    suggestions: list[Plain]
    result: AssessmentResult
    plans: list[Plain]
    distances: list[Plain]
    reading_columns: list[str]
    instruments: list[Plain]
    surveys: list[Plain]
    photos: NotRequired[list[Plain]]
    follow_ups: NotRequired[FollowUps]
    opening: NotRequired[Plain]  # of a later revision


class _Encoder(DjangoJSONEncoder):
    def default(self, o: Any) -> Any:
        return o.to_dict() if isinstance(o, AssessmentResult) else super().default(o)


def take_snapshot(assessment: Assessment, *, with_measurements: bool = True) -> Snapshot:
    """In the record's language, whoever asks. Pages do without the measurements, of which there can be a million."""
    with languages.speaking(assessment.language):
        result_of(assessment)  # a slow result is waited for here, and not between the reads that must agree

    def read(fresh: Assessment) -> Snapshot:
        with languages.speaking(fresh.language):
            snapshot = _snapshot(fresh, with_measurements=with_measurements)
            if follow_ups := follow_ups_of(fresh, snapshot["result"]):
                snapshot["follow_ups"] = follow_ups
            if fresh.latest_revision and not fresh.is_signed:
                why = {"causes": review_reasons(fresh), "reason": fresh.revision_reason}
                snapshot["opening"] = _opening(fresh.latest_revision, snapshot) | why
        return snapshot

    return consistently(assessment, read)


def signed_snapshot(revision: Revision) -> Snapshot:
    """Of any format."""
    plain: Plain = {"language": languages.ENGLISH, "confirmations": [], "instruments": [], **revision.data}
    return cast(Snapshot, plain | {"result": AssessmentResult.from_dict(plain["result"])})


def opening_of(revision: Revision, snapshot: Snapshot) -> Plain | None:
    """Why a signed revision was made, and what changed. One that was signed without these can still be compared."""
    if "opening" in snapshot:
        return snapshot["opening"]
    earlier = revision.assessment.revisions.filter(number=revision.number - 1).first()
    with languages.speaking(snapshot["language"]):
        return _opening(earlier, snapshot) if earlier else None


def _opening(earlier: Revision, snapshot: Snapshot) -> Plain:
    if earlier.is_intact:
        changes = what_changed(signed_snapshot(earlier), snapshot)
    else:
        changes = [_("The changes cannot be listed, because the earlier revision does not match its hash.")]
    signed_on = timezone.localdate(earlier.signed_at).isoformat()
    return {"follows": earlier.number, "signed_on": signed_on, "causes": [], "reason": "", "changes": changes}


def as_json(snapshot: Mapping[str, object]) -> str:
    """Lazy texts are worded only now, and must not take the language of whoever happens to ask."""
    with languages.speaking(str(snapshot.get("language", languages.current()))):
        return json.dumps(snapshot, cls=_Encoder, ensure_ascii=False, separators=(",", ":"), allow_nan=False)


def state_of(snapshot: Snapshot) -> str:
    """Names what a signer was shown. A survey's version stands for its measurements, which never change without it."""
    surveys = [
        {key: part for key, part in survey.items() if key not in _MEASUREMENTS} for survey in snapshot["surveys"]
    ]
    return hashlib.sha256(as_json({**snapshot, "surveys": surveys}).encode()).hexdigest()


def rows_of(snapshot: Snapshot) -> list[Row]:
    return source_rows(snapshot["result"], snapshot["sources"], snapshot["distances"], snapshot["actions"])


def _plain(record: Model, *names: str) -> dict[str, Any]:
    """Some fields as JSON would give them back."""
    plain: dict[str, Any] = json.loads(as_json({name: record.serializable_value(name) for name in names}))
    return plain


def letterhead(organisation: Organisation) -> dict[str, Any]:
    return _plain(organisation, "id", "name", "paper", "is_demo") | {
        "logo": base64.b64encode(organisation.logo).decode()
    }


def _snapshot(assessment: Assessment, *, with_measurements: bool) -> Snapshot:
    result, workplace, organisation = result_of(assessment), assessment.workplace, assessment.organisation
    law, surveys = law_of(assessment.regime), assessment.counted_surveys()
    actions = assessment.actions.filter(archived_at=None).select_related("source").prefetch_related("points")
    suggested = {suggestion.text for suggestion in suggestions(assessment, result)}
    return {
        "format": FORMAT,
        "language": assessment.language,
        "revision": None,
        "organisation": letterhead(organisation),
        "workplace": _plain(workplace, "id", "name", "site", "description"),
        "assessment": _plain(assessment, "id", "uncertainty_policy", "spatial_averaging_reason", *DETAILS)
        | {
            "title": str(assessment),
            "route_name": str(assessment.get_route_display()),
            "derogation_name": str(assessment.get_derogation_display()),
        },
        "regime": identity(limits.get_regime(assessment.regime)),
        "law": {
            "digest": law_digest(assessment.regime),
            "checked": law.checked,
            "derogations": law.derogations,
            "measures": list(map(asdict, law.measures)),
        },
        "sources": described_sources(workplace),
        "points": [_plain(each, "id", "name", "description") for each in workplace.points.filter(archived_at=None)],
        "questions": [
            {
                name: getattr(each, name)
                for name in ("key", "section", "title", "citation", "prompt", "where", "text", "state", "is_typed")
            }
            for each in questions(assessment, result)
            if each.key != SCREENING or each.answer  # `confirmations` says it, source by source
        ],
        "confirmations": confirmations(result),
        "duties": described_duties(assessment, result),
        "actions": [_action(each) | {"is_as_suggested": each.description in suggested} for each in actions],
        "suggestions": list(map(asdict, open_suggestions(assessment, result))),
        "result": result,
        "plans": [layout_of(each, result, with_picture=True) for each in workplace.plans.filter(archived_at=None)],
        "distances": distances_in(workplace, limits.get_regime(assessment.regime)),
        "reading_columns": list(EXPORTED),
        "instruments": corrections_of((used, survey.date) for survey in surveys for used in survey.instruments.all()),
        "surveys": [_survey(survey) | (_measurements(survey) if with_measurements else {}) for survey in surveys],
        "photos": photos_of(assessment, surveys),
    }


def _action(action: Action) -> dict[str, Any]:
    fields = ("description", "measure", "finding", "owner", "due_on", "state", "evidence", "reason", "verification")
    return _plain(action, "id", "source", *fields) | {
        "measure_name": str(action.get_measure_display()),
        "progress": action.progress,
        "is_retired": action.is_retired,
        "points": [point.name for point in action.points.all()],
    }


def _survey(survey: Survey) -> Plain:
    return _plain(survey, "id", "version", "date", "surveyor", "notes") | {
        "instruments": [
            {
                "name": str(used),
                "uncertainty": used.uncertainty_in_words,
                "calibrated": used.was_calibrated(survey.date),
            }
            | _identity(used, survey.date)
            for used in survey.instruments.all()
        ],
        "operating_conditions": [
            {"source": source, "conditions": text} for source, text in sorted(survey.operating_conditions.items())
        ],
        "files": [_plain(file, "name", "format", "size", "sha256") for file in survey.files.all()],
    }


def _identity(instrument: Instrument, day: date) -> Plain:
    """What an inspector needs to find the instrument and its certificate."""
    valid = instrument.calibrations.filter(archived_at=None, date__lte=day, valid_until__gte=day)
    calibration = valid.order_by("-date", "-created_at").first()
    return _plain(instrument, "serial_number", "quantity", "highest_value") | {
        "meter": instrument.name,
        "band": list(instrument.band),
        "calibration": _plain(calibration, "date", "valid_until", "certificate") if calibration else None,
    }


def _measurements(survey: Survey) -> Plain:
    """They are data for programs, and alike in every language."""
    records = [
        {"kind": row.kind, "point": row.point.name, "source": row.source.name if row.source else ""}
        | _plain(row, *(field.name for field in row._meta.fields if not field.is_relation and field.name != "samples"))
        | {"samples_sha256": hashlib.sha256(row.samples).hexdigest()}
        for model in (Log, Waveform)
        for row in storing.counted(model.objects.select_related("point", "source"), [survey])
    ]
    with languages.speaking(languages.ENGLISH):
        return {"records": records, "readings": reading_rows(storing.counted(Reading.objects.all(), [survey]))}

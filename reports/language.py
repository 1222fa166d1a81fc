"""Which language a document is in."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

import languages
from assessments.models import Assessment, IndividualAssessment, Zone
from reports.models import PAPERS, Kind

IN_ANY_LANGUAGE = (Kind.WORKER_SHEET, Kind.SIGNS, Kind.INDIVIDUAL, Kind.MANAGEMENT, *PAPERS)


def usual_language(subject: Any) -> str:
    """That of the record which a document belongs to. Without one, or with several, the asker's."""
    if isinstance(subject, Assessment):
        return subject.language
    if subject is None:
        return languages.current()
    if isinstance(subject, IndividualAssessment):
        workplaces = list(subject.declaration.worker.workplaces.filter(archived_at=None))
    else:
        workplaces = [subject.plan.workplace if isinstance(subject, Zone) else subject.workplace]
    latest = (workplace.assessments.filter(archived_at=None).first() for workplace in workplaces)
    used = {assessment.language for assessment in latest if assessment}
    return used.pop() if len(used) == 1 else languages.current()


def checked_language(kind: str, wanted: str, usual: str) -> str:
    if wanted not in languages.NAMES:
        raise ValidationError({"language": _("Choose one of the languages offered.")})
    if wanted != usual and kind not in IN_ANY_LANGUAGE:
        raise ValidationError(
            {"language": _("This document is made in one language only: %s.") % languages.NAMES[usual]}
        )
    return wanted

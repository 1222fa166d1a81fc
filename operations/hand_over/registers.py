"""The registers as Excel files. None of them has a column of health data."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from accounts.actors import Actor
from assessments.actions.export import actions_xlsx
from assessments.dashboard.register import register_xlsx
from assessments.models import Assessment, Training
from assessments.register_imports.columns import MODELS, title_of
from assessments.register_imports.export import register_file
from common.spreadsheets import to_xlsx


def registers(actor: Actor) -> Iterator[tuple[str, bytes]]:
    """Each with its title."""
    assessments = Assessment.objects.of(actor).live().filter(workplace__archived_at=None).select_related("workplace")
    yield _("Assessments"), register_xlsx(actor)
    yield _("Actions"), actions_xlsx(assessments.order_by("workplace__site", "workplace__name"))
    for kind in MODELS:
        yield title_of(kind), register_file(actor, kind, "xlsx")
    yield _("Training"), _training_xlsx(actor)


def _training_xlsx(actor: Actor) -> bytes:
    sessions = Training.objects.of(actor).live().select_related("workplace").prefetch_related("workers")
    rows = (
        [session.workplace.site, session.workplace.name, session.date, session.trainer, session.content, worker]
        for session in sessions
        for worker in [attendee.name for attendee in session.workers.all()] or [""]
    )
    header = [_("site"), _("workplace"), _("date"), _("given by"), _("what was covered"), _("who attended")]
    return to_xlsx(header, rows, _("Training"))

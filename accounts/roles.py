from enum import StrEnum

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    ADMIN = "admin", _("Admin")
    ASSESSOR = "assessor", _("Assessor")
    SURVEYOR = "surveyor", _("Surveyor")
    VIEWER = "viewer", _("Viewer")


class Right(StrEnum):
    READ = "read"  # workplaces, sources, surveys, assessments and their documents
    SURVEY = "survey"  # change workplaces, sources and surveys
    READ_WORKERS = "read_workers"
    ASSESS = "assess"  # change workers, assessments and action plans
    READ_HEALTH = "read_health"
    EDIT_HEALTH = "edit_health"
    MANAGE = "manage"  # members and the organisation


_RIGHTS = {
    Role.VIEWER: {Right.READ, Right.READ_WORKERS},
    Role.SURVEYOR: {Right.READ, Right.SURVEY},
    Role.ASSESSOR: {Right.READ, Right.SURVEY, Right.READ_WORKERS, Right.ASSESS},
    Role.ADMIN: {Right.READ, Right.SURVEY, Right.READ_WORKERS, Right.ASSESS, Right.MANAGE},
}


def rights_of(role: str, *, health_access: bool) -> frozenset[Right]:
    rights = set(_RIGHTS[Role(role)])
    if health_access and Right.READ_WORKERS in rights:
        rights |= {Right.READ_HEALTH, Right.EDIT_HEALTH} if Right.ASSESS in rights else {Right.READ_HEALTH}
    return frozenset(rights)

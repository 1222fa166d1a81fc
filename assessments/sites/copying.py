"""Copying a workplace. Readings, people and signatures belong to the one where they were made, and stay there."""

from collections.abc import Mapping, Sequence
from itertools import chain, count

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.attachments.models import Attachment
from assessments.attachments.services import attach
from assessments.distances.models import Distance
from assessments.records.services import current, save_record, writing
from assessments.revisions.questions import SCREENING
from assessments.risk_assessments.models import Assessment
from assessments.sites.names import base_name
from assessments.statements.models import Statement
from assessments.workplaces.models import SOURCE_FIELDS, Source, Workplace
from common.errors import ConflictError
from common.storage import opened
from limits.measurements.parsing import parse_name

MOST_COPIES = 200
MOST_SOURCES = 5000  # in all the copies together
_SETTINGS = ("regime", "language", "uncertainty_policy", "route", "route_reason", "explosives_nearby")
# Answers about the workplace's own readings and people, and the one that confirms its classes.
_NOT_COPIED = (SCREENING, "surveillance", "immediate_action", "cause", "caution_")


def copy_workplace(
    *, actor: Actor, workplace: Workplace, names: Sequence[str], sites: Mapping[str, str] | None = None
) -> list[Workplace]:
    """A copy for each name, or none. An assessor's copies each get a draft of its latest assessment."""
    with writing(actor, Right.SURVEY):
        if current(actor, workplace).archived_at:
            raise ConflictError(_("The workplace is archived. Restore it before copying it."))
        sources = list(workplace.sources.filter(archived_at=None))
        assessment = workplace.assessments.filter(archived_at=None).first() if Right.ASSESS in actor.rights else None
        copies = []
        for typed, name in _checked(actor, names, len(sources)).items():
            copy = Workplace(name=name, site=(sites or {}).get(typed, ""), description=workplace.description)
            copies.append(save_record(actor=actor, record=copy))
            for source, own_name in _unnumbered(sources).items():
                twin = twin_of(source, copy)
                twin.name = own_name
                copy_evidence(actor, source, save_record(actor=actor, record=twin))
            if assessment:
                _copy_draft(actor, assessment, copy)
    return copies


def _checked(actor: Actor, names: Sequence[str], sources: int) -> dict[str, str]:
    """A name that is taken is refused, so a request that is sent twice doubles nothing."""
    most = min(MOST_COPIES, max(1, MOST_SOURCES // max(1, sources)))
    if not 0 < len(names) <= most:
        raise ValidationError({"names": _("Give from 1 to %d names.") % most})
    taken = {name.casefold() for name in Workplace.objects.of(actor).live().values_list("name", flat=True)}
    checked: dict[str, str] = {}
    faults, given = [], set()
    for typed in names:
        try:
            name = checked[typed] = parse_name(typed)
        except ValueError as error:
            faults.append(str(error))
            continue
        if not name:
            faults.append(_("A name is blank."))
        elif name.casefold() in taken:
            faults.append(_("There is a workplace “%s” already.") % name)
        elif name.casefold() in given:
            faults.append(_("“%s” is given twice.") % name)
        given.add(name.casefold())
    if faults:
        raise ValidationError({"names": faults[:20]})
    return checked


def _unnumbered(sources: list[Source]) -> dict[Source, str]:
    """“Welder (A-17)” and “Welder (A-18)” become “Welder” and “Welder 2”."""
    names = {source: source.name for source in sources if base_name(source) == source.name}
    taken = {name.casefold() for name in names.values()}
    for source in (source for source in sources if source not in names):
        offers = chain([base_name(source)], (f"{base_name(source)} {number}" for number in count(2)))
        names[source] = next(name for name in offers if name.casefold() not in taken)
        taken.add(names[source].casefold())
    return names


def twin_of(source: Source, workplace: Workplace) -> Source:
    """Not yet saved. An asset number is one machine's own."""
    values = {name: getattr(source, name) for name in SOURCE_FIELDS if name != "asset_number"}
    return Source(workplace=workplace, listed_screening=source.listed_screening, **values)


def copy_evidence(actor: Actor, source: Source, twin: Source) -> None:
    """Its statements, each with its page, and its calculations. A series at known distances is readings."""
    for statement in source.statements.filter(archived_at=None):
        values = {name: getattr(statement, name) for name in ("kind", "reference", "conditions", "distances_m")}
        copy = save_record(actor=actor, record=Statement(source=twin, **values))
        for page in statement.attachments.filter(archived_at=None):
            columns = {name: getattr(page, name) for name in ("name", "caption", "content_type", "size", "sha256")}
            with opened(page.file) as file:
                attach(actor=actor, attachment=Attachment(statement=copy), upload=(columns, file.read()))
    for distance in source.distances.filter(archived_at=None).exclude(model="series"):
        save_record(actor=actor, record=Distance(source=twin, model=distance.model, inputs=distance.inputs))


def _copy_draft(actor: Actor, assessment: Assessment, workplace: Workplace) -> None:
    """Each answer keeps the digest of the data that it answered, so it is asked again wherever the copy differs."""
    draft = Assessment(workplace=workplace, **{name: getattr(assessment, name) for name in _SETTINGS})
    draft.assessor = actor.user.name
    if assessment.assessor == actor.user.name:
        draft.competence = assessment.competence
    draft.answers = {key: answer for key, answer in assessment.answers.items() if not key.startswith(_NOT_COPIED)}
    save_record(actor=actor, record=draft)

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.equipment.catalogue import Entry, listed, title_of
from assessments.records.services import archive_record, save_record, writing
from assessments.screening.models import Equipment
from assessments.workplaces.models import Screening, Source, Workplace
from languages import in_every_language
from limits.measurements.parsing import parse_name


def entries(actor: Actor) -> list[Entry]:
    own = [
        Entry(str(equipment.pk), equipment.name, equipment.screening, _("Your own: %s") % equipment.basis)
        for equipment in Equipment.objects.of(actor).live()
    ]
    return [*own, *listed()]


def screen(*, actor: Actor, workplace: Workplace, chosen: Sequence[str], as_intended: bool) -> list[Source]:
    """A source for each chosen entry. The list holds only for recent, maintained equipment used as intended."""
    known = {entry.id: entry for entry in entries(actor)}
    if unknown := [each for each in chosen if each not in known]:
        raise ValidationError({"equipment": _("“%s” is not in the list.") % unknown[0][:60]})
    sources = []
    with writing(actor, Right.SURVEY):
        for entry in (known[each] for each in dict.fromkeys(chosen)):
            source = _source_for(workplace, entry)
            if source.archived_at:
                archive_record(actor=actor, record=source, archived=False)
            source.equipment, source.screening = entry.name, entry.screening if as_intended else Screening.ALL_WORKERS
            source.note_listed_class(entry.screening)
            source.frequencies, source.fields = source.frequencies or entry.frequencies, source.fields or entry.fields
            sources.append(save_record(actor=actor, record=source))
    return sources


def _source_for(workplace: Workplace, entry: Entry) -> Source:
    """The one that was made from the entry before, in whichever language, or else a new one."""
    names = [entry.name] if entry.is_own else [title_of(entry.name), *in_every_language(lambda: title_of(entry.name))]
    keys = [parse_name(name).casefold() for name in names]
    held = {source.name_key: source for source in workplace.sources.filter(name_key__in=keys)}
    for key in keys:
        if key in held:
            return held[key]
    return Source(workplace=workplace, name=parse_name(names[0]))

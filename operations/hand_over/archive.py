"""Writes the archive. Its layout is in docs/formats.md.

It takes only what is named here. Attachments and meters' own files stay out, as nobody can vouch for what is in them.
"""

import time
import zipfile
from collections.abc import Callable
from typing import IO

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.actors import Actor
from assessments.models import Assessment, Revision, Workplace
from assessments.records.twins import Twins
from assessments.revisions.review import Standing, standings, with_review_data
from assessments.surveys.export import survey_csv
from common.errors import ConflictError
from jobs.running import JobError
from operations.exports.archive import Progress
from operations.hand_over import documents
from operations.hand_over.contents import Entry, Link, Place
from operations.hand_over.names import Folder
from operations.hand_over.registers import registers
from reports.models import Format, Kind
from reports.services import render_document

SECONDS_FOR_WORD = 480  # of the 900 that a job may take; after that, the signed PDFs alone are collected


def write_hand_over(actor: Actor, target: IO[bytes], report: Progress) -> None:
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        _Writer(actor, archive, report).write()


class _Writer:
    def __init__(self, actor: Actor, archive: zipfile.ZipFile, report: Progress) -> None:
        self.actor, self.archive, self.report = actor, archive, report
        self.root, self.twins = Folder(), Twins(actor)
        self.word_until = time.monotonic() + SECONDS_FOR_WORD

    def write(self) -> None:
        index, made_at = self.root.file("index", "html"), timezone.now()
        places, faults = self._places(), list[str]()
        self.report(83, _("Writing the management report"))
        overviews = self._management_report(faults)
        self.report(90, _("Writing the registers"))
        folder = self.root.folder(_("Registers"))
        lists = [self._add(folder, title, "xlsx", content) for title, content in registers(self.actor)]
        context = {
            "organisation": self.actor.organisation,
            "made_at": made_at,
            "made_by": self.actor.user,
            "places": places,
            "unsigned": [place for place in places if place.is_unsigned],
            "changed": [place for place in places if place.changes],
            "faulty": [place for place in places if place.faults],
            "faults": faults,
            "overviews": overviews,
            "registers": lists,
        }
        self.archive.writestr(index, render_to_string("operations/hand_over_index.html", context))

    def _add(self, folder: Folder, title: str, ending: str, content: bytes) -> Link:
        path = folder.file(title, ending)
        self.archive.writestr(path, content)
        return Link(title, path)

    def _management_report(self, faults: list[str]) -> list[Link]:
        title, links = str(Kind.MANAGEMENT.label), []
        try:
            for ending, name in ((Format.PDF, title), (Format.DOCX, _("%s (editable copy)") % title)):
                content = render_document(organisation=self.actor.organisation, kind=Kind.MANAGEMENT, format=ending)
                links.append(self._add(self.root, name, ending, content))
        except (ConflictError, JobError) as error:
            faults.append(_missing(title, error))
        return links

    def _places(self) -> list[Place]:
        """An archived workplace is listed only for the sake of its signed records."""
        signed = Assessment.objects.of(self.actor).exclude(latest_revision=None).values("workplace")
        every = Workplace.objects.of(self.actor)
        workplaces = sorted(
            every.live() | every.filter(pk__in=signed),
            key=lambda one: (one.site.casefold(), one.site, one.name.casefold(), one.created_at, one.pk),
        )
        parent, places = self.root.folder(_("Sites")), []
        sites: dict[str, Folder] = {}
        for done, workplace in enumerate(workplaces):

            def progress(per_cent: int = 2 + 80 * done // len(workplaces)) -> None:
                self.report(per_cent, _("Collecting the documents"))

            if workplace.site not in sites:
                sites[workplace.site] = parent.folder(workplace.site or _("No site given"))
            places.append(self._place(workplace, sites[workplace.site].folder(workplace.name), progress))
        return places

    def _place(self, workplace: Workplace, folder: Folder, progress: Callable[[], None]) -> Place:
        progress()
        place = Place(workplace, self.twins.label(workplace))
        earlier, readings = folder.folder(_("Earlier revisions")), folder.folder(_("Readings"))
        assessments = workplace.assessments.exclude(archived_at__isnull=False, latest_revision=None)
        for standing in standings(with_review_data(assessments).order_by("created_at"), wait=True, with_reasons=False):
            place.entries.append(self._entry(standing, folder, earlier, progress))
        for survey in workplace.surveys.filter(archived_at=None).order_by("date", "created_at", "pk"):
            if survey.readings.filter(archived_at=None).exists():
                path = readings.file(_("Survey of %s") % survey.date.isoformat(), "csv")
                self.archive.writestr(path, survey_csv(survey))
                place.readings.append(Link(self.twins.label(survey), path))
        return place

    def _entry(self, standing: Standing, folder: Folder, earlier: Folder, progress: Callable[[], None]) -> Entry:
        entry, assessment = Entry(standing), standing.assessment
        # Up to the one that the index describes, even if another was signed meanwhile.
        latest = entry.revision.number if entry.revision else 0
        for revision in assessment.revisions.filter(number__lte=latest).iterator(chunk_size=1):
            if revision.number == latest and not assessment.archived_at:
                entry.documents += self._documents(revision, folder, entry.faults, progress, with_word=True)
            else:
                entry.earlier += self._documents(revision, earlier, entry.faults, progress, with_word=False)
        return entry

    def _documents(
        self, revision: Revision, folder: Folder, faults: list[str], progress: Callable[[], None], *, with_word: bool
    ) -> list[Link]:
        if not revision.is_intact:
            faults.append(_("Revision %d does not match its hash, so its documents are left out.") % revision.number)
            return []
        links = []
        for report in documents.reports_of(revision):
            title = documents.title_of(report.kind, revision)
            try:
                links.append(self._add(folder, title, Format.PDF, documents.content_of(report, progress)))
                if with_word:
                    title = _("%s (editable copy)") % title
                    links.append(self._add(folder, title, Format.DOCX, self._word_copy(report.kind, revision)))
            except (ConflictError, JobError) as error:
                faults.append(_missing(title, error))
            progress()
        return links

    def _word_copy(self, kind: str, revision: Revision) -> bytes:
        if time.monotonic() > self.word_until:
            raise ConflictError(_("There was not enough time to make it. It can be ordered on its own."))
        return render_document(organisation=self.actor.organisation, kind=kind, format=Format.DOCX, revision=revision)


def _missing(title: str, error: Exception) -> str:
    return _("“%(title)s” is missing. %(cause)s") % {"title": title, "cause": error}

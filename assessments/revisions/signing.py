"""Sign-off, and starting the next revision."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

import languages
from accounts.actors import Actor
from accounts.roles import Right
from assessments.evaluations.cache import result_of
from assessments.records.fields import in_a_year
from assessments.records.services import store, writing
from assessments.revisions.copies import keep_copy
from assessments.revisions.follow_ups import years_after
from assessments.revisions.models import Revision, sha256_of
from assessments.revisions.questions import page_questions, questions
from assessments.revisions.snapshot import as_json, state_of, take_snapshot
from assessments.revisions.task_list import blockers, tasks_of
from assessments.risk_assessments.models import Assessment
from common.errors import ConflictError

about_to_sign = Signal()  # with `snapshot` and `signer`; a receiver refuses by raising ValidationError
revision_signed = Signal()  # with `actor` and `revision`, inside the signing transaction


def sign(
    *, actor: Actor, assessment: Assessment, state: str, signer: str, confirmed: Collection[str] | None = None
) -> Revision:
    """`state` names the snapshot that the signer was shown, and `confirmed` has the keys of its confirmations.

    Without them, the answers to `screening` and `method` confirm all sources.
    """
    actor.require(Right.ASSESS)
    for language in {assessment.language, languages.current()}:
        with languages.speaking(language):
            result_of(assessment)  # worked out before the lock, so that other writers do not wait for it
    with writing(actor, Right.ASSESS) as version:
        assessment = _live(actor, assessment)
        if assessment.is_signed:
            raise ConflictError(_("The assessment is signed already."))
        snapshot = take_snapshot(assessment)
        if state_of(snapshot) != state:
            raise ConflictError(_("The data changed after it was shown to you. Check it again, then sign."))
        result = result_of(assessment)  # a refusal is in the signer's language
        asked = (questions if confirmed is None else page_questions)(assessment, result)
        missing = blockers(tasks_of(assessment, result, asked))
        if confirmed is not None:
            unconfirmed = [own["text"] for own in snapshot["confirmations"] if own["key"] not in confirmed]
            missing += [_("Not confirmed: %s") % text for text in unconfirmed]
        if missing:
            raise ValidationError(missing)
        about_to_sign.send(Revision, snapshot=snapshot, signer=signer)
        previous, now = assessment.latest_revision, timezone.now().replace(microsecond=0)
        heading = {
            "number": previous.number + 1 if previous else 1,
            "previous_sha256": previous.sha256 if previous else "",
            "signer": signer,
            "signed_at": now,
        }
        follow_ups = snapshot.get("follow_ups")
        if follow_ups and "keep" in follow_ups:
            heading["keep_until"] = years_after(timezone.localdate(now), follow_ups["keep"]["years"])
        text = as_json({**snapshot, "revision": heading | {"account": actor.user.email, "via": actor.via}})
        assessment.latest_revision = revision = Revision.objects.create(
            **heading,
            organisation=actor.organisation,
            assessment=assessment,
            snapshot=text,
            sha256=sha256_of(text),
            status=snapshot["result"].status,
            signed_by=actor.user,
            review_on=assessment.review_on,
            version=version,
            law_digest=snapshot["law"]["digest"],
            follow_ups=follow_ups,
        )
        assessment.is_signed = True
        store(actor, assessment, version, f"revision {revision.number} signed")
        revision_signed.send(Revision, actor=actor, revision=revision)
        keep_copy(revision)
    return revision


def start_next_revision(*, actor: Actor, assessment: Assessment, reason: str = "") -> Assessment:
    """The draft starts from the signed answers."""
    with writing(actor, Right.ASSESS) as version:
        assessment = _live(actor, assessment)
        if not assessment.is_signed:
            raise ConflictError(_("The assessment is a draft already."))
        assessment.is_signed, assessment.review_on = False, in_a_year()
        assessment.revision_reason = reason
        store(actor, assessment, version, "next revision started")
    return assessment


def _live(actor: Actor, assessment: Assessment) -> Assessment:
    stored = Assessment.objects.of(actor).select_related("workplace").get(pk=assessment.pk)
    if stored.archived_at:
        raise ConflictError(_("The record is archived. Restore it before changing it."))
    return stored

"""What the assessor has to answer before signing, and the answers. Those are in the record's language."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import languages
from accounts.actors import Actor
from assessments.evaluations.cache import result_of
from assessments.evaluations.result import AssessmentResult
from assessments.records.services import save_record
from assessments.revisions.confirmations import confirmations
from assessments.revisions.drafts import listed
from assessments.revisions.duties import duties_of
from assessments.revisions.national_drafts import NationalDrafts
from assessments.risk_assessments.models import Assessment
from limits.duties import law_of

SECTIONS = {
    "topics": gettext_lazy("What the law makes you consider"),
    "cautions": gettext_lazy("Doubts about the evidence"),
    "duties": gettext_lazy("Duties that follow"),
}
LONGEST_ANSWER = 5000
MOST_CAUTIONS = 4
SCREENING = "screening"
# A program may answer these out of habit, though the evidence on the sources, or the law, makes them needless.
_ASKED_LESS_OFTEN = (SCREENING, "caution_no_electric_field", "caution_no_magnetic_field", "cause", "duty_training")


@dataclass(frozen=True)
class Question:
    key: str
    section: str
    title: str
    citation: str = ""
    prompt: str = ""
    draft: str = ""  # written from the data; accepted as it is, it goes on following the data
    about: str = ""  # the data that an answer in the assessor's own words rests on
    where: str = ""
    answer: str = ""
    state: str = "open"  # open, answered, or stale: the data changed after it was answered
    is_foreign: bool = False  # stale because it was typed while the record had another language

    @property
    def basis(self) -> str:
        return hashlib.sha256(f"{self.draft}\n{self.about}".encode()).hexdigest()[:16]

    @property
    def text(self) -> str:
        return self.answer or self.draft

    @property
    def warning(self) -> str:
        if self.is_foreign:
            return _("This was typed when the record was in another language. Translate it, or save it as it is.")
        return (
            _("The data changed after this was answered. Check that it still holds.") if self.state == "stale" else ""
        )

    @property
    def is_typed(self) -> bool:
        return bool(self.answer)


def questions(assessment: Assessment, result: AssessmentResult) -> list[Question]:
    """They are put in the current language, as `result` is. Their drafts and bases are those of the record's."""
    spoken = languages.current()

    @cache
    def asked_in(language: str) -> dict[str, Question]:
        with languages.speaking(language):
            own = result if language == spoken else result_of(assessment)
            return {each.key: each for each in (*_topics(assessment, own), *_cautions(own), *_duties(assessment, own))}

    asked = []
    for key, recorded in asked_in(assessment.language).items():
        question = replace(asked_in(spoken).get(key, recorded), draft=recorded.draft, about=recorded.about)
        asked.append(_with_answer(question, assessment.answers.get(key), assessment.language, asked_in))
    return asked


def page_questions(assessment: Assessment, result: AssessmentResult) -> list[Question]:
    """In the browser each class is confirmed at sign-off, source by source, in place of one answer for all."""
    return [question for question in questions(assessment, result) if question.key != SCREENING]


def question_titles(regime: str) -> dict[str, str]:
    """By key, of the questions whose title does not depend on the result."""
    law = law_of(regime)
    return {
        SCREENING: _("Screening"),
        "method": _("Method, instruments and uncertainty"),
        **{topic.id: topic.title for topic in law.topics},
        **{f"duty_{duty.id}": duty.title for duty in law.duties},
    }


def _with_answer(
    question: Question, stored: Mapping[str, str] | None, language: str, asked_in: Callable[[str], dict[str, Question]]
) -> Question:
    """An accepted draft follows the record into another language. Typed text stays, and is to be looked at again."""
    if stored is None or not (stored["text"] or question.draft):
        return question
    given_in = stored.get("language", languages.ENGLISH)
    if stored["text"] and given_in != language:
        return replace(question, answer=stored["text"], state="stale", is_foreign=True)
    rests_on_data = stored["text"] or question.about
    is_stale = rests_on_data and stored["basis"] != asked_in(given_in).get(question.key, question).basis
    return replace(question, answer=stored["text"], state="stale" if is_stale else "answered")


def _topics(assessment: Assessment, result: AssessmentResult) -> Iterator[Question]:
    drafts = NationalDrafts(assessment, result)
    confirmed = confirmations(result)
    if classes := [own["text"] for own in confirmed if own["kind"] == "class"]:
        prompt = _("Answering this confirms the class of each screened source.")
        draft = _("The assessor has confirmed the screening class of each source.")
        yield Question(SCREENING, "topics", _("Screening"), prompt=prompt, draft=draft, about="\n".join(classes))
    measured = "\n".join(own["key"] for own in confirmed if own["kind"] == "measured")
    yield Question("method", "topics", _("Method, instruments and uncertainty"), draft=drafts.method(), about=measured)
    for topic in law_of(assessment.regime).topics:
        draft = getattr(drafts, topic.id)()
        # The registers' version tells that something was reported, and not what or by whom.
        about = str(assessment.workplace.people_version) if topic.id == "surveillance" else ""
        yield Question(topic.id, "topics", topic.title, topic.citation, topic.prompt, draft, about)


def _cautions(result: AssessmentResult) -> Iterator[Question]:
    found: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for point in result.points:
        for caution in point.cautions:
            found[caution.code].append((caution.text, point.point))
    for caution in result.cautions:
        found[caution.code].append((caution.text, ""))
    for code, cases in found.items():
        texts = list(dict.fromkeys(text for text, _point in cases))
        title = " ".join(texts[:MOST_CAUTIONS])
        if len(texts) > MOST_CAUTIONS:
            title += " " + _("More of this kind: %d.") % (len(texts) - MOST_CAUTIONS)
        points = listed(point for _text, point in cases if point)
        where = _("At: %s.") % points if points else ""
        ask = _("Say what was changed, and when.") if code == "improved" else ""
        prompt = f"{where} {ask or _('Say why the result holds all the same, or what will be done.')}".strip()
        yield Question(f"caution_{code}", "cautions", title, prompt=prompt, about=repr(sorted(cases)), where=where)


def _duties(assessment: Assessment, result: AssessmentResult) -> Iterator[Question]:
    exceeded = [point.point for point in result.points if point.status == "exceeded"]
    exceeded += [found.source for found in result.findings if found.status == "exceeded"]
    places = [(point.point, point.status.value) for point in result.points if point.findings]
    places += [(verdict.source, verdict.status.value) for verdict in result.sources if verdict.findings]
    concerned = repr(sorted(places))
    for duty in duties_of(assessment, result):
        if duty.id == "act_at_once":
            where, about = _("At: %s.") % listed(exceeded), repr(sorted(exceeded))
            yield Question(
                "immediate_action",
                "duties",
                _("What was done at once"),
                duty.citation,
                f"{duty.text} {where}",
                about=about,
            )
            if duty.asks_cause:
                title = _("Why the limit value was exceeded")
                yield Question("cause", "duties", title, duty.citation, where, about=about)
        elif duty.asked:
            prompt = f"{duty.text} {_('Say how this is met, without naming anyone.')}"
            yield Question(f"duty_{duty.id}", "duties", duty.title, duty.citation, prompt, about=concerned)


def save_answers(
    *, actor: Actor, assessment: Assessment, answers: Mapping[str, str], bases: Mapping[str, str] | None = None
) -> None:
    """An empty answer accepts the drafted one. `bases` are those of the questions as they were shown."""
    asked = {each.key: each for each in questions(assessment, result_of(assessment))}
    stored = dict(assessment.answers)
    for key, given in answers.items():
        if key not in asked and key in _ASKED_LESS_OFTEN:
            continue
        if key not in asked:
            raise ValidationError({key[:60]: _("The assessment has no such question.")})
        question, text = asked[key], given.replace("\r\n", "\n").strip()
        if len(text) > LONGEST_ANSWER:
            raise ValidationError({key: _("An answer can have at most %d characters.") % LONGEST_ANSWER})
        stored[key] = {
            "text": "" if text == question.draft.strip() else text,
            "basis": (bases or {}).get(key) or question.basis,
            "language": assessment.language,
        }
    assessment.answers = stored
    save_record(actor=actor, record=assessment)

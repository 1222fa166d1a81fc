"""What the demo's safety officer has done so far: three signed records, their actions, two individual assessments."""

from accounts.actors import Actor
from assessments import models
from assessments.actions.services import decide
from assessments.actions.suggestions import open_suggestions
from assessments.actions.verification import verify_action
from assessments.evaluations.cache import result_of
from assessments.records.services import save_record
from assessments.revisions.questions import questions, save_answers
from assessments.revisions.signing import sign
from assessments.revisions.snapshot import state_of, take_snapshot
from assessments.workers.declaring import declare
from operations.demo.drawings import draw_welding_shop, map_hardening_line
from operations.demo.works import days, reading, survey

ANSWERS = {
    "replacement": "A medium-frequency welder would halve the current. It is in the investment plan for next year.",
    "caution_improved": "The cables were bundled and the foot switch was moved, under work order 218.",
    "duty_signs": "The area around the welder is marked on the floor and signed.",
    "duty_training": "Both shifts have been trained. New workers are trained before they start.",
    "duty_low_magnetic": (
        "The parts have to be guided by hand, for about a second at each "
        "weld. Welders know the symptoms and whom to tell."
    ),
}


GARAGE_ANSWERS = {
    "replacement": "None is planned. The makers' distances can be kept in normal work.",
    "duty_signs": "The body bay is marked on the floor, and each machine gets its sign.",
    "duty_training": "The mechanics are shown the distances at the next toolbox talk, and new ones before they start.",
}
OFFICE_ANSWERS = {"duty_training": "The worker sheet hangs by the door, and is given to new staff."}


def tell_story(actor: Actor, assessments: dict[str, models.Assessment]) -> None:
    shop, roof, office = assessments["Welding shop"], assessments["Roof"], assessments["Office"]
    draw_welding_shop(actor, shop.workplace)
    _plan_and_improve(actor, shop)
    map_hardening_line(actor, assessments["Hardening line"].workplace)
    _assess_storekeeper(actor)
    training = models.Training(
        workplace=shop.workplace,
        date=days(-14),
        trainer="Safety officer",
        content="The results, the marked area, symptoms and whom to tell.",
    )
    save_record(actor=actor, record=training, related={"workers": shop.workplace.workers.all()})
    _sign(actor, shop, ANSWERS)
    _assess_clerk(actor, office)
    _accept_all(actor, office, "Office manager")
    _sign(actor, office, OFFICE_ANSWERS)
    _accept_all(actor, assessments["Garage"], "Garage foreman")
    _sign(actor, assessments["Garage"], GARAGE_ANSWERS)
    barrier = [each.key for each in open_suggestions(roof, result_of(roof)) if each.measure == "access"]
    decide(
        actor=actor, assessment=roof, accepted=barrier[:1], set_aside={}, owner="Facilities manager", due_on=days(-5)
    )


def _plan_and_improve(actor: Actor, shop: models.Assessment) -> None:
    waiting = open_suggestions(shop, result_of(shop))
    set_aside = {each.key: "The joints need the present current." for each in waiting if each.measure == "equipment"}
    accepted = [each.key for each in waiting if each.key not in set_aside]
    actions = decide(
        actor=actor, assessment=shop, accepted=accepted, set_aside=set_aside, owner="Shop supervisor", due_on=days(45)
    )
    cables = next(action for action in actions if action.measure == "layout")
    cables.state = models.Action.State.DONE
    cables.evidence = "Cables bundled and the foot switch moved; work order 218."
    save_record(actor=actor, record=cables)
    again = survey(
        actor, shop.workplace, days(-20), [reading("Spot welder, operator | Spot welder | B | 1.05 mT | 50 Hz")]
    )
    verify_action(actor=actor, action=cables, survey=again)


def _assess_storekeeper(actor: Actor) -> None:
    individual = models.IndividualAssessment(
        declaration=models.Declaration.objects.of(actor).get(worker__job_title="Storekeeper"),
        device="Pacemaker",
        limits=[{"value": "1 mT", "frequency": "0"}],
        limits_from="The device's manual",
        measures=(
            "Keeps to the walkway in the welding shop. A colleague takes parts "
            "to the rack. Stays out of the magnet's working area."
        ),
        assessor="Safety officer",
        review_on=days(335),
    )
    save_record(actor=actor, record=individual)


def _assess_clerk(actor: Actor, office: models.Assessment) -> None:
    agreed = {"device": "Pacemaker", "measures": "Carries no phone in a breast pocket, and phones with the right ear."}
    declare(actor=actor, workplace=office.workplace, name="Badge 1250", kind="active_implant", agreed=agreed)


def _accept_all(actor: Actor, assessment: models.Assessment, owner: str) -> None:
    keys = [suggestion.key for suggestion in open_suggestions(assessment, result_of(assessment))]
    decide(actor=actor, assessment=assessment, accepted=keys, set_aside={}, owner=owner, due_on=days(30))


def _sign(actor: Actor, assessment: models.Assessment, own_words: dict[str, str]) -> None:
    assessment.workplace.refresh_from_db()
    assessment.competence = "Safety officer for eight years, with a three-day course on electromagnetic fields."
    assessment.consultation = "Discussed with the workers' safety representative."
    answers = {
        each.key: own_words.get(each.key, "") * (not each.draft)
        for each in questions(assessment, result_of(assessment))
    }
    save_answers(actor=actor, assessment=assessment, answers=answers)
    sign(actor=actor, assessment=assessment, state=state_of(take_snapshot(assessment)), signer="Safety officer")

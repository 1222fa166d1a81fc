"""What the demo's safety officer has done so far: two signed records, an action plan, one individual assessment."""

from accounts.actors import Actor
from assessments import models
from assessments.actions.services import decide
from assessments.actions.suggestions import open_suggestions
from assessments.actions.verification import verify_action
from assessments.evaluations.results import result_of
from assessments.records.services import save_record
from assessments.revisions.questions import questions, save_answers
from assessments.revisions.signing import sign
from assessments.revisions.snapshot import state_of, take_snapshot
from config.demo.drawings import draw_welding_shop, map_hardening_line
from config.demo.works import days, reading, survey

ANSWERS = {
    "replacement": "A medium-frequency welder would halve the current. It is in the investment plan for next year.",
    "caution_no_electric_field": (
        "The welding circuit carries less than 10 V and the busbar is enclosed, so the electric field is negligible."
    ),
    "duty_signs": "The area around the welder is marked on the floor and signed.",
    "duty_training": "Both shifts have been trained. New workers are trained before they start.",
    "duty_low_magnetic": (
        "The parts have to be guided by hand, for about a second at each "
        "weld. Welders know the symptoms and whom to tell."
    ),
}


def tell_story(actor: Actor, assessments: dict[str, models.Assessment]) -> None:
    shop, roof, office = assessments["Welding shop"], assessments["Roof"], assessments["Office"]
    _plan_and_improve(actor, shop)
    draw_welding_shop(actor, shop.workplace)
    map_hardening_line(actor, assessments["Hardening line"].workplace)
    _assess_storekeeper(actor)
    training = models.Training(
        workplace=shop.workplace,
        date=days(-14),
        trainer="Safety officer",
        content="The results, the marked area, symptoms and whom to tell.",
    )
    save_record(actor=actor, record=training, related={"workers": shop.workplace.workers.all()})
    _sign(actor, shop)
    office.route, office.route_reason = "not_needed", "There is only ordinary office equipment."
    _sign(actor, office)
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
    cables = next(each for each in actions if each.measure == "layout")
    cables.state = models.Action.State.DONE
    cables.evidence = "Cables bundled and the foot switch moved; work order 218."
    save_record(actor=actor, record=cables)
    again = survey(
        actor, shop.workplace, days(-20), [reading("Spot welder, operator | Spot welder | B | 1.05 mT | 50 Hz")]
    )
    verify_action(actor=actor, action=cables, survey=again)


def _assess_storekeeper(actor: Actor) -> None:
    individual = models.IndividualAssessment(
        declaration=models.Declaration.objects.of(actor).get(kind="active_implant"),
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


def _sign(actor: Actor, assessment: models.Assessment) -> None:
    assessment.workplace.refresh_from_db()
    assessment.competence = "Safety officer for eight years, with a three-day course on electromagnetic fields."
    assessment.consultation = "Discussed with the workers' safety representative."
    answers = {
        each.key: ANSWERS.get(each.key, "") * (not each.draft) for each in questions(assessment, result_of(assessment))
    }
    save_answers(actor=actor, assessment=assessment, answers=answers)
    sign(actor=actor, assessment=assessment, state=state_of(take_snapshot(assessment)), signer="Safety officer")

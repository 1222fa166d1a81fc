"""The working behind an index, in words: each reading against its limit, and the margin."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from languages import gettext, local
from limits.indexes.point_sums import PointSums
from limits.indexes.remedy import decibels_over, remedy_for
from limits.indexes.shortening import kept_of, rest_line
from limits.indexes.sums import Basis, Outcome
from limits.indexes.terms import Term, largest
from limits.indexes.weights import convert
from limits.law.regime import Rule
from limits.measurements.corrections import correction_of, exponent_of, load_factor
from limits.measurements.readings import Reading
from limits.notation.numbers import format_index, format_number, is_over
from limits.notation.units import format_value
from limits.results import Check, Contribution
from limits.wording import in_words

MOST_WINDOWS = 4  # more averaging times than this are given as a range
_RULES_BY_SIDE = {
    "": ("rule_sum", "rule_squares"),
    "electric": ("rule_electric_sum", "rule_electric_squares"),
    "magnetic": ("rule_magnetic_sum", "rule_magnetic_squares"),
}


def explain(
    check: str,
    rules: Mapping[str, Rule],
    sums: PointSums,
    basis: Basis,
    contributions: int | None,
    *,
    answered: bool = False,
) -> Check:
    rule = rules[check]
    as_measured, raised = (sums.check(check, rules, basis._replace(uncertainty=added)) for added in (False, True))
    assert as_measured
    assert raised
    outcome = raised if basis.uncertainty else as_measured
    total = sum(ratio for _, ratio in outcome.parts)
    return Check(
        id=check,
        title=rule.title,
        index=outcome.index,
        index_as_measured=as_measured.index,
        index_with_uncertainty=raised.index,
        over=is_over(outcome.index),
        margin=1 - outcome.index,
        margin_db=0.0 - decibels_over(outcome) if outcome.index > 0 else None,
        citation=rule.citation,
        effect=rule.kind.effect,
        rule=_rule_in_words(rule, outcome, basis),
        body_part=outcome.body_part,
        contributions=_contributions(rule, outcome, total, contributions),
        remedy=remedy_for(rule, outcome, sums, basis) if is_over(outcome.index) else None,
        answered=answered,
        worst_window=_worst_window(outcome),
        remark=_shortfall_in_words(outcome.index, total),
        heights=outcome.heights,
    )


def _rule_in_words(rule: Rule, outcome: Outcome, basis: Basis) -> str:
    if rule.kind.total == "highest":
        return in_words("rule_highest")
    plain, squared = _RULES_BY_SIDE[outcome.side]
    sentences = [in_words(squared if rule.kind.squared else plain)]
    if rule.kind.averaged:
        sentences.append(_averaging_in_words(rule, outcome) if basis.averaging else in_words("not_averaged"))
    if outcome.heights:
        sentences.append(in_words("averaged_over_heights", heights=outcome.heights))
    return " ".join(sentences)


def _averaging_in_words(rule: Rule, outcome: Outcome) -> str:
    by_term = [term.windows(rule) for term, _ratio in outcome.parts]
    windows = sorted(set().union(*by_term))
    if len(windows) > MOST_WINDOWS or any(len(own) > 1 for own in by_term):
        return in_words("averaged_by_frequency", shortest=windows[0], longest=windows[-1])
    return in_words("averaged_over", windows=windows)


def _shortfall_in_words(index: float, total: float) -> str:
    if index <= total or format_index(index) == format_index(total):
        return ""
    return in_words("lines_fall_short", total=total)


def _contributions(rule: Rule, outcome: Outcome, total: float, most: int | None) -> list[Contribution]:
    kept, rest = largest(outcome.parts, kept_of(sum(term.count for term, _ratio in outcome.parts), most))
    lines = [_contribution(rule, term, ratio, total) for term, ratio in kept]
    if rest:
        lines.append(rest_line(rest.readings, rest.ratio, rest.ratio / total if total else 0.0, rest.low, rest.high))
    return lines


def _contribution(rule: Rule, term: Term, ratio: float, total: float) -> Contribution:
    reading, weight, level = term.exposure.reading, term.weight, term.weight.level
    limit = level.law.at(weight.frequency) if level and weight.frequency is not None else None
    entered = _as_entered(reading)
    shown = ("<" if reading.below_detection else "") + format_value(entered, reading.quantity, reading.unit)
    low, high = term.exposure.band
    working = _working(rule, term, ratio, limit)
    if reading.detector == "peak":
        shown = in_words("peak_reading", reading=shown)
    if term.pace:
        shown = in_words("log_maximum", reading=shown)
    if term.exposure.origin.calculation:
        shown = in_words("calculated_reading", reading=shown)
        working = in_words("calculated_reading", reading=working)
    return Contribution(
        source=reading.source,
        quantity=reading.quantity,
        frequency=low,
        frequency_max=high if high > low else None,
        body_part=reading.body_part,
        detector=reading.detector,
        value=entered,
        reading=shown,
        limit=limit,
        limit_text=format_value(limit, level.quantity, level.unit) if level and limit else "",
        formula=f"{local.number(level.formula)} {level.unit}" if level else "",
        citation=gettext(weight.citation),
        working=working,
        ratio=ratio,
        share=ratio / total if total else 0.0,
        correction=correction_of(reading),
        height=reading.height,
    )


def _as_entered(reading: Reading) -> float:
    correction = correction_of(reading)
    return reading.value if correction == 1 else float(f"{reading.value / correction:.14g}")


def _correction_steps(term: Term) -> list[str]:
    reading, steps = term.exposure.reading, []
    if reading.height is not None:
        steps.append(in_words("step_height", height=reading.height))
    if correction_of(reading) != 1 or term.weight.crest > 1:
        entered = format_value(_as_entered(reading), reading.quantity, reading.unit)
        steps.append(in_words("step_highest_as_entered" if term.pace else "step_as_entered", reading=entered))
    if reading.probe_factor not in (None, 1):
        code = "step_probe_factor" if exponent_of(reading) == 1 else "step_probe_factor_squared"
        steps.append(in_words(code, factor=reading.probe_factor))
    if reading.load and reading.load.percent < 100:
        code = "step_load_power" if reading.load.of == "power" else "step_load_current"
        steps.append(in_words(code, factor=load_factor(reading), percent=reading.load.percent))
    return steps


def _working(rule: Rule, term: Term, ratio: float, limit: float | None) -> str:
    reading, weight, level = term.exposure.reading, term.weight, term.weight.level
    steps, share_of_heights = _correction_steps(term), term.averaging.share_of_heights
    if term.raised != 1 and reading.uncertainty:
        steps.append(in_words("step_uncertainty", amount=reading.uncertainty.amount, unit=reading.uncertainty.unit))
    if level is None or limit is None or weight.frequency is None:
        steps += [in_words("step_times_duty", duty=reading.duty)] if term.share_of_time != 1 else []
        steps += [in_words("step_share_of_heights")] if share_of_heights != 1 else []
        return local.labelled(format_index(ratio), local.with_semicolons([weight.method, *steps]))
    if weight.crest != 1:
        steps.append(in_words("step_peak_to_rms" if weight.crest < 1 else "step_rms_to_peak"))
    if level.quantity != reading.quantity:
        how = "step_plane_wave" if weight.plane_wave else "step_permeability"
        steps.append(in_words(how, measured=reading.quantity, limited=level.quantity))
    if term.exposure.band[1] > term.exposure.band[0]:
        steps.append(in_words("step_band", hertz=weight.frequency))
    value = convert(reading.value * term.raised * weight.crest, reading.quantity, level.quantity)
    power = 2 if rule.kind.squared and level.quantity != "S" else 1
    if term.pace:  # the steady value that would count as much as the log does
        value = limit * math.pow(ratio / term.share_of_time / share_of_heights, 1 / power)
        steps.append(in_words("step_worst_window" if term.pace.window else "step_worst_instant"))
    text = " / ".join(format_value(each, level.quantity, level.unit) for each in (value, limit))
    text = f"({text})²" if power == 2 else text
    if term.share_of_time != 1:
        text = f"{format_number(term.share_of_time)} \u00d7 {text}"
        steps.append(in_words("step_duty" if reading.bin_weight == 1 else "step_duty_and_bins"))
    if share_of_heights != 1:
        text = f"{Fraction(share_of_heights).limit_denominator(1000)} \u00d7 {text}"
        steps.append(in_words("step_share_of_heights"))
    return f"{text} = {format_index(ratio)}" + (f" ({'; '.join(steps)})" if steps else "")


def _worst_window(outcome: Outcome) -> dict[str, Any] | None:
    if not outcome.traces:
        return None
    pace, (_, episode) = max(outcome.traces.items(), key=lambda item: item[1][1].index)
    return {
        "start": pace.timeline.format_time(episode.start),
        "end": pace.timeline.format_time(episode.end),
        "seconds": episode.end - episode.start,
        "averaged": pace.window is not None,
    }

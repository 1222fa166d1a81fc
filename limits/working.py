"""The working behind an index, in words: each reading against its limit, the margin, and the remedy."""

import math
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from limits.numbers import format_index, format_number, is_over, round_down, round_up
from limits.regime import Rule
from limits.results import Check, Contribution, Remedy
from limits.sums import Basis, Outcome, Term
from limits.tally import Tally
from limits.timeline import Timeline
from limits.units import format_frequency, format_value
from limits.weights import convert


def explain(check: str, rules: Mapping[str, Rule], tally: Tally, basis: Basis, *, answered: bool = False) -> Check:
    rule = rules[check]
    as_measured, raised = (tally.outcomes(rules, basis._replace(uncertainty=each))[check] for each in (False, True))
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
        margin_db=0.0 - _decibels(outcome) if outcome.index > 0 else None,
        citation=rule.citation,
        effect=rule.kind.effect,
        rule=_rule_in_words(rule, outcome, basis),
        body_part=outcome.body_part,
        contributions=[_contribution(rule, term, ratio, total) for term, ratio in outcome.parts],
        remedy=_remedy(rule, outcome, tally, basis) if is_over(outcome.index) else None,
        answered=answered,
        worst_window=_worst_window(outcome),
    )


def format_seconds(seconds: float) -> str:
    return (
        f"{format_number(seconds / 60)} min"
        if seconds >= 120 and seconds % 60 == 0
        else f"{format_number(seconds, 3)} s"
    )


def format_time(timeline: Timeline, seconds: float) -> str:
    moment = timeline.origin + seconds
    if timeline.clock:
        return f"{format_number(moment, 7)} s"
    return datetime.fromtimestamp(round(moment), UTC).strftime("%Y-%m-%d %H:%M:%S")


def _rule_in_words(rule: Rule, outcome: Outcome, basis: Basis) -> str:
    if rule.kind.total == "highest":
        return "The highest reading over its allowed peak."
    text = "The sum, over sources and frequencies, of each reading over its limit"
    if rule.kind.squared:
        text += ", squared for a field or current"
    if outcome.side:
        text += f"; the {outcome.side} sum is the larger"
    if rule.kind.averaged and not basis.averaging:
        return text + ". Nothing is averaged over time."
    if rule.kind.averaged:
        windows = sorted({term.weight.window for term, _ in outcome.parts if term.weight.window})
        return f"{text}. Averaged over {' or '.join(map(format_seconds, windows))}."
    return text + "."


def _contribution(rule: Rule, term: Term, ratio: float, total: float) -> Contribution:
    reading, weight, level = term.exposure.reading, term.weight, term.weight.level
    limit = level.law.at(weight.frequency) if level and weight.frequency is not None else None
    shown = ("<" if reading.below_detection else "") + format_value(reading.value, reading.quantity, reading.unit)
    low, high = term.exposure.band
    return Contribution(
        source=reading.source,
        quantity=reading.quantity,
        frequency=low,
        frequency_max=high if high > low else None,
        body_part=reading.body_part,
        detector=reading.detector,
        value=reading.value,
        reading=shown + (" peak" if reading.detector == "peak" else "") + (" (log maximum)" if term.pace else ""),
        limit=limit,
        limit_text=format_value(limit, level.quantity, level.unit) if level and limit else "",
        formula=f"{level.formula} {level.unit}" if level else "",
        citation=weight.citation,
        working=_working(rule, term, ratio, limit),
        ratio=ratio,
        share=ratio / total if total else 0.0,
    )


def _working(rule: Rule, term: Term, ratio: float, limit: float | None) -> str:
    reading, weight, level = term.exposure.reading, term.weight, term.weight.level
    steps = [f"raised by the uncertainty of {reading.uncertainty}"] if term.raised != 1 else []
    if level is None or limit is None or weight.frequency is None:
        steps += [f"times the duty of {format_number(reading.duty)}"] if term.share_of_time != 1 else []
        return f"{format_index(ratio)}: " + "; ".join([weight.method, *steps])
    if weight.crest != 1:
        steps.append("peak divided by √2" if weight.crest < 1 else "rms times √2, as the limit is a peak value")
    if level.quantity != reading.quantity:
        how = "as a plane wave" if weight.plane_wave else "with µ₀"
        steps.append(f"{reading.quantity} converted to {level.quantity} {how}")
    if term.exposure.band[1] > term.exposure.band[0]:
        steps.append(f"the band is taken at {format_frequency(weight.frequency)}, where it counts most")
    value = convert(reading.value * term.raised * weight.crest, reading.quantity, level.quantity)
    power = 2 if rule.kind.squared and level.quantity != "S" else 1
    if term.pace:  # the steady value that would count as much as the log does
        value = limit * math.pow(ratio / term.share_of_time, 1 / power)
        steps.append("the log's mean over the worst window" if term.pace.window else "the log at the worst instant")
    text = " / ".join(format_value(each, level.quantity, level.unit) for each in (value, limit))
    text = f"({text})²" if power == 2 else text
    if term.share_of_time != 1:
        text = f"{format_number(term.share_of_time)} \u00d7 {text}"
        steps.append("weighted by duty" if reading.bin_weight == 1 else "weighted by duty and for overlapping bins")
    return f"{text} = {format_index(ratio)}" + (f" ({'; '.join(steps)})" if steps else "")


def _decibels(outcome: Outcome) -> float:
    """By how much all readings would have to fall, together, for an index of 1."""
    slopes = [(term.weight.exponent * (2 if term.exposure.is_power else 1), term) for term in outcome.terms]
    if len({slope for slope, _ in slopes}) == 1:
        return 20 * math.log10(outcome.index) / slopes[0][0]
    # Only `peak` mixes field and power ratios, and it adds nothing up.
    return max(20 * math.log10(term.ratio) / slope for slope, term in slopes if term.ratio > 0)


def _remedy(rule: Rule, outcome: Outcome, tally: Tally, basis: Basis) -> Remedy:
    decibels = _decibels(outcome)
    in_power = all(term.exposure.is_power for term, _ in outcome.parts)
    factor = round_up(10 ** (decibels / (10 if in_power else 20)))
    quantities = {term.exposure.reading.quantity for term, _ in outcome.parts}
    what = "the field" if len(quantities) > 1 or quantities & set("EHB") else "the reading"
    what = "the power density" if quantities == {"S"} else what
    decibels = math.ceil(decibels * 10 - 1e-9) / 10
    text = f"Reduce {what} by a factor of {format_number(factor)} ({decibels:.1f} dB)"
    permitted = _permitted_time(rule, tally, basis) if rule.kind.averaged and basis.averaging else None
    if permitted:
        text += f", or limit exposure to {format_seconds(permitted[0])} in every {format_seconds(permitted[1])}"
    seconds, period = permitted or (None, None)
    return Remedy(factor, decibels, seconds, period, text + ".")


def _permitted_time(rule: Rule, tally: Tally, basis: Basis) -> tuple[float, float] | None:
    """Seconds with every source on, at a log's worst instant, in each averaging period."""
    full = tally.outcome(rule, basis._replace(always_on=True))
    windows = {window for term in full.terms if (window := term.weight.window)} if full else set()
    if not full or not windows:
        return None
    # With several averaging times the shortest limits the seconds, and the longest how often they may recur.
    return round_down(min(windows) / full.index), max(windows)


def _worst_window(outcome: Outcome) -> dict[str, Any] | None:
    if not outcome.traces:
        return None
    pace, (_, episode) = max(outcome.traces.items(), key=lambda item: item[1][1].index)
    return {
        "start": format_time(pace.timeline, episode.start),
        "end": format_time(pace.timeline, episode.end),
        "seconds": episode.end - episode.start,
        "averaged": pace.window is not None,
    }

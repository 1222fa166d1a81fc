"""All the checks at one point, each worked out once."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from limits.checks import SARS
from limits.exposures import Exposure
from limits.numbers import is_over
from limits.regime import Rule
from limits.sums import Basis, Outcome, measure
from limits.weights import convert


class Tally:
    def __init__(self, exposures: Sequence[Exposure], source_fields: Mapping[str, float] | None = None) -> None:
        self.exposures = exposures
        self._source_fields = source_fields or {}
        self._uncertain = any(each.reading.uncertainty for each in exposures)
        self._known: dict[tuple[Rule, Basis], Outcome | None] = {}

    def outcomes(self, rules: Mapping[str, Rule], basis: Basis) -> dict[str, Outcome]:
        outcomes = {check: outcome for check, rule in rules.items() if (outcome := self.outcome(rule, basis))}
        if density := outcomes.get("power_density"):
            for check in outcomes.keys() & set(SARS):
                own = outcomes[check]
                outcomes[check] = replace(own, index=own.index + density.index, parts=own.parts + density.parts)
        return outcomes

    def outcome(self, rule: Rule, basis: Basis) -> Outcome | None:
        basis = basis._replace(
            uncertainty=basis.uncertainty and self._uncertain, averaging=basis.averaging or not rule.kind.averaged
        )
        if (rule, basis) not in self._known:
            self._known[rule, basis] = measure(rule, self._under(rule), basis)
        return self._known[rule, basis]

    def waived(self, rule: Rule) -> list[Exposure]:
        """Readings of sources recorded as too weak for the check, unless a reading shows the record to be wrong."""
        if (strongest := rule.waived_up_to) is None:
            return []
        return [
            each
            for each in self.exposures
            if each.weights(rule)
            and (recorded := self._source_fields.get(each.reading.source.casefold())) is not None
            and not is_over(max(recorded, convert(each.reading.value, each.reading.quantity, "B")) / strongest)
        ]

    def _under(self, rule: Rule) -> Sequence[Exposure]:
        if rule.id == "b_limb" and not any(e.family == "B" and e.reading.body_part == "limb" for e in self.exposures):
            return []
        waived = self.waived(rule)
        return [each for each in self.exposures if each not in waived] if waived else self.exposures

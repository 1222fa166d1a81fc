"""Choosing a regime, in a form or a request."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.fields import empty

import limits
from accounts.bearer import actor_of
from assessments.records.fields import known_regime
from limits.law.countries import regime_of


def regime_choices(country: str = "") -> list[tuple[str, list[tuple[str, str]]]]:
    own, laws, others, past = [], [], [], []
    for regime in limits.all_regimes():
        choice = regime.id, regime.short_title
        if regime.comparison_only:
            past.append(choice)
        elif regime.id == regime_of(country):
            own.append(choice)
        elif regime.country:
            laws.append(choice)
        else:
            others.append(choice)
    groups = [
        (_("For your country"), own),
        (_("The law of a country"), sorted(laws, key=lambda choice: choice[1])),
        (_("The Directive, guidelines and other limits"), others),
        (_("For comparison only: repealed or never adopted"), past),
    ]
    return [(title, choices) for title, choices in groups if choices]


class RegimeField(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        hint = "It may be left out of a POST if the organisation's country has a regime."
        super().__init__(required=False, validators=[known_regime], help_text=hint, **options)

    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        if data is not empty or getattr(self.root, "partial", False):
            return super().validate_empty_values(data)
        # Replacing a record must never change its law unasked.
        is_new = getattr(self.root, "instance", None) is None
        regime = regime_of(actor_of(self.context["request"]).organisation.country)
        if not (is_new and regime):
            self.fail("required")
        return True, regime

"""Signing drafts that were reviewed together. Each goes through the ordinary service, as a revision of its own."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from assessments.revisions.signing import sign
from assessments.sites.comparing import Draft
from assessments.sites.names import digest
from common.errors import ConflictError, StorageError
from common.forms import resend
from languages import local


@dataclass
class SharedConfirmation:
    text: str
    made: str  # the maker and model
    keys: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # by the key of the draft
    names: dict[str, None] = field(default_factory=dict)


def shared_confirmations(drafts: list[Draft]) -> dict[str, SharedConfirmation]:
    """A class is confirmed once for like machines. How a source ran when it was measured is each workplace's own."""
    shared: dict[str, SharedConfirmation] = {}
    for draft in drafts:
        sources = {source["name"]: source for source in draft.snapshot["sources"]}
        for own in draft.snapshot["confirmations"]:
            if own["kind"] == "class":
                source, text = sources[own["source"]], draft.plain(own["text"])
                made = f"{source['maker']} {source['model']}".strip()
                key = digest(text, made, source["equipment"], source["screening"], source["screening_reason"])
            else:
                key, text, made = digest(draft.key, own["key"]), own["text"], ""
            confirmation = shared.setdefault(f"confirm-{key}", SharedConfirmation(text, made))
            confirmation.keys[draft.key].append(own["key"])
            confirmation.names[draft.name] = None
    return shared


class SignTogetherForm(forms.Form):
    signer = forms.CharField(label=_("Your name, as the signature"), max_length=200)
    confirmed = forms.BooleanField(
        label=_("I have checked each of these assessments, and it is complete and true to my knowledge"),
        error_messages={"required": _("Tick this box to sign.")},
    )
    drafts = forms.MultipleChoiceField(
        label=_("The assessments to sign"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": _("Tick at least one."),
            "invalid_choice": _("One of them was signed or changed meanwhile. Check the page again, then sign."),
        },
    )

    def __init__(self, data: Any, ready: list[Draft], signer: str) -> None:
        super().__init__(data, initial={"signer": signer, "drafts": [draft.key for draft in ready]})
        self.ready, self.shared = ready, shared_confirmations(ready)
        self.fields["drafts"].choices = [(draft.key, draft.name) for draft in ready]  # type: ignore[attr-defined]
        for draft in ready:
            self.fields[f"state-{draft.key}"] = forms.CharField(
                widget=forms.HiddenInput, initial=draft.state, required=False
            )
        for name, confirmation in self.shared.items():
            self.fields[name] = forms.BooleanField(label=confirmation.text, required=False)

    @property
    def confirmations(self) -> list[tuple[SharedConfirmation, forms.BoundField]]:
        return [(confirmation, self[name]) for name, confirmation in self.shared.items()]

    @property
    def included(self) -> list[Draft]:
        return [draft for draft in self.ready if draft.key in self.cleaned_data.get("drafts", ())]

    def clean(self) -> None:
        changed = [draft for draft in self.ready if self.cleaned_data.get(f"state-{draft.key}") != draft.state]
        if changed:
            # The page now shows the new states, which need new confirmations.
            unticked = [name for name, own in self.shared.items() if any(draft.key in own.keys for draft in changed)]
            states = {f"state-{draft.key}": draft.state for draft in changed}
            resend(self, confirmed="", **states, **dict.fromkeys(unticked, ""))
        if names := [draft.name for draft in self.included if draft in changed]:
            cause = _("The data changed after it was shown to you, for: %s. Check it again, then sign.")
            raise ValidationError(cause % local.with_semicolons(names))
        for name, confirmation in self.shared.items():
            if not self.cleaned_data.get(name) and any(draft.key in confirmation.keys for draft in self.included):
                self.add_error(name, _("Tick this box, or leave these workplaces out."))

    def sign(self, actor: Actor) -> list[tuple[Draft, str]]:
        """Those that were refused, each with the cause. The others stay signed."""
        given, refused = self.cleaned_data, []
        ticked = [confirmation for name, confirmation in self.shared.items() if given[name]]
        for draft in self.included:
            try:
                sign(
                    actor=actor,
                    assessment=draft.assessment,
                    state=given[f"state-{draft.key}"],
                    signer=given["signer"],
                    confirmed=[key for confirmation in ticked for key in confirmation.keys.get(draft.key, ())],
                )
            except ValidationError as error:
                refused.append((draft, " ".join(error.messages)))
            except (ConflictError, StorageError) as error:
                refused.append((draft, str(error)))
        return refused

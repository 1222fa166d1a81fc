from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.records.forms import RecordForm
from assessments.revisions.confirmations import Confirmation
from assessments.revisions.questions import LONGEST_ANSWER, Question
from assessments.risk_assessments.models import DETAILS, LONGEST_REASON, REASON_HELP, Assessment
from common.forms import FoldedForm


class DetailsForm(RecordForm, FoldedForm):
    MAIN: tuple[str, ...] = (
        "assessor",
        "competence",
        "consultation",
        "review_on",
        "explosives_nearby",
        "route",
        "route_reason",
    )
    marks_optional = False  # they can be left for later, but signing needs them
    FOLDED = _("A derogation applies (MRI, military, or an exemption)")

    class Meta(RecordForm.Meta):
        model = Assessment
        fields = [*DETAILS, "revision_reason"]

    def __init__(self, *args: Any, offers_declaration: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.latest_revision_id:
            self.MAIN = ("revision_reason", *self.MAIN)
        else:
            del self.fields["revision_reason"]
        if offers_declaration:
            self.MAIN = (*self.MAIN, "declares")
            self.fields["declares"] = forms.BooleanField(
                label=_("Next, record a worker who has declared an implant, a medical device or a pregnancy"),
                required=False,
            )


class ReviseForm(forms.Form):
    marks_optional = True
    reason = forms.CharField(
        label=_("Why is it being revised?"),
        help_text=REASON_HELP,
        required=False,
        max_length=LONGEST_REASON,
        widget=forms.Textarea({"rows": 3}),
    )


class AnswersForm(forms.Form):
    seen_version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, asked: list[Question], version: int) -> None:
        super().__init__(data, initial={"seen_version": version})
        self.asked = asked
        for each in asked:
            stale = each.warning
            now = _("From the data now: %s") % each.draft if stale and each.answer and each.draft else ""
            self.fields[each.key] = forms.CharField(
                label=f"{each.title} ({each.citation})" if each.citation else each.title,
                help_text=" ".join(filter(None, map(str, [stale, each.prompt, now]))),
                initial=each.text,
                required=False,
                max_length=LONGEST_ANSWER,
                widget=forms.Textarea({"rows": max(2, min(8, len(each.text) // 70 + each.text.count("\n") + 1))}),
            )
            self.fields[f"{each.key}_basis"] = forms.CharField(
                widget=forms.HiddenInput, initial=each.basis, required=False, max_length=16
            )

    def given(self, suffix: str = "") -> dict[str, str]:
        # A question that came up after the page was shown has no basis in what was sent, and stays open.
        return {
            each.key: self.cleaned_data[each.key + suffix]
            for each in self.asked
            if self.cleaned_data[f"{each.key}_basis"]
        }


class SignForm(forms.Form):
    state = forms.CharField(widget=forms.HiddenInput)
    signer = forms.CharField(label=_("Your name, as the signature"), max_length=200)
    confirmed = forms.BooleanField(
        label=_("I have checked this assessment, and it is complete and true to my knowledge"),
        error_messages={"required": _("Tick this box to sign.")},
    )

    def __init__(self, data: Any, confirmations: list[Confirmation], **options: Any) -> None:
        super().__init__(data, **options)
        self.keys = [own["key"] for own in confirmations]
        # If the data has changed, that is the refusal to show, and not a box that the signer never saw.
        is_current = not self.is_bound or self["state"].data == self.initial["state"]
        for own in confirmations:
            self.fields[own["key"]] = forms.BooleanField(
                label=own["text"],
                required=is_current,
                error_messages={"required": _("Tick this box, or go back and correct the source.")},
            )
        self.order_fields(self.keys)

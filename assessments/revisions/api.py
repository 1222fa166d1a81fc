"""The routes of an assessment's legal record."""

from dataclasses import asdict
from typing import Any

from django.http.response import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.bearer import actor_of
from assessments.actions.export import export_file
from assessments.actions.services import decide
from assessments.actions.suggestions import open_suggestions
from assessments.evaluations.cache import result_of
from assessments.records.api import UUID_PATTERN, RecordViewSet
from assessments.records.filters import Filters
from assessments.revisions import signing
from assessments.revisions.difference import difference
from assessments.revisions.duties import described_duties
from assessments.revisions.models import Revision
from assessments.revisions.questions import LONGEST_ANSWER, questions, save_answers
from assessments.revisions.snapshot import signed_snapshot, state_of, take_snapshot
from assessments.revisions.task_list import blockers, tasks_of
from assessments.risk_assessments.models import LONGEST_REASON
from common.api import StrictSerializer, validated
from common.pages import download

_OF_A_QUESTION = ("key", "section", "title", "citation", "prompt", "draft", "where", "answer", "state")


def _objects(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.DictField(), help_text=help_text)


class RecordStateSerializer(serializers.Serializer[Any]):
    state = serializers.CharField(help_text="Names this state of the data. Send it with the signature.")
    blockers = serializers.ListField(child=serializers.CharField())
    tasks = _objects("With `id`, `title`, `missing` and `remark`.")
    questions = _objects("With `key`, `section`, `title`, `citation`, `prompt`, `draft`, `answer` and `state`.")
    duties = _objects("With `id`, `title`, `text` and `citation`.")
    suggestions = _objects("Undecided measures, with `key`, `finding`, `points`, `measure`, `citation` and `text`.")
    changes = _objects("Since the last revision, with `section`, `subject`, `before` and `after`.")
    opening = serializers.DictField(
        allow_null=True, help_text="What the draft of a later revision opens with: `causes`, `reason` and `changes`."
    )


class AnswersSerializer(StrictSerializer):
    answers = serializers.DictField(
        child=serializers.CharField(allow_blank=True, max_length=LONGEST_ANSWER),
        help_text="By question key. An empty answer accepts the drafted one.",
    )


class DecisionsSerializer(StrictSerializer):
    accepted = serializers.ListField(child=serializers.CharField(), default=list, help_text="Keys of suggestions.")
    set_aside = serializers.DictField(child=serializers.CharField(), default=dict, help_text="Reasons by key.")
    owner = serializers.CharField(default="", max_length=200)
    due_on = serializers.DateField(default=None)


class SignatureSerializer(StrictSerializer):
    state = serializers.CharField(help_text="From the record that the signer was shown. 409 if the data has changed.")
    signer = serializers.CharField(max_length=200)


class ReviseSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(
        required=False, allow_blank=True, max_length=LONGEST_REASON, help_text="The next revision opens with it."
    )


class RevisionSerializer(serializers.ModelSerializer[Revision]):
    class Meta:
        model = Revision
        fields = [
            "id",
            "assessment",
            "number",
            "status",
            "signer",
            "signed_at",
            "keep_until",
            "review_on",
            "sha256",
            "previous_sha256",
        ]


class SigningRoutes(RecordViewSet):
    def _state(self) -> Response:
        assessment = self.get_queryset().get(pk=self.kwargs["pk"])
        snapshot = take_snapshot(assessment, with_measurements=False)
        result, earlier = result_of(assessment), assessment.latest_revision
        asked = questions(assessment, result)
        tasks = tasks_of(assessment, result, asked)
        return Response(
            {
                "state": state_of(snapshot),
                "blockers": blockers(tasks),
                "tasks": list(map(asdict, tasks)),
                "questions": [{name: getattr(each, name) for name in _OF_A_QUESTION} for each in asked],
                "duties": described_duties(assessment, result),
                "suggestions": list(map(asdict, open_suggestions(assessment, result))),
                "changes": list(map(asdict, difference(signed_snapshot(earlier), snapshot))) if earlier else [],
                "opening": snapshot.get("opening"),
            }
        )

    @extend_schema(responses=RecordStateSerializer)
    @action(detail=True)
    def record(self, request: Request, pk: str) -> Response:
        """The task list, questions, duties and suggested measures, and what blocks sign-off.

        Drafted answers, `opening` and what `changes` quotes are the record's own words, and so in its language.
        """
        self.get_object()
        return self._state()

    @extend_schema(request=AnswersSerializer, responses=RecordStateSerializer)
    @action(detail=True, methods=["post"])
    def answers(self, request: Request, pk: str) -> Response:
        save_answers(actor=self.actor, assessment=self.get_object(), **validated(AnswersSerializer, request))
        return self._state()

    @extend_schema(request=DecisionsSerializer, responses=RecordStateSerializer)
    @action(detail=True, methods=["post"])
    def decisions(self, request: Request, pk: str) -> Response:
        """Accepts suggested measures, or sets them aside."""
        decide(actor=self.actor, assessment=self.get_object(), **validated(DecisionsSerializer, request))
        return self._state()

    @extend_schema(request=SignatureSerializer, responses={201: RevisionSerializer})
    @action(detail=True, methods=["post"])
    def sign(self, request: Request, pk: str) -> Response:
        """Freezes a revision and has its documents made."""
        revision = signing.sign(
            actor=self.actor, assessment=self.get_object(), **validated(SignatureSerializer, request)
        )
        return Response(RevisionSerializer(revision).data, 201)

    @extend_schema(request=ReviseSerializer)
    @action(detail=True, methods=["post"])
    def revise(self, request: Request, pk: str) -> Response:
        """Starts the next revision from the signed one."""
        assessment, given = self.get_object(), ReviseSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        draft = signing.start_next_revision(actor=self.actor, assessment=assessment, **given.validated_data)
        return Response(self.get_serializer(draft).data)

    @extend_schema(
        responses={(200, "*/*"): bytes}, parameters=[OpenApiParameter("kind", location="path", enum=["csv", "xlsx"])]
    )
    @action(detail=True, url_path="actions/(?P<kind>csv|xlsx)")
    def export_actions(self, request: Request, pk: str, kind: str) -> HttpResponseBase:
        return export_file(self.get_object(), kind)


class Revisions(viewsets.ReadOnlyModelViewSet[Revision]):
    """Signed revisions. No route changes or deletes one."""

    serializer_class = RevisionSerializer
    lookup_value_regex = UUID_PATTERN
    filter_backends = [Filters]
    filter_by = ("assessment",)

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return Revision.objects.none()
        return (
            Revision.objects.filter(organisation=actor_of(self.request).organisation)
            .defer("snapshot")
            .order_by("signed_at", "version")
        )

    @extend_schema(responses={200: dict})
    @action(detail=True)
    def snapshot(self, request: Request, pk: str) -> HttpResponseBase:
        """The frozen inputs, results and wording: the very bytes whose SHA-256 is the revision's."""
        revision = self.get_object()
        return download(revision.snapshot.encode(), f"revision-{revision.number}.json")

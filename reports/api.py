from typing import Any

from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

import languages
from accounts.bearer import actor_of
from accounts.roles import Right
from assessments.models import Assessment, IndividualAssessment, Source, Zone
from assessments.plans.models import SIGNS
from assessments.records.api import UUID_PATTERN
from assessments.records.filters import Filters
from assessments.records.serializers import OwnRecord
from common.api import StrictSerializer, validated
from jobs.models import Job
from reports import services
from reports.models import CONTENT_TYPES, Format, Kind, Report


class ReportSerializer(serializers.ModelSerializer[Report]):
    status = serializers.ChoiceField(Job.Status.choices, source="job.status")
    progress = serializers.IntegerField(source="job.progress")
    error = serializers.CharField(source="job.error", allow_blank=True)
    waiting_reason = serializers.CharField(
        source="job.waiting_reason", allow_blank=True, help_text="What holds it up for now, such as a full disk."
    )

    class Meta:
        model = Report
        fields = [
            "id",
            "kind",
            "format",
            "language",
            "assessment",
            "revision",
            "individual_assessment",
            "source",
            "zone",
            "signs",
            "status",
            "progress",
            "error",
            "waiting_reason",
            "size",
            "sha256",
            "created_at",
        ]


class OrderSerializer(StrictSerializer):
    id = serializers.UUIDField(required=False)
    kind = serializers.ChoiceField(Kind.choices)
    format = serializers.ChoiceField(Format.choices, required=False, help_text="`docx` is an editable copy.")
    language = serializers.ChoiceField(
        list(languages.NAMES.items()),
        required=False,
        help_text="Without it, the record's, or else the request's; for a national paper, the law's. "
        "The recorded assessment and the action plan take no other.",
    )
    assessment = OwnRecord(queryset=Assessment.objects.all(), required=False)
    source = OwnRecord(queryset=Source.objects.all(), required=False)  # type: ignore[assignment]
    zone = OwnRecord(queryset=Zone.objects.all(), required=False)
    signs = serializers.ListField(child=serializers.ChoiceField(list(SIGNS)), required=False)
    individual_assessment = OwnRecord(queryset=IndividualAssessment.objects.all(), required=False)


class Reports(viewsets.ReadOnlyModelViewSet[Report]):
    serializer_class = ReportSerializer
    lookup_value_regex = UUID_PATTERN
    filter_backends = [Filters]
    filter_by = ("assessment", "revision", "kind")

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return Report.objects.none()
        return Report.of(actor_of(self.request)).order_by("created_at", "pk")

    @extend_schema(request=OrderSerializer, responses={202: ReportSerializer})
    def create(self, request: Request) -> Response:
        """Has a document made in the background. For a signed assessment, the answer is its revision's document."""
        actor = actor_of(request)
        actor.require(Right.ASSESS)
        report = services.request_report(actor=actor, **validated(OrderSerializer, request))
        return Response(ReportSerializer(report).data, 202)

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponseBase:
        """409 until the report is done. A Word file is never given here."""
        report = self.get_object()
        if report.is_editable:
            raise NotFound(_("This report is a Word file, and has no PDF. Its route ends in file/."))
        return services.file_response(actor_of(request), report)

    @extend_schema(responses={(200, content_type): bytes for content_type in CONTENT_TYPES.values()})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        """The PDF or the Word file, as it was ordered. 409 until the report is done."""
        return services.file_response(actor_of(request), self.get_object())

    @extend_schema(request=None, responses={202: ReportSerializer})
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: str) -> Response:
        """Queues a failed report again."""
        actor_of(request).require(Right.ASSESS)
        services.retry_report(actor=actor_of(request), report=self.get_object())
        return Response(ReportSerializer(self.get_object()).data, 202)

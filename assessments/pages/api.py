from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

import limits
from assessments.evaluations.affording import check_answer_to
from assessments.evaluations.cache import result_with
from assessments.records.fields import known_regime
from assessments.records.regimes import RegimeField
from assessments.records.serializers import COMMON_FIELDS, RecordSerializer
from assessments.revisions.api import SigningRoutes
from assessments.revisions.review import review_reasons, with_review_data
from assessments.risk_assessments.models import DETAILS, Assessment, Policy
from assessments.surveys.intake import MeasurementsSerializer, measurements_in
from common.api import validated
from limits.explorer.schema import RESULT


class ContributionsSerializer(serializers.Serializer[Any]):
    contributions = serializers.IntegerField(
        min_value=0,
        max_value=10**9,
        required=False,
        help_text="Only so many of each check's largest contributions, and one line for the rest. Without it, all.",
    )


def _contributions(request: Request) -> int | None:
    asked = ContributionsSerializer(data=request.query_params)
    asked.is_valid(raise_exception=True)
    count: int | None = asked.validated_data.get("contributions")
    return count


class AssessmentSerializer(RecordSerializer):
    regime = RegimeField(max_length=60)
    review_reasons = serializers.SerializerMethodField(help_text="Why the signed record is due for review, if it is.")

    class Meta:
        model = Assessment
        fields = [
            *COMMON_FIELDS,
            "workplace",
            "title",
            "regime",
            "language",
            "uncertainty_policy",
            "spatial_averaging_reason",
            "surveys",
            *DETAILS,
            "revision_reason",
            "is_signed",
            "latest_revision",
            "review_reasons",
        ]

    def get_review_reasons(self, assessment: Assessment) -> list[str]:
        return review_reasons(assessment)


class Assessments(SigningRoutes):
    serializer_class = AssessmentSerializer
    filter_by = ("workplace", "regime", "is_signed")

    def get_queryset(self) -> Any:
        return with_review_data(super().get_queryset())

    @extend_schema(
        responses={200: RESULT},
        parameters=[OpenApiParameter("regime", description="To compare: another regime."), ContributionsSerializer],
    )
    @action(detail=True)
    def evaluation(self, request: Request, pk: str) -> Response:
        """The result from the live data. The answer waits until it is worked out."""
        assessment, regime = self.get_object(), request.query_params.get("regime")
        if regime:
            known_regime(regime)
        return Response(result_with(assessment, regime, _contributions(request)).to_dict())


class EvaluateSerializer(MeasurementsSerializer):
    regime = RegimeField()
    uncertainty_policy = serializers.ChoiceField(Policy.choices, default=Policy.ADDITIVE)
    spatial_averaging_reason = serializers.CharField(
        default="", allow_blank=True, max_length=5000, help_text="Not blank: heating is averaged over heights."
    )


class Evaluate(APIView):
    @extend_schema(
        request=EvaluateSerializer,
        responses={200: RESULT},
        parameters=[ContributionsSerializer],
        operation_id="evaluate",
    )
    def post(self, request: Request) -> Response:
        """Evaluates readings and stores nothing."""
        data = validated(EvaluateSerializer, request)
        measurements, contributions = measurements_in(data), _contributions(request)
        check_answer_to(measurements, contributions)
        result = limits.evaluate(
            measurements,
            data["regime"],
            uncertainty_policy=data["uncertainty_policy"],
            contributions=contributions,
            spatial_averaging=bool(data["spatial_averaging_reason"]),
        )
        return Response(result.to_dict())

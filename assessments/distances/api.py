from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

import limits
from assessments.distances import methods, services
from assessments.distances.models import Distance
from assessments.records.api import RecordViewSet
from assessments.records.fields import known_regime
from assessments.records.regimes import RegimeField
from assessments.records.serializers import COMMON_FIELDS, RecordSerializer
from assessments.surveys.intake import CellField
from assessments.surveys.serializers import SurveySerializer
from common.api import StrictSerializer, validated


class CalculationSerializer(StrictSerializer):
    """`far_field` takes `power_w` and `gain_dbi`; the conductors `current_a`, and `spacing_m` or `radius_m`;
    `electrode_loop` takes `current_ka`, `throat_m` and `gap_m`."""

    regime = RegimeField()
    model = serializers.ChoiceField(list(methods.METHODS))
    frequency = CellField()
    ground_reflection = serializers.BooleanField(required=False)
    pulsed = serializers.BooleanField(required=False, help_text="The formula then gives only `at_least_m`.")
    unit = serializers.CharField(required=False)
    uncertainty = serializers.CharField(required=False)
    load = serializers.CharField(required=False, help_text="Of a `series`, like `60% current`.")
    probe_factor = serializers.FloatField(required=False)
    series = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField(), min_length=2, max_length=2),
        required=False,
        max_length=methods.MOST_READINGS,
        help_text="Pairs of a distance in metres and a value in `unit`.",
    )

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {name: serializers.FloatField(required=False) for name in methods.NUMBERS}


class DistancesSerializer(serializers.Serializer[Any]):
    distances_m = serializers.DictField(
        child=serializers.FloatField(allow_null=True), help_text="Rounded up; null where none can be offered."
    )


class Calculate(APIView):
    @extend_schema(request=CalculationSerializer, responses=DistancesSerializer, operation_id="distances")
    def post(self, request: Request) -> Response:
        """Safe distances for workers and each group, with `assumptions` and `warnings`. Stores nothing."""
        inputs = validated(CalculationSerializer, request)
        regime, model = limits.get_regime(inputs.pop("regime")), inputs.pop("model")
        if "series" in inputs:
            inputs["series"] = "\n".join(f"{metres} {value}" for metres, value in inputs["series"])
        return Response({"regime": regime.id} | methods.answer(model, methods.checked(model, inputs), regime))


class DistanceSerializer(RecordSerializer):
    inputs = serializers.DictField(help_text="As for `POST distances/`; a `series` is text, one pair a line.")

    class Meta:
        model = Distance
        fields = [*COMMON_FIELDS, "source", "model", "inputs"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "inputs" in attrs:
            texts = {name: str(value) for name, value in attrs["inputs"].items()}
            attrs["inputs"] = methods.checked(attrs.get("model") or self.instance.model, texts)  # type: ignore[union-attr]
        return attrs


class AsReadingSerializer(StrictSerializer):
    point = serializers.CharField(max_length=200)
    distance_m = serializers.FloatField(min_value=0.001, max_value=1e6)


class SourceDistances(RecordViewSet):
    """Calculations and series of readings that are kept with a source."""

    serializer_class = DistanceSerializer
    filter_by = ("source",)

    @extend_schema(responses=DistancesSerializer, parameters=[OpenApiParameter("regime")])
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        """The source's safe distances: the largest of all its ways, the maker's included."""
        source, regime = self.get_object().source, request.query_params.get("regime")
        if regime:
            known_regime(regime)
        return Response(
            services.distances_of(
                source, limits.get_regime(regime) if regime else services.usual_regime(source.workplace)
            )
        )

    @extend_schema(request=AsReadingSerializer, responses={201: SurveySerializer})
    @action(detail=True, methods=["post"])
    def reading(self, request: Request, pk: str) -> Response:
        """Saves the calculated field at a distance as a reading, in a survey of its own."""
        survey = services.save_as_reading(
            actor=self.actor, distance=self.get_object(), **validated(AsReadingSerializer, request)
        )
        return Response(SurveySerializer(survey).data, 201)

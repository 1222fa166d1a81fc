from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.bearer import actor_of
from accounts.models import Organisation
from accounts.roles import Right
from accounts.services import save_organisation
from common.api import StrictSerializer
from limits.law.countries import regime_of


class OrganisationSerializer(StrictSerializer, serializers.ModelSerializer[Organisation]):
    regime = serializers.SerializerMethodField(help_text="That of its country, which new assessments follow.")

    class Meta:
        model = Organisation
        fields = ["id", "name", "country", "regime"]
        read_only_fields = ["name"]

    def get_regime(self, organisation: Organisation) -> str | None:
        return regime_of(organisation.country)


class OwnOrganisation(APIView):
    @extend_schema(responses=OrganisationSerializer)
    def get(self, request: Request) -> Response:
        """The token's organisation."""
        return Response(OrganisationSerializer(actor_of(request).organisation).data)

    @extend_schema(request=OrganisationSerializer, responses=OrganisationSerializer)
    def patch(self, request: Request) -> Response:
        """Chooses its country. Existing assessments keep their regimes."""
        actor = actor_of(request)
        actor.require(Right.MANAGE)
        organisation = Organisation.objects.get(pk=actor.organisation.pk)
        given = OrganisationSerializer(organisation, data=request.data, partial=True)
        given.is_valid(raise_exception=True)
        organisation.country = given.validated_data.get("country", organisation.country)
        save_organisation(actor=actor, organisation=organisation)
        return Response(OrganisationSerializer(organisation).data)

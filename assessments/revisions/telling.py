"""The page and the route on which a notification is ticked off."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.actors import Actor, needs
from accounts.bearer import actor_of
from accounts.roles import Right
from assessments.records.views import fetch, trail_to
from assessments.revisions.notifications import record_telling, to_tell
from assessments.risk_assessments.models import Assessment
from common.api import StrictSerializer, validated
from common.pages import form_page, posted

LONGEST_NOTE = 2000


class TellingForm(forms.Form):
    note = forms.CharField(
        label=_("When and how it was done"),
        max_length=LONGEST_NOTE,
        help_text=_("Everyone can read it: leave out health data."),
        widget=forms.Textarea({"rows": 2}),
    )
    is_needless = forms.BooleanField(label=_("It is not needed, for the reason given above"), required=False)


@needs(Right.ASSESS)
def tell(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record, key = fetch(Assessment, actor, pk), request.GET.get("key", "")
    notification = next((own.notification for own in to_tell(record) if own.key == key), None)
    if notification is None and request.method != "POST":
        return redirect(record)
    form = TellingForm(posted(request)[0])

    def save() -> str:
        record_telling(actor=actor, assessment=record, key=key, **form.cleaned_data)
        return record.get_absolute_url()

    words = {"title": notification.title, "intro": notification.text} if notification else {"title": _("Whom to tell")}
    return form_page(request, form, save, trail=trail_to(record), done=_("Saved."), **words)


class NotificationSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(source="notification.id")
    key = serializers.CharField(help_text="It changes when there is something new to tell.")
    title = serializers.CharField(source="notification.title")
    text = serializers.CharField(source="notification.text")
    citation = serializers.CharField(source="notification.citation")
    is_open = serializers.BooleanField()
    action = serializers.UUIDField(source="action.pk", allow_null=True, default=None)


class TellingSerializer(StrictSerializer):
    key = serializers.CharField(max_length=60)
    note = serializers.CharField(max_length=LONGEST_NOTE, help_text="When and how it was done, or why it is needless.")
    is_needless = serializers.BooleanField(default=False)


class Notifications(APIView):
    @extend_schema(responses=NotificationSerializer(many=True))
    def get(self, request: Request, pk: str) -> Response:
        """Whom the law wants told."""
        return Response(NotificationSerializer(to_tell(fetch(Assessment, actor_of(request), pk)), many=True).data)

    @extend_schema(request=TellingSerializer, responses={200: NotificationSerializer(many=True)})
    def post(self, request: Request, pk: str) -> Response:
        """Ticks one off, as an action that is done or set aside."""
        actor = actor_of(request)
        actor.require(Right.ASSESS)
        record_telling(actor=actor, assessment=fetch(Assessment, actor, pk), **validated(TellingSerializer, request))
        return self.get(request, pk)


urlpatterns = [path("assessments/<uuid:pk>/tell/", tell, name="assessment-tell")]

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from accounts.actors import Actor
from accounts.bearer import actor_of
from assessments.records.services import save_record
from common.api import StrictSerializer
from common.refusals import NOT_FOUND

COMMON_FIELDS = ["id", "version", "created_at", "updated_at", "archived_at"]


class OwnRecord(serializers.PrimaryKeyRelatedField[Any]):
    default_error_messages = {"does_not_exist": NOT_FOUND}

    def __init__(self, **kwargs: Any) -> None:
        kwargs["pk_field"] = serializers.UUIDField()
        super().__init__(**kwargs)

    def get_queryset(self) -> Any:
        records: Any = super().get_queryset()
        return (records if hasattr(records, "of") else records.model).of(actor_of(self.context["request"]))


class RecordSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    serializer_related_field = OwnRecord
    id = serializers.UUIDField(
        required=False, help_text="Choose it yourself, and a repeated request stores nothing twice."
    )

    @property
    def actor(self) -> Actor:
        return actor_of(self.context["request"])

    def get_validators(self) -> list[Any]:
        return []  # the service validates

    def create(self, validated_data: dict[str, Any]) -> Any:
        model: Any = self.Meta.model
        return self.update(model(), validated_data)

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        if not instance._state.adding and validated_data.get("id", instance.pk) != instance.pk:
            raise serializers.ValidationError({"id": _("The id cannot be changed.")})
        many = {field.name for field in instance._meta.many_to_many} & validated_data.keys()
        for name in validated_data.keys() - many:
            setattr(instance, name, validated_data[name])
        return save_record(actor=self.actor, record=instance, related={name: validated_data[name] for name in many})

    def matches(self, stored: Any) -> bool:
        """Whether this request could have been the one that made the stored record."""
        for name, sent in self.validated_data.items():
            held = getattr(stored, name)
            if (set(held.all()) != set(sent)) if isinstance(sent, list) and hasattr(held, "all") else held != sent:
                return False
        return True

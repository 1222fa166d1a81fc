"""How the REST API takes a request: its rate, its size and its keys."""

from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.request import Request
from rest_framework.throttling import SimpleRateThrottle

from common import json_bodies
from languages import local

MOST_ENTRIES = 100_000
_COLLECTIONS = (serializers.ListField, serializers.DictField, serializers.ListSerializer, serializers.ManyRelatedField)


class RateLimit(SimpleRateThrottle):
    """Counted for each member in each web process, so it needs no shared store."""

    def get_rate(self) -> str:
        return f"{settings.API_REQUESTS_A_MINUTE}/min"

    def get_cache_key(self, request: Request, view: Any) -> str | None:
        return f"rate-{request.auth.membership.pk}" if request.auth else None  # type: ignore[union-attr]


class AnyAccept(DefaultContentNegotiation):
    """A client that asks for a PDF must still get the JSON of an error."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class BoundedJSONParser(BaseParser):
    """`common.admission` has limited the size already."""

    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        try:
            text = stream.read().decode((parser_context or {}).get("encoding", "utf-8"))
        except UnicodeDecodeError as error:
            raise exceptions.ParseError(_("JSON parse error - %s") % error) from None
        return json_bodies.parsed(text)


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses keys that it does not know: a misspelt one would otherwise be lost without a word."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [key for key in data if key not in self.fields]):
            shown = (ascii(key)[1:-1][:60] for key in unknown[:MOST_ENTRIES])
            raise serializers.ValidationError({key: [_("There is no such field.")] for key in shown})
        for name, value in data.items() if isinstance(data, dict) else ():
            if _entries(self.fields[name], value) > MOST_ENTRIES:
                cause = _("It has more than the limit of %s entries.") % local.count(MOST_ENTRIES)
                raise serializers.ValidationError({name: [cause]})
        return super().to_internal_value(data)


def _entries(field: Any, value: Any) -> int:
    """Those that are checked one by one, and could each yield an error of many times its size."""
    if not isinstance(field, _COLLECTIONS) or not isinstance(value, list | dict):
        return 0
    child = getattr(field, "child", None)
    if len(value) > MOST_ENTRIES or not isinstance(child, _COLLECTIONS):
        return len(value)
    items = value.values() if isinstance(value, dict) else value
    return len(value) + sum(_entries(child, item) for item in items)


def validated(serializer_class: type[serializers.Serializer[Any]], request: Request) -> dict[str, Any]:
    serializer = serializer_class(data=request.data, context={"request": request})
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)

from typing import Any

from drf_spectacular.openapi import AutoSchema

from common.refusals import ErrorSerializer


class Schema(AutoSchema):
    """Adds the error shape to every operation, and describes the answers of a record's `create` and `bulk`."""

    def get_request_serializer(self) -> Any:
        return self._as_list_in_bulk(super().get_request_serializer())

    def get_response_serializers(self) -> Any:
        serializer, action = super().get_response_serializers(), getattr(self.view, "action", "")
        if action not in ("create", "bulk") or not hasattr(self.view, "create_once"):
            return serializer
        shown = self.view.serializer_class  # type: ignore[attr-defined]
        return {201: shown(many=True)} if action == "bulk" else {200: shown, 201: shown}

    def _as_list_in_bulk(self, serializer: Any) -> Any:
        return type(serializer)(many=True) if getattr(self.view, "action", "") == "bulk" else serializer

    def _get_paginator(self) -> Any:
        return None if getattr(self.view, "action", "") == "bulk" else super()._get_paginator()  # type: ignore[no-untyped-call]

    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            error = self.resolve_serializer(ErrorSerializer(), "response").ref
            operation["responses"]["4XX"] = {
                "description": "Refused",
                "content": {"application/json": {"schema": error}},
            }
        return operation

"""OpenAPI descriptions, derived from the engine's own result types so that the two cannot drift apart."""

from dataclasses import fields, is_dataclass
from enum import Enum
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

from limits import Limit, Result

_PLAIN = {str: "string", float: "number", bool: "boolean"}


def schema_of(kind: Any) -> dict[str, Any]:
    origin, inner = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return schema_of(next(each for each in inner if each is not NoneType)) | {"nullable": True}
    if origin in (list, tuple):
        return {"type": "array", "items": schema_of(inner[0])}
    if origin is dict:
        return {"type": "object", "additionalProperties": schema_of(inner[1])}
    if is_dataclass(kind):
        return {"type": "object", "properties": {each.name: schema_of(each.type) for each in fields(kind)}}
    if isinstance(kind, type) and issubclass(kind, Enum):
        return {"type": "string", "enum": [each.value for each in kind]}
    return {"type": _PLAIN[kind]} if kind in _PLAIN else {}


RESULT = schema_of(Result)
LIMITS = schema_of(list[Limit])

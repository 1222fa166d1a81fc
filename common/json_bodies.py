"""Parsing a request's JSON. What it holds is counted first, because parsing is what takes the memory."""

import json
import re
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.utils.json import strict_constant

from common.capacity import MOST_JSON_VALUES, MOST_READINGS, scaled
from common.errors import RequestRefusedError
from common.refusals import InvalidError
from common.text import is_storable
from languages import local

BESIDE_THE_READINGS = 10_000  # objects and lists, as of a thousand surveys sent at once
_BLOCK = 1024 * 1024
_SUSPECT_ESCAPE = re.compile(r"\\u(?:0000|[dD][89a-fA-F])")

Path = tuple[str | int, ...]


def parsed(text: str) -> Any:
    _check_counts(text)
    try:
        data = json.loads(text, parse_constant=strict_constant)
        path = next(_unstorable(data, ()), None) if _SUSPECT_ESCAPE.search(text) else None
    except ValueError as error:
        raise exceptions.ParseError(_("JSON parse error - %s") % error) from None
    except RecursionError:
        raise exceptions.ParseError(_("The JSON is nested too deeply.")) from None
    if path is not None:
        raise InvalidError([_fault(path)])
    return data


def _check_counts(text: str) -> None:
    most_readings, most_values = scaled(MOST_READINGS), scaled(MOST_JSON_VALUES)
    containers = values = 0
    for block in _outside_strings(text):
        containers += block.count("{") + block.count("[")
        values += block.count(",")
        if containers > most_readings + BESIDE_THE_READINGS:
            cause = _("The request has more than the limit of %s readings, or other objects and lists.")
            raise _too_large(cause % local.count(most_readings))
        if values > most_values:
            raise _too_large(_("The request has more than the limit of %s values.") % local.count(most_values))


def _too_large(cause: str) -> RequestRefusedError:
    advice = _("Send it in batches, or upload it as a file.")
    return RequestRefusedError(413, "too_large", f"{cause} {advice}")


def _outside_strings(text: str) -> Iterator[str]:
    is_inside, carried = False, ""
    for start in range(0, len(text), _BLOCK):
        block = (carried + text[start : start + _BLOCK]).replace("\\\\", "").replace('\\"', "")
        carried = "\\" if block.endswith("\\") else ""
        parts = block.split('"')
        yield "".join(parts[is_inside::2])
        is_inside ^= len(parts) % 2 == 0


def _unstorable(data: Any, path: Path) -> Iterator[Path]:
    if isinstance(data, str) and not is_storable(data):
        yield path
    elif isinstance(data, dict | list):
        for step, inner in data.items() if isinstance(data, dict) else enumerate(data):
            if isinstance(step, str) and not is_storable(step):
                yield (*path, step)
            if isinstance(inner, str | dict | list):
                yield from _unstorable(inner, (*path, step))


def _fault(path: Path) -> dict[str, Any]:
    steps = [f"[{step}]" if isinstance(step, int) else f".{ascii(step)[1:-1][:60]}" for step in path]
    cause = _("The text holds a NUL character or half of a surrogate pair, which cannot be stored.")
    fault: dict[str, Any] = {"field": "".join(steps).removeprefix("."), "message": cause}
    match path[-3:]:
        case ("readings", int(place), str()):
            fault |= {"row": place + 1, "column": steps[-1][1:]}
    return fault

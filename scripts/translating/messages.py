"""Every text that is marked for translation: in code, in templates and in the data files."""

import ast
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from importlib import import_module
from pathlib import Path
from typing import Any

from django.utils.translation.template import templatize

ROOT = Path(__file__).parents[2]
PACKAGES = ("accounts", "assessments", "common", "config", "jobs", "languages", "limits", "operations", "reports")

# What the leading arguments of each function are.
FUNCTIONS = {
    **dict.fromkeys(("_", "gettext", "gettext_lazy", "gettext_noop"), ("text",)),
    **dict.fromkeys(("pgettext", "pgettext_lazy"), ("context", "text")),
    **dict.fromkeys(("ngettext", "ngettext_lazy"), ("text", "plural")),
    **dict.fromkeys(("npgettext", "npgettext_lazy"), ("context", "text", "plural")),
}
# The keys of each kind of data file that hold text for people.
DATA = {
    "limits/regimes/*.toml": (
        "*title", "standing", "checked", "*note", "*.remark", "*.citation", "citations.*", "titles.*",
    ),
    "limits/duties/*.toml": (
        "checked", "derogations", "no_duties", "training", "topics.*", "measures.*", "*.citation", "*.title", "*.text",
    ),
    "assessments/actions/suggestions.toml": (
        "*.title", "*.methods", "*.equipment", "*.technical", "*.access", "*.discharges", "*.maintenance", "*.layout",
        "*.duration", "*.protective", "*.assessment", "*.information",
    ),
    "assessments/equipment/sectors/*.toml": ("*.name", "*.also", "*.measure_*", "*.text", "*.conditions"),
}  # fmt: skip
SEARCH_WORDS = "search words"  # the context of an equipment entry's `also`
# The engine's sentences, by code.
SENTENCES = "limits/wording/*.py"

_LITERAL = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_CALL = re.compile(rf"\b(_|n?p?gettext)\(({_LITERAL}(?:, {_LITERAL})*)")


@dataclass(frozen=True)
class Message:
    text: str
    plural: str = ""
    context: str = ""


def messages() -> dict[Message, list[str]]:
    """Each with the files that it is in."""
    found: dict[Message, dict[str, None]] = {}
    for path, message in _all():
        found.setdefault(message, {})[path.relative_to(ROOT).as_posix()] = None
    return {message: list(paths) for message, paths in found.items() if message.text}


def _all() -> Iterator[tuple[Path, Message]]:
    for package in PACKAGES:
        for path in sorted((ROOT / package).rglob("*.py")):
            if "migrations" not in path.parts:
                yield from ((path, message) for message in in_code(path.read_text(encoding="utf-8")))
    for path in sorted(ROOT.glob(SENTENCES)):
        yield from ((path, message) for message in _sentences(path))
    for path in sorted((ROOT / "templates").rglob("*.*")):
        yield from ((path, message) for message in in_template(path.read_text(encoding="utf-8")))
    for pattern, keys in DATA.items():
        for path in sorted(ROOT.glob(pattern)):
            yield from ((path, message) for message in _in_data(path, keys))


def in_code(source: str) -> Iterator[Message]:
    if "gettext" not in source:
        return
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
        roles = FUNCTIONS.get(name, ())
        given = [getattr(argument, "value", None) for argument in call.args[: len(roles)]]
        if roles and len(given) == len(roles) and all(isinstance(text, str) for text in given):
            yield Message(**dict(zip(roles, given, strict=True)))


def in_template(source: str) -> Iterator[Message]:
    for name, arguments in _CALL.findall(templatize(source)):
        yield Message(**dict(zip(FUNCTIONS[name], ast.literal_eval(f"[{arguments}]"), strict=False)))


def _sentences(path: Path) -> Iterator[Message]:
    """A sentence with a plural is a pair."""
    if path.stem == "__init__":
        return
    for sentence in getattr(import_module(f"limits.wording.{path.stem}"), "SENTENCES", {}).values():
        yield Message(sentence) if isinstance(sentence, str) else Message(*sentence[:2])


def _in_data(path: Path, keys: tuple[str, ...]) -> Iterator[Message]:
    for key, text in _leaves(tomllib.loads(path.read_text(encoding="utf-8")), ()):
        if any(fnmatchcase(key, pattern) for pattern in keys):
            yield Message(text, context=SEARCH_WORDS if key.endswith(".also") else "")


def _leaves(value: Any, keys: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield ".".join(keys), value
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(inner, (*keys, key))
    elif isinstance(value, list):
        for inner in value:
            yield from _leaves(inner, keys)

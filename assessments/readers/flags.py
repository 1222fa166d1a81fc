"""A message names the option that would settle it, like `(--unit)`. Every translation keeps that mark as it is."""

import re

_FLAGS = {"columns": "column", "bandwidth_hz": "bandwidth"}


def flag_of(option: str) -> str:
    return _FLAGS.get(option, option.replace("_", "-"))


def with_flag(sentence: str, option: str) -> str:
    return f"{sentence.rstrip('.')} (--{flag_of(option)})."


def flags_in(text: str) -> list[str]:
    return re.findall(r"\(--([a-z-]+)[ )]", text)


def without_flags(text: str) -> str:
    """A form stands in for the options."""
    return re.sub(r"\s\(--[^)]*\)", "", text)

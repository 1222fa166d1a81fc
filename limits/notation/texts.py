"""Text in objects that are made once and serve every language."""

from collections.abc import Callable
from typing import TypeVar

from languages import gettext

Holder = TypeVar("Holder", bound=type)


def translated(*names: str) -> Callable[[Holder], Holder]:
    """These fields of a dataclass hold English, and are read in the current language.

    A copy takes what is read, so one that is kept must be made while English is spoken.
    """

    def decorate(holder: Holder) -> Holder:
        for name in names:
            setattr(holder, name, _translating(name))
        return holder

    return decorate


def _translating(name: str) -> property:
    return property(lambda held: gettext(vars(held)[name]), lambda held, text: vars(held).update({name: text}))

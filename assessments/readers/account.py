"""The account of a file's numbers. Each is used, ignored on purpose, or unexplained and then a question."""

from dataclasses import dataclass, field
from typing import Literal

from assessments.readers.flags import with_flag
from languages import gettext_noop

Status = Literal["used", "ignored", "unexplained"]

# Why numbers are left out on purpose.
REASONS = {
    "chosen": gettext_noop("You chose to leave it out"),
    "text": gettext_noop("It holds no numbers"),
    "remark": gettext_noop("It holds remarks"),
    "limit": gettext_noop("It is a limit, or a share of one"),
    "position": gettext_noop("It tells where the reading was taken"),
    "surroundings": gettext_noop("It is about the surroundings"),
    "instrument": gettext_noop("It is about the instrument"),
    "duration": gettext_noop("It tells how long the reading took"),
    "counter": gettext_noop("It only counts the rows"),
    "name": gettext_noop("It only names the rows"),
    "repeat": gettext_noop("It numbers or names the repeats"),
    "time": gettext_noop("This date or time is not needed"),
    "highest": gettext_noop("It counts only where it is the highest of its kind"),
    "spot": gettext_noop("Spot readings are not averaged over time"),
    "spread": gettext_noop("It is the spread of the readings"),
    "twin": gettext_noop("It is a second copy of a column"),
    "channel": gettext_noop("This channel was not chosen"),
    "derived": gettext_noop("The meter works it out from the other columns"),
    "raw": gettext_noop("It is a step towards the field, which the table also gives"),
    "waveform": gettext_noop("It does not apply to a record of samples"),
}


@dataclass(frozen=True)
class Question:
    """What the file leaves open. The browser asks it. Elsewhere the assumption stands, and a note says so."""

    option: str  # the field of `Options` that answers it
    doubt: str
    assumption: str
    choices: tuple[str, ...] = ()
    column: str = ""  # for `columns`, the header to map

    def __str__(self) -> str:
        return f"{self.doubt} {with_flag(self.assumption, self.option)}"


@dataclass(frozen=True)
class ColumnAccount:
    header: str
    status: Status
    code: str  # what it is used as, or a key of REASONS
    meaning: str
    unit: str = ""
    frequency: str = ""
    detail: str = ""
    numbers: int = 0  # how many of its cells hold one
    title: str = ""  # the header as it is shown: `column 3` is translated


@dataclass(frozen=True)
class LineAccount:
    """A line with a number in it, above or below the table."""

    row: int
    text: str
    status: Status


@dataclass
class Account:
    """Of one table."""

    columns: list[ColumnAccount]
    rows: list[tuple[int, list[str]]]  # the first few, and those with an unexplained number, by their row numbers
    row_count: int
    lines: list[LineAccount] = field(default_factory=list)
    sheet: str = ""
    has_stray_lines: bool = False  # whether any of them is unexplained

"""XLSX, XLS and ODS workbooks, as one text for each sheet.

The parser is native code that sizes its memory by what the file claims, so it runs in a child process with a limit.
"""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from assessments.readers.contract import RefusedError
from assessments.readers.decoding.text import decode
from languages import current, gettext, gettext_noop

DAMAGED = gettext_noop(
    "The file is not an XLSX, XLS or ODS workbook, or it is damaged or has a password. Save it again, or as CSV."
)
MOST_MEMORY = 2_000_000_000
MOST_SECONDS = 300


@dataclass(frozen=True)
class Sheet:
    name: str
    text: str = ""  # tab-separated, with the rows where the spreadsheet shows them
    hidden: bool = False
    doubtful: bool = False  # some text could have a decimal or a thousands mark
    fault: str = ""  # a reason to refuse the sheet, if it turns out to hold readings


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def table_text(data: bytes) -> str:
    """Of a small file with one table: its text, or its first visible sheet."""
    if not is_workbook(data):
        return decode(data)[0]
    return next((sheet.text for sheet in read_sheets(data) if not sheet.hidden), "")


def read_sheets(data: bytes, *, as_lists: bool = False) -> list[Sheet]:
    """The sheets that are not empty. In lists, rows count without a number in them, and text keeps its lines."""
    return [Sheet(**sheet) for sheet in _from_the_child(data, "lists" if as_lists else "tables")]


def unfolded_size(data: bytes) -> int:
    """Of a file's text. A few kilobytes of a packed workbook can stand for a million rows."""
    try:
        return int(_from_the_child(data, "size")) if data.startswith(b"PK\x03\x04") else len(data)
    except RefusedError:
        return len(data)  # reading it will tell why


def _from_the_child(data: bytes, wanted: str) -> Any:
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]))
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", "assessments.readers.decoding.sheet_text", wanted, current()],
            input=data,
            capture_output=True,
            env=os.environ | {"PYTHONPATH": path},
            timeout=MOST_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise RefusedError(
            gettext("The workbook took more than the limit of {limit} seconds to read.").format(limit=MOST_SECONDS)
        ) from None
    if b"memory allocation" in child.stderr or b"MemoryError" in child.stderr:
        raise RefusedError(
            gettext("The workbook needs more than the limit of {limit} GB of memory.").format(
                limit=MOST_MEMORY // 10**9
            )
        )
    if child.returncode:
        raise RefusedError(gettext(DAMAGED))
    answer = json.loads(child.stdout)
    if isinstance(answer, str):
        raise RefusedError(answer)
    return answer

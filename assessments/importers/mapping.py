"""What a file's columns can be mapped to, and a look at an unknown file so that someone can map it."""

from dataclasses import dataclass

from assessments.importers.contract import RefusedError
from assessments.importers.table import find_header, read_table
from assessments.importers.text import decode
from limits.parsing import COLUMNS

TARGETS = {name: name for name in (*COLUMNS, "time", "date", "E", "H", "B", "S", "x", "y", "z", "ignore")}


@dataclass(frozen=True)
class Inspection:
    headers: list[str]
    rows: list[list[str]]  # the first few
    guesses: dict[str, str]  # their header to one of TARGETS


def inspect(data: bytes, name: str) -> Inspection | None:
    try:
        text = decode(data)[0]
        if not (header := find_header(text, len)):
            return None
        table = read_table(text, header)
    except RefusedError:
        return None
    rows = [list(row) for row in zip(*(column[:5].to_pylist() for column in table.columns), strict=True)]
    return Inspection(table.headers, rows, {each: each for each in table.headers if each in TARGETS})

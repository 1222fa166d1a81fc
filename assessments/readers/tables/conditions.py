"""Columns that say how a reading was taken: its height, load and probe factor, and how its source was running."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
import pyarrow as pa

from assessments.readers.account import Question
from assessments.readers.contract import Imported, column_title
from assessments.readers.conversions.values import Samples
from assessments.readers.grid.table import Table
from assessments.readers.words import conditions as words
from assessments.readers.words.targets import OPERATING_CONDITIONS, Role
from languages import gettext, local
from limits.measurements.conditions import HIGHEST_HEIGHT, LONGEST_CONDITIONS, height_fault, parse_height
from limits.measurements.parsing import CONDITIONS, keyword
from limits.notation.numbers import quoted, split_number

MOST_IN_A_LOG = 20  # heights or loads; with more, they were logged and not set


def with_conditions(table: Table, roles: list[Role], imported: Imported, *, is_record: bool = False) -> Table:
    """Completes `roles`. In the table that comes back, these columns are as the engine's parser takes them."""
    for place, header in enumerate(table.headers):
        role = roles[place]
        if role.holds_values and (height := words.height_in(header)) and _is_height(height):
            roles[place] = replace(role, height=parse_height(height))
        elif role.target in ("", "ignore") and not role.mapped:
            target = words.condition_named(header)
            is_free = target and all(other.target != target for other in roles)
            if is_free and _bears_out(table, place, target, roles, imported, is_record=is_record):
                roles[place] = Role(target)
        if roles[place].target == "height":
            table = _with_heights(table, roles, place)
        elif roles[place].target == "load":
            table = _with_loads(table, roles, place, imported)
        elif roles[place].target == "probe_factor":
            _say_of_factors(table, place, roles[place], imported)
    return table


def _bears_out(
    table: Table, place: int, target: str, roles: list[Role], imported: Imported, *, is_record: bool
) -> bool:
    header, texts = table.headers[place], _texts(table.columns[place])
    if target not in CONDITIONS or not texts:
        return True
    units = {split_number(text)[1] for text in texts if re.match(r"[+\-−]?[.,]?\d", text)}
    if target == "probe_factor":
        return "" in units
    if target == "load":  # and not amperes, kilowatts or a word like "idle"
        is_share = "%" in header or any(unit.startswith("%") for unit in units)
        if not is_share and keyword(header) == "load" and units == {""}:
            if _as_percentages(texts):
                return True
            imported.notes.append(
                gettext(
                    "The column {column} has no unit, so the readings were not scaled to full load. "
                    "If it holds shares, write them like 60% current or 25% power."
                ).format(column=quoted(header))
            )
        return bool(units) and is_share
    is_timed = any(role.target == "time" for role in roles)
    if not units or (is_record and len(texts) > 1) or (is_timed and len(texts) > MOST_IN_A_LOG):
        return False
    unit = words.length_unit_in(header)
    others = [text for text in texts if not _is_height(_with_unit(text, unit))]
    if not others:
        return True
    # Such a file is not refused: without heights the highest reading counts, which is safe.
    imported.notes.append(
        gettext(
            "The column {column} was not used, as {text} is no height from 0 to {limit} m above the floor. "
            "For centimetres, say so in its header, like height (cm)."
        ).format(column=quoted(header), text=quoted(others[0]), limit=local.number(f"{HIGHEST_HEIGHT:g}"))
    )
    return False


def _as_percentages(texts: list[str]) -> dict[str, str]:
    """Bare numbers that can be shares, like 60 or 0.6, as 60%. Nothing, if any cannot."""
    if not texts or not all(re.fullmatch(r"\d{1,3}([.,]\d+)?", text) for text in texts):
        return {}
    numbers = {text: float(text.replace(",", ".")) for text in texts}
    factor = 100 if max(numbers.values()) <= 1 else 1
    if not all(1 <= number * factor <= 100 for number in numbers.values()):
        return {}
    has_comma = any("," in text for text in texts)
    written = {text: f"{number * factor:g}%" for text, number in numbers.items()}
    return {text: share.replace(".", ",") if has_comma else share for text, share in written.items()}


def _is_height(text: str) -> bool:
    try:
        return not height_fault(parse_height(text))
    except ValueError:
        return False


def _with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}".strip() if text[-1:].isdigit() else text


def _with_heights(table: Table, roles: list[Role], place: int) -> Table:
    unit = words.length_unit_in(roles[place].unit) or words.length_unit_in(table.headers[place])
    roles[place] = replace(roles[place], unit=unit)
    return _reworded(table, place, lambda text: _with_unit(text, unit))


def _with_loads(table: Table, roles: list[Role], place: int, imported: Imported) -> Table:
    header = table.headers[place]
    is_percent, kind = "%" in header + roles[place].unit, words.load_kind_in(header)
    if not (is_percent or roles[place].mapped) and (shares := _as_percentages(_texts(table.columns[place]))):
        table = _reworded(table, place, shares.__getitem__)
    is_open = any(_lacks_kind(text, is_percent=is_percent) for text in _texts(table.columns[place]))
    if is_open and not kind:
        kind, name = "current", table.name(place)
        doubt = gettext("The column {column} does not say what it is a share of.").format(
            column=quoted(column_title(name))
        )
        assumption = gettext(
            "It was taken as the source's current, which scales a field most. "
            "For its power, say so in the header, like load (% power)."
        )
        if roles[place].mapped:
            imported.notes.append(f"{doubt} {assumption}")
        else:  # in English, a charge is the battery's
            imported.ask(Question("columns", doubt, assumption, ("load", "ignore"), name))
    roles[place] = replace(roles[place], unit="%")
    return _reworded(table, place, lambda text: words.in_plain_words(text, is_percent=is_percent, kind=kind))


def _lacks_kind(text: str, *, is_percent: bool) -> bool:
    plain = words.in_plain_words(text, is_percent=is_percent)
    return plain.endswith("%") and plain != "100%"


def _say_of_factors(table: Table, place: int, role: Role, imported: Imported) -> None:
    name = table.name(place)
    if role.mapped or keyword(name) == "probe_factor" or not _texts(table.columns[place]):
        return
    doubt = gettext("The column {column} holds factors, which the values may include already.").format(
        column=quoted(column_title(name))
    )
    assumption = gettext("The values are multiplied by them. If that was done before, map the column to ignore.")
    imported.ask(Question("columns", doubt, assumption, ("probe_factor", "ignore"), name))


def _texts(column: pa.Array) -> list[str]:
    return [text for text in column.unique().to_pylist() if text]


def _reworded(table: Table, place: int, change: Callable[[str], str]) -> Table:
    encoded = table.columns[place].dictionary_encode()
    texts = pa.array([change(text) if text else "" for text in encoded.dictionary.to_pylist()], pa.string())
    return table.with_column(place, texts.take(encoded.indices))


def note_operating_conditions(table: Table, roles: list[Role], groups: Iterable[Samples], imported: Imported) -> None:
    """Each source's different texts, in the order of their rows."""
    place = next((place for place, role in enumerate(roles) if role.target == OPERATING_CONDITIONS), None)
    if place is None or not _texts(table.columns[place]):
        return
    rows, names = defaultdict(list), dict[str, str]()
    for reading, at in groups:
        rows[names.setdefault(reading.source.casefold(), reading.source)].append(at)
    for source, places in rows.items():
        texts = _texts(table.columns[place].take(np.sort(np.concatenate(places))))
        add_operating_conditions(imported, source, "; ".join(map(_tidied, texts)))


def add_operating_conditions(imported: Imported, source: str, text: str) -> None:
    held = imported.operating_conditions
    source = next((name for name in held if name.casefold() == source.casefold()), source)
    whole = "; ".join(dict.fromkeys(filter(None, [held.get(source), text])))
    if len(whole) > LONGEST_CONDITIONS:
        whole = f"{whole[: LONGEST_CONDITIONS - 1]}…"
        imported.notes.append(
            gettext("Operating conditions were cut to {limit} characters. The file is kept.").format(
                limit=LONGEST_CONDITIONS
            )
        )
    if whole:
        held[source] = whole


def _tidied(text: str) -> str:
    # An export puts an apostrophe before what a spreadsheet would take for a formula.
    return re.sub(r"^'+(?=[=+@-])", "", "".join(filter(str.isprintable, " ".join(text.split()))))

"""A block of cells from a spreadsheet, as the grid's cells. Nothing is stored, and what is in doubt is refused."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assessments.readers.contract import Options, RefusedError
from assessments.readers.headers.roles import check_headers, roles_of
from assessments.readers.words import vocabulary
from assessments.readers.words.conditions import condition_named, in_plain_words, length_unit_in, load_kind_in
from assessments.readers.words.spellings import is_value, known_unit
from assessments.readers.words.targets import Role
from assessments.surveys.forms import MOST_TYPED_ROWS, QUANTITY_CHOICES, RowForm
from languages import local
from limits.law.regime import BODY_PARTS
from limits.measurements.parsing import COLUMNS, keyword, parse_choice, parse_flag
from limits.measurements.readings import DETECTORS
from limits.notation.numbers import quoted, split_number
from limits.notation.units import QUANTITIES, format_frequency, quantity_of

LONGEST_BLOCK = 500_000  # characters
MOST_COLUMNS = 60
_SHOWN = [name for name, own in RowForm.base_fields.items() if not own.widget.is_hidden]
_NUMERIC = ("value", "frequency", "frequency_max", "duty", "uncertainty", "height", "load")
_THOUSANDS_OR_NOT = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")

Row = dict[str, str]


@dataclass
class Block:
    rows: list[Row]
    has_header: bool
    notes: list[str] = field(default_factory=list)


def read_block(text: str, first_column: str) -> Block:
    """Without a header, the columns are the grid's own, from `first_column` on. Raises ValidationError."""
    table = _table(text)
    roles = [_with_condition(cell, role) for cell, role in zip(table[0], roles_of(table[0], Options()), strict=True)]
    if _is_header(table[0], roles):
        block = _under_header(table[0], roles, table[1:])
    else:
        block = _by_position(table, first_column)
    if not block.rows:
        raise ValidationError(_("The block has a header, but no readings."))
    if len(block.rows) > MOST_TYPED_ROWS:
        raise _too_large()
    for number, row in enumerate(block.rows, 1):
        for name, cell in row.items():
            try:
                row[name] = _as_the_grid_has_it(name, cell) if cell else ""
            except ValueError as error:
                place = {"row": number, "column": _label(name), "cause": error}
                raise ValidationError(_("Row %(row)d of the block, %(column)s: %(cause)s") % place) from None
    _check_decimal_marks(block.rows)
    _take_quantities_from_units(block)
    return block


def _label(name: str) -> str:
    return str(RowForm.base_fields[name].label)


def _too_large() -> ValidationError:
    return ValidationError(_("The block is too large for the grid of %d rows. Upload it as a file.") % MOST_TYPED_ROWS)


def _table(text: str) -> list[list[str]]:
    """Rows of one length, without those that are empty."""
    if len(text) > LONGEST_BLOCK:
        raise _too_large()
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:
        raise ValidationError(_("A quotation mark in the block leaves it unclear where a cell ends.")) from None
    rows = [cells for line in lines if any(cells := [" ".join(cell.split()) for cell in line])]
    if not rows:
        raise ValidationError(_("The block is empty."))
    width = max(place for row in rows for place, cell in enumerate(row, 1) if cell)
    if len(rows) > MOST_TYPED_ROWS + 1 or width > MOST_COLUMNS:
        raise _too_large()
    if width == 1 and all(len(re.split(r";|,(?! )", row[0])) > 3 for row in rows):
        raise ValidationError(_("This is the text of a CSV file, not a spreadsheet's cells. Upload the file."))
    return [[*row, *[""] * width][:width] for row in rows]


def _with_condition(header: str, role: Role) -> Role:
    """The unit of a load is what it is a percentage of."""
    target = condition_named(header)
    if target == "height":
        return Role(target, length_unit_in(header))
    if target == "load":
        return Role(target, f"{'%' * ('%' in header)} {load_kind_in(header)}".strip())
    return Role(target.removeprefix("operating_")) if target else role


def _is_header(cells: Sequence[str], roles: Sequence[Role]) -> bool:
    if any(is_value(cell) for cell in cells):
        return False
    # "Position 1", "B" and "mT" can be read as headers too, but are as likely the cells of a row.
    sure = [
        role
        for cell, role in zip(cells, roles, strict=True)
        if (role.target in COLUMNS or role.holds_values) and cell not in QUANTITIES and not known_unit(cell)
    ]
    if len(cells) == 1:
        return bool(sure) and not (sure[0].is_guess or sure[0].label)
    return len(sure) > 1 or any(role.holds_values and role.unit for role in sure)


def _by_position(table: list[list[str]], first_column: str) -> Block:
    main = list(RowForm.MAIN)
    names = main[main.index(first_column) :] if first_column in main else [first_column]
    if first_column not in _SHOWN or len(table[0]) > len(names):
        cause = _("The block has more columns than the grid has from this cell on. Copy it with a row of headers.")
        raise ValidationError(cause)
    names = names[: len(table[0])]
    rows = [dict(zip(names, cells, strict=True)) for cells in table]
    if "value" not in names and any(is_value(row.get("source", "")) for row in rows):
        raise ValidationError(_("The block has values where the grid has the source. Copy it with a row of headers."))
    note = _("The block has no header, so its columns were taken as: %s.") % ", ".join(map(_label, names))
    return Block(rows, has_header=False, notes=[note])


def _under_header(headers: list[str], roles: list[Role], table: list[list[str]]) -> Block:
    try:
        check_headers(headers, roles, None)
    except RefusedError as error:
        cause = _("It is unclear what the column %s holds. Rename it, or upload the sheet as a file.")
        raise ValidationError(cause % quoted(error.faults[0].column)) from None
    if sum(role.holds_values for role in roles) > 1:
        raise ValidationError(_("The block has several columns of values. Upload it as a file, which takes those."))
    block = Block([{} for _cells in table], has_header=True)
    for place, (header, role) in enumerate(zip(headers, roles, strict=True)):
        cells = [row[place] for row in table]
        if _is_left_out(header, role, cells):
            block.notes += [_("The column %s was left out.") % quoted(header)] * any(cells)
            continue
        for row, cell in zip(block.rows, cells, strict=True):
            for name, text in _cells_of(role, cell).items():
                if text and row.get(name) and _differs(name, row[name], text):
                    cause = _("The block gives both %(one)s and %(other)s for one reading. Leave one out.")
                    raise ValidationError(cause % {"one": quoted(row[name]), "other": quoted(text)})
                row[name] = row.get(name) or text
    return block


def _differs(name: str, one: str, other: str) -> bool:
    return known_unit(one) != known_unit(other) if name == "unit" else keyword(one) != keyword(other)


def _is_left_out(header: str, role: Role, cells: list[str]) -> bool:
    """Raises ValidationError if the readings would mean something else without the column."""
    says_more = role.harmonic or role.label or role.height is not None
    is_plain_value = role.target in ("value", "named", "total", "signal") and not says_more
    if is_plain_value or (role.target in _SHOWN and not role.statistic):
        return False
    if not header and any(cells):
        raise ValidationError(_("A column of the block has no header. Give it one, or leave it out."))
    is_neutral = role.target == "bin_weight" and set(cells) <= {"", "1", "1.0"}
    is_aside = role.target in ("", "ignore", "time", "date") and keyword(header) != "calculation"
    if is_aside or is_neutral or not any(cells):
        return True
    raise ValidationError(_("The grid cannot take the column %s. Upload the sheet as a file.") % quoted(header))


def _cells_of(role: Role, cell: str) -> Row:
    """With what the header says about it."""
    if not role.holds_values:
        if role.target == "load":
            return {"load": in_plain_words(cell, is_percent="%" in role.unit, kind=role.unit.strip("% "))}
        is_bare = cell[-1:].isdigit() and role.target in _NUMERIC
        return {role.target: f"{cell} {role.unit}".strip() if is_bare else cell}
    said = {"unit": role.unit, "quantity": role.quantity, "detector": role.detector, "body_part": role.body_part}
    if role.band:
        low, high = (format_frequency(hertz, 14) for hertz in role.band)
        said |= {"frequency": low, "frequency_max": high if high != low else ""}
    return {"value": cell} | {name: text for name, text in said.items() if text}


def _as_the_grid_has_it(name: str, cell: str) -> str:
    """A list or a tick box would drop what it does not offer, so that is refused here. The grid checks the rest."""
    if name == "quantity":
        labels = {keyword(str(label)): value for value, label in QUANTITY_CHOICES}
        labels |= {keyword(quantity.label): value for value, quantity in QUANTITIES.items()}
        return labels.get(keyword(cell)) or parse_choice(cell, QUANTITIES)
    if name in ("detector", "body_part"):
        usual, *others = DETECTORS if name == "detector" else BODY_PARTS
        return parse_choice(cell, [usual, *others]).removeprefix(usual)
    if name in ("check", "regime"):
        return parse_choice(cell, [value for value, _words in RowForm.base_fields[name].widget.choices if value])
    if name in ("near_body", "overload"):
        return "on" if parse_flag(vocabulary.FLAGS.get(vocabulary.tight(cell), cell)) else ""
    if name in ("point", "source") and re.fullmatch(r"(?i)[\W_]+|ditto|dito|idem|same|as above", cell):
        raise ValueError(_("%s is no name. Write the name in each row.") % quoted(cell))
    return cell


def _check_decimal_marks(rows: list[Row]) -> None:
    """Typed, 1.250 is a little over one, as is 1,250 in German. Beside the other decimal mark it is thousands."""
    own, other = (",", ".") if local.uses_comma() else (".", ",")
    numbers = [split_number(row.get(name, "").lstrip("<± "))[0] for row in rows for name in _NUMERIC]
    doubtful = [number for number in numbers if own in number and _THOUSANDS_OR_NOT.fullmatch(number)]
    if doubtful and any(re.search(rf"[{other}]\d+$", number) for number in numbers):
        cause = _("The block has decimal commas, so %s may have a thousands mark. Copy it without such marks.")
        if other == ".":
            cause = _("The block has decimal points, so %s may have a thousands mark. Copy it without such marks.")
        raise ValidationError(cause % quoted(doubtful[0]))


def _take_quantities_from_units(block: Block) -> None:
    if not block.has_header or "quantity" in block.rows[0]:
        return
    for row in block.rows:
        if unit := known_unit(row.get("unit") or split_number(row.get("value", "").lstrip("<"))[1]):
            row["quantity"] = quantity_of(unit)
    if any("quantity" in row for row in block.rows):
        block.notes.append(_("No quantity is named, so it was taken from the unit."))

"""The child process of `workbook`. It reads a workbook, and writes its sheets, or a refusal, as JSON."""

import csv
import io
import json
import re
import sys
import unicodedata
import zipfile
from contextlib import suppress
from dataclasses import asdict
from datetime import date, time, timedelta

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assessments.readers.contract import LARGEST_FILE, MOST_SHEET_CELLS, RefusedError
from assessments.readers.decoding import cell_formats
from assessments.readers.decoding.cell_formats import EITHER_MARK
from assessments.readers.decoding.workbook import MOST_MEMORY, Sheet
from languages import gettext, local, speaking

_AMOUNT = re.compile(r"<?\d[\d.,]* ?(?![kMG]?Hz)[^\d\s]{0,7}$")


def _too_wide() -> RefusedError:
    return RefusedError(
        gettext("A sheet spans more than the limit of {limit} cells.").format(limit=local.count(MOST_SHEET_CELLS))
    )


def _too_large() -> RefusedError:
    return RefusedError(
        gettext("Unpacked, the workbook is larger than the limit of {limit} MB.").format(limit=LARGEST_FILE // 10**6)
    )


def read(data: bytes, *, as_lists: bool = False) -> list[Sheet]:
    is_zip = data.startswith(b"PK")
    book = CalamineWorkbook.from_filelike(io.BytesIO(_repacked(data) if is_zip else data))
    sheets, size = [], 0
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if about.visible != SheetVisibleEnum.Visible:
            sheets.append(Sheet(about.name, hidden=True))
        elif (sheet := book.get_sheet_by_name(about.name)).end:
            _check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
            sheets.append(_as_list(sheet) if as_lists else _as_text(sheet, b"" if is_zip else data))
            if (size := size + len(sheets[-1].text)) > LARGEST_FILE:
                raise _too_large()
    return sheets


def _check_extent(rows: int, columns: int) -> None:
    if rows * columns > MOST_SHEET_CELLS:
        raise _too_wide()


def _repacked(data: bytes) -> bytes:
    """Checks the sizes, and turns into text what the parser would lose."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as copy:
        if sum(member.file_size for member in source.infolist()) > LARGEST_FILE:
            raise _too_large()
        names = source.namelist()
        if "word/document.xml" in names:
            raise RefusedError(
                gettext(
                    "The file is a Word document, not a workbook. Copy its table and paste that, or save it as CSV."
                )
            )
        if not any(name.startswith("xl/") or name == "content.xml" for name in names):
            raise RefusedError(
                gettext("The file is a ZIP archive, not a workbook. Unpack it, and use the CSV or XLSX file in it.")
            )
        styles = cell_formats.excel_styles(source.read("xl/styles.xml")) if "xl/styles.xml" in names else {}
        is_stale = "xl/workbook.xml" in names and cell_formats.must_recalculate(source.read("xl/workbook.xml"))
        for member in source.infolist():
            with source.open(member) as stream:
                part = stream.read(member.file_size)  # never more than was declared
            if member.filename.startswith("xl/worksheets/") and member.filename.endswith(".xml"):
                _check_declared_extent(part)
                part = cell_formats.excel_sheet(part, styles, is_stale=is_stale)
            elif member.filename == "content.xml":
                part = cell_formats.open_document(part)
            copy.writestr(member.filename, part)
    return packed.getvalue()


def _check_declared_extent(xml: bytes) -> None:
    if declared := re.search(rb'dimension ref="(?:\w+:)?([A-Z]{1,4})(\d{1,9})"', xml[:10_000]):
        columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(declared[1])))
        _check_extent(int(declared[2]), columns)


def _as_text(sheet: CalamineSheet, old_workbook: bytes) -> Sheet:
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False)  # type: ignore[assignment]
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if top < len(rows) and left < len(rows[top]):
            _spread(rows[top : bottom + 1], left, right)
    doubtful = any(isinstance(cell, str) and EITHER_MARK.search(cell) for row in rows for cell in row)
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows([_cell(c, doubtful) for c in row] for row in rows)
    fault = _percent_fault(rows) if old_workbook else ""
    if unit := cell_formats.unit_in_old_format(old_workbook):
        fault = gettext(
            "Some cells show {unit} through their format, which cannot be read in an XLS file. Save it as XLSX or CSV."
        ).format(unit=unit)
    return Sheet(sheet.name, text.getvalue(), doubtful=doubtful, fault=fault)


def _as_list(sheet: CalamineSheet) -> Sheet:
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False)  # type: ignore[assignment]
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or []:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row) and any(cell != "" for cell in row):
                row[left] = rows[top][left]
    doubtful = any(isinstance(cell, str) and EITHER_MARK.match(cell) for row in rows for cell in row)
    text = io.StringIO()
    cells = ([_lines(cell) if isinstance(cell, str) else _cell(cell, doubtful) for cell in row] for row in rows)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(cells)
    return Sheet(sheet.name, text.getvalue(), doubtful=doubtful)


def _lines(cell: str) -> str:
    return "\n".join(_cell(line, False) for line in cell.replace("\0", "").splitlines())


def _spread(rows: list[list[object]], left: int, right: int) -> None:
    """A cell merged down speaks for each of its rows of readings, and a header merged across for each column."""
    merged = rows[0][left]
    for row in rows[1:]:
        if any(isinstance(cell, int | float) or _AMOUNT.match(str(cell)) for cell in row):
            row[left] = merged
    others = [cell for cell in rows[0][:left] + rows[0][right + 1 :] if cell != ""]
    is_header = isinstance(merged, str) and not any(isinstance(cell, int | float) for cell in others)
    if is_header and others and not _AMOUNT.match(str(merged)):
        rows[0][left : right + 1] = [merged] * len(rows[0][left : right + 1])


def _cell(cell: object, doubtful: bool) -> str:
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        return f"{text}0" if doubtful and EITHER_MARK.search(text) and "e" not in text else text
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        return f"{cell.total_seconds():.6f} s"
    return unicodedata.normalize("NFC", " ".join(str(cell).split()))


def _percent_fault(rows: list[list[object]]) -> str:
    """In an XLS file, 0.25 and a cell formatted as 25% look the same to the parser."""
    for number, row in enumerate(rows):
        for place, cell in enumerate(row):
            if not isinstance(cell, str) or "%" not in cell:
                continue
            if cell.strip() == "%":
                near = row
            elif re.match(r"(?i)\s*(value|index|duty|uncertainty)\b.*%", cell) and number < 200:
                near = [below[place] for below in rows[number:]]
            else:
                continue
            if any(isinstance(cell, float) and 0 < cell < 10 and (cell <= 1 or cell % 1) for cell in near):
                return gettext(
                    "An XLS file does not show whether 0.25 means 25% (see row {row}). Save it as XLSX or CSV."
                ).format(row=number + 1)
    return ""


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    try:
        sheets = read(sys.stdin.buffer.read(), as_lists="lists" in sys.argv)
        answer: object = sum(len(sheet.text) for sheet in sheets) if "size" in sys.argv else list(map(asdict, sheets))
    except RefusedError as error:
        answer = str(error)
    except CalamineError as error:
        if "limit exceeded" not in str(error):
            raise
        answer = str(_too_wide())  # the sheet declared less than it spans
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    with speaking(sys.argv[2]):
        main()

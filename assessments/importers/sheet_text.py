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
from decimal import Decimal

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assessments.importers.contract import LARGEST_FILE, MOST_SHEET_CELLS, RefusedError
from assessments.importers.workbook import MOST_MEMORY, Sheet

_EITHER_MARK = re.compile(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,])")
_TOO_WIDE = f"A sheet spans more than the limit of {MOST_SHEET_CELLS:,} cells."
_TOO_LARGE = f"Unpacked, the workbook is larger than the limit of {LARGEST_FILE // 10**6} MB."


def read(data: bytes) -> list[Sheet]:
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
            sheets.append(_as_text(sheet, knows_formats=is_zip))
            if (size := size + len(sheets[-1].text)) > LARGEST_FILE:
                raise RefusedError(_TOO_LARGE)
    return sheets


def _check_extent(rows: int, columns: int) -> None:
    if rows * columns > MOST_SHEET_CELLS:
        raise RefusedError(_TOO_WIDE)


def _repacked(data: bytes) -> bytes:
    """Checks the sizes, and turns percentages and errors into text: the parser would give 0.25 and a blank."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as copy:
        if sum(member.file_size for member in source.infolist()) > LARGEST_FILE:
            raise RefusedError(_TOO_LARGE)
        styles = _percent_styles(source.read("xl/styles.xml")) if "xl/styles.xml" in source.namelist() else set()
        for member in source.infolist():
            with source.open(member) as stream:
                part = stream.read(member.file_size)  # never more than was declared
            if member.filename.startswith("xl/worksheets/") and member.filename.endswith(".xml"):
                part = _excel_sheet(part, styles)
            elif member.filename == "content.xml" and b'"percentage"' in part:
                part = re.sub(rb'<table:table-cell [^<>]*value-type="percentage"[^<>]*>', _open_percentage, part)
            copy.writestr(member.filename, part)
    return packed.getvalue()


def _percent_styles(styles: bytes) -> set[bytes]:
    formats = {b"9", b"10"}  # built in
    for tag in re.findall(rb"<(?:\w+:)?numFmt [^<>]*>", styles):
        if b"%" in re.sub(rb"&quot;.*?&quot;|\\.", b"", _attribute(tag, b"formatCode")):
            formats.add(_attribute(tag, b"numFmtId"))
    used = re.search(rb"cellXfs[ >].*?cellXfs>", styles, re.DOTALL)
    tags = re.findall(rb"<(?:\w+:)?xf[ />][^<>]*", used[0]) if used else []
    return {b"%d" % place for place, tag in enumerate(tags) if _attribute(tag, b"numFmtId") in formats}


def _attribute(tag: bytes, name: bytes) -> bytes:
    found = re.search(rb"\s" + name + rb'="([^"]*)"', tag)
    return found[1] if found else b""


def _percent(number: bytes) -> bytes:
    return f"{(Decimal(f'{float(number):.15g}') * 100).normalize():f}%".encode()


def _excel_sheet(xml: bytes, percent_styles: set[bytes]) -> bytes:
    if declared := re.search(rb'dimension ref="(?:\w+:)?([A-Z]{1,4})(\d{1,9})"', xml[:10_000]):
        columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(declared[1])))
        _check_extent(int(declared[2]), columns)

    def as_text(cell: re.Match[bytes]) -> bytes:
        if _attribute(cell[1], b"t") not in (b"", b"n"):
            return cell[0]
        return cell[1].replace(b' t="n"', b"") + b' t="str">' + cell[2] + _percent(cell[3])

    if percent_styles:
        cell = rb'(<(?:\w+:)?c\s[^<>]*?(?<=\s)s="(?:%s)"[^<>/]*)>' % b"|".join(percent_styles)
        formula = rb"(?:<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>))?"
        xml = re.sub(cell + rb"(\s*" + formula + rb"\s*<(?:\w+:)?v>)([^<]+)", as_text, xml)
    return re.sub(rb' t="e"(?=[^<>]*>)', b' t="str"', xml)


def _open_percentage(cell: re.Match[bytes]) -> bytes:
    text = _percent(_attribute(cell[0], b"office:value"))
    tag = re.sub(rb'\soffice:value="[^"]*"', b' office:string-value="' + text + b'"', cell[0])
    return tag.replace(b'value-type="percentage"', b'value-type="string"')


def _as_text(sheet: CalamineSheet, *, knows_formats: bool) -> Sheet:
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False)  # type: ignore[assignment]
    # A cell merged down a column speaks for each of its rows.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        if top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                if any(isinstance(cell, int | float) for cell in row):
                    row[left] = rows[top][left]
    doubtful = any(isinstance(cell, str) and _EITHER_MARK.search(cell) for row in rows for cell in row)
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows([_cell(c, doubtful) for c in row] for row in rows)
    return Sheet(sheet.name, text.getvalue(), doubtful=doubtful, fault="" if knows_formats else _percent_fault(rows))


def _cell(cell: object, doubtful: bool) -> str:
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        return f"{text}0" if doubtful and _EITHER_MARK.search(text) and "e" not in text else text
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
            if any(isinstance(each, float) and 0 < each < 10 and (each <= 1 or each % 1) for each in near):
                return (
                    f"An XLS file does not show whether 0.25 means 25% (see row {number + 1}). Save it as XLSX or CSV."
                )
    return ""


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    try:
        answer: object = [asdict(sheet) for sheet in read(sys.stdin.buffer.read())]
    except RefusedError as error:
        answer = str(error)
    except CalamineError as error:
        if "limit exceeded" not in str(error):
            raise
        answer = _TOO_WIDE  # the sheet declared less than it spans
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    main()

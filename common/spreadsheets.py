import csv
import io
from collections.abc import Iterable, Sequence


def as_text(cell: str) -> str:
    """Keeps a spreadsheet from running a user's text as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerows([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in [header, *rows])
    return buffer.getvalue().encode("utf-8-sig")


def to_xlsx(header: Sequence[str], rows: Iterable[Sequence[object]], sheet_name: str) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    options = {
        "in_memory": True,
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "default_date_format": "yyyy-mm-dd",
    }
    with xlsxwriter.Workbook(buffer, options) as book:
        sheet = book.add_worksheet(sheet_name[:31])  # the most that Excel takes
        sheet.write_row(0, 0, header, book.add_format({"bold": True, "bottom": 1}))
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row):
                # write() would take text in braces for an array formula, whatever the options say.
                (sheet.write_string if isinstance(cell, str) and cell else sheet.write)(number, column, cell)
        sheet.freeze_panes(1, 0)
        sheet.autofit(420)
    return buffer.getvalue()

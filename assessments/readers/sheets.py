"""The sheets of a workbook as one import. One bad sheet refuses the whole."""

import re
from collections.abc import Callable, Hashable
from dataclasses import replace

from assessments.readers.account import Question
from assessments.readers.contract import (
    CHOICES,
    Document,
    Imported,
    NoTableError,
    Options,
    RefusedError,
    check_samples,
)
from assessments.readers.conversions.values import as_part, copy_of
from assessments.readers.decoding import workbook
from assessments.readers.grid.contents import AMOUNT_OF_FIELD
from assessments.readers.tables.conditions import add_operating_conditions
from assessments.readers.words import vocabulary as words
from languages import gettext
from limits.measurements.parsing import parse_name
from limits.measurements.readings import Log, Measurement, Reading, Waveform, describing
from limits.notation.numbers import quoted
from limits.notation.units import family

Reader = Callable[[Document, Options], Imported]


def read_workbook(data: bytes, point: str, options: Options, read: Reader) -> Imported:
    """Every visible sheet that holds a known table."""
    sheets = workbook.read_sheets(data)
    names = tuple(sheet.name for sheet in sheets)
    if options.sheet and options.sheet not in names:
        raise RefusedError(
            gettext("The sheets are {sheets}. Name one of them (--sheet).").format(sheets=", ".join(map(quoted, names)))
        )
    whole, found = Imported(""), {}
    unknown = RefusedError(gettext("The workbook has no visible sheet with anything in it."))
    for sheet in sheets:
        if sheet.hidden or options.sheet not in ("", sheet.name):
            hidden = gettext("The sheet {sheet} is hidden and was not read.").format(sheet=quoted(sheet.name))
            passed_over = gettext("The sheet {sheet} was not chosen and was not read.").format(sheet=quoted(sheet.name))
            whole.notes.append(hidden if sheet.hidden else passed_over)
            continue
        # Numeric cells are exact. Only numbers typed as text can leave the decimal mark open.
        decimal = (options.decimal or "unsure") if sheet.doubtful else "point"
        try:
            found[sheet.name] = read(Document(sheet.text, point, sheet.name, names), replace(options, decimal=decimal))
            if sheet.fault:
                raise RefusedError(sheet.fault)
        except NoTableError as error:
            unknown = unknown if unknown.accounts else error
            _pass_over(whole, sheet, error, options)
        except RefusedError as error:
            raise _in_sheet(error, sheet.name, is_one_of_many=len(sheets) > 1) from None
    with_readings = {name: imported for name, imported in found.items() if imported.measurements}
    if not with_readings:
        raise unknown
    _tell_apart(whole, with_readings, options)
    for name, imported in found.items():
        _take_in(whole, imported, name, is_one_of_many=len(sheets) > 1)
    if len(with_readings) > 1 and options.sheets_are != "points":
        whole.notes.append(
            gettext("{count} sheets were read. Readings with the same point's name count together.").format(
                count=len(with_readings)
            )
        )
    whole.format = ", ".join(dict.fromkeys(imported.format for imported in with_readings.values()))
    return whole


def _in_sheet(error: RefusedError, name: str, *, is_one_of_many: bool) -> RefusedError:
    error.accounts = [replace(account, sheet=name * is_one_of_many) for account in error.accounts]
    return error.reworded(lambda fault: replace(fault, sheet=name))


def _pass_over(whole: Imported, sheet: workbook.Sheet, error: NoTableError, options: Options) -> None:
    has_numbers = any(column.status == "unexplained" for account in error.accounts for column in account.columns)
    if (has_numbers or re.search(AMOUNT_OF_FIELD, sheet.text[:1_000_000])) and not options.outside:
        doubt = gettext("The sheet {sheet} holds numbers, under no header that is known.").format(
            sheet=quoted(sheet.name)
        )
        whole.ask(Question("outside", doubt, gettext("They were not used."), CHOICES["outside"]))
    else:
        whole.notes.append(
            gettext("The sheet {sheet} was not read: it has no rows under a known header.").format(
                sheet=quoted(sheet.name)
            )
        )


def _take_in(whole: Imported, imported: Imported, name: str, *, is_one_of_many: bool) -> None:
    def in_sheet(note: str) -> str:
        return gettext("Sheet {sheet}: {cause}").format(sheet=quoted(name), cause=note) if is_one_of_many else note

    whole.readings += imported.readings
    whole.logs += imported.logs
    whole.waveforms += imported.waveforms
    whole.positions |= imported.positions
    for source, text in imported.operating_conditions.items():
        add_operating_conditions(whole, source, text)
    whole.untried |= imported.untried
    whole.accounts += [replace(account, sheet=name if is_one_of_many else "") for account in imported.accounts]
    asked = set(map(str, imported.questions))
    whole.notes += [in_sheet(note) for note in imported.notes if note not in asked]
    for question in imported.questions:
        whole.ask(replace(question, doubt=in_sheet(question.doubt)))
    lengths = [len(log.times) for log in whole.logs] + [waveform.samples.shape[1] for waveform in whole.waveforms]
    check_samples(len(whole.readings) + sum(lengths))


def _component(measurement: Measurement) -> Hashable:
    if isinstance(measurement, Waveform):
        return None
    reading = measurement.reading if isinstance(measurement, Log) else measurement
    return reading.point.casefold(), reading.source.casefold(), family(reading.quantity), reading.check or reading.band


def _tell_apart(whole: Imported, sheets: dict[str, Imported], options: Options) -> None:
    """Sheets that measure the same at the same point: a sheet for each service, each day, or each place."""
    if len(sheets) < 2:
        return
    first: dict[Hashable, str] = {}
    shared = {
        component
        for name, imported in sheets.items()
        for component in set(map(_component, imported.measurements))
        if component and first.setdefault(component, name) != name
    }
    choice = options.sheets_are
    if shared and not choice:
        choice = "repeats" if all(map(words.names_a_repeat, sheets)) or _are_heights(sheets) else "parts"
        assumption = {
            "repeats": gettext("They were taken as repeats, of which the highest counts."),
            "parts": gettext("They were taken as parts that add, each stored as a source of its own."),
        }[choice]
        doubt = gettext("Several sheets hold the same quantity at the same point and frequency.")
        whole.ask(Question("sheets_are", doubt, assumption, CHOICES["sheets_are"]))
    for name, imported in sheets.items():
        if choice in ("parts", "points"):
            _rename(imported, parse_name(name), shared if choice == "parts" else None)


def _are_heights(sheets: dict[str, Imported]) -> bool:
    """Three or more sheets, each with a height of its own."""
    heights = [{describing(one).height for one in imported.measurements} for imported in sheets.values()]
    every = set().union(*heights)
    is_service = any(words.SERVICES.search(words.folded(name)) for name in sheets)
    return None not in every and not is_service and 3 <= len(every) == len(heights) == sum(map(len, heights))


def _rename(imported: Imported, sheet: str, parts: set[Hashable] | None) -> None:
    """As a part of the components in `parts` or, with none, as the sheet's own points."""
    is_one_point = (
        len({measurement.point for measurement in [*imported.readings, *(log.reading for log in imported.logs)]}) < 2
    )

    def renamed(reading: Reading) -> Reading:
        if parts is None:
            return copy_of(reading, point=sheet if is_one_point else f"{sheet}: {reading.point[:160]}")
        return as_part(reading, sheet) if _component(reading) in parts else reading

    imported.readings = list(map(renamed, imported.readings))
    imported.logs = [replace(log, reading=renamed(log.reading)) for log in imported.logs]
    if parts is None:
        imported.waveforms = [replace(waveform, point=sheet) for waveform in imported.waveforms]
        imported.positions = {f"{sheet}: {name[:160]}": at for name, at in imported.positions.items()}

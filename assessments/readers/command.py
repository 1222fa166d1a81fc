"""`evaluate`: a file against a regime, on the command line."""

import argparse
import csv
import io
import json
import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any, TextIO

from assessments.readers.contract import CHOICES, KINDS, Options, RefusedError
from assessments.readers.decoding.text import check_size
from assessments.readers.decoding.workbook import table_text
from assessments.readers.words.targets import parse_target
from common.spreadsheets import as_text
from languages import ENGLISH, NAMES, gettext, pgettext, speaking
from limits import RegimeError, Result, UnknownRegimeError, evaluate, get_regime
from limits.evidence.evaluation import POLICIES
from limits.law.regime import BODY_PARTS
from limits.measurements.readings import METHODS
from limits.notation.numbers import format_index
from limits.verdicts.groups import GROUPS

HELP = "Evaluate a file of readings, a log or a waveform against a regime. Needs no database."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path)
    parser.add_argument("--regime", required=True, metavar="ID", help="for example eu-2013-35")
    parser.add_argument("--format", choices=WRITERS, default="table")
    parser.add_argument("--language", choices=NAMES, default=ENGLISH, help="of the sentences; codes never change")
    parser.add_argument("--kind", choices=KINDS, help="times in a readings table are averaged only with 'log'")
    parser.add_argument("--uncertainty-policy", choices=POLICIES, default="additive")
    parser.add_argument(
        "--spatial-averaging-reason",
        default="",
        metavar="WORDS",
        help="with a reason, heating is averaged over three or more heights at a point",
    )
    unsaid = parser.add_argument_group("what the file does not say")
    for name in ("point", "source", "quantity", "unit", "frequency", "frequency-max", "uncertainty"):
        unsaid.add_argument(f"--{name}")
    unsaid.add_argument("--height", help='above the floor, like "1.5 m"')
    unsaid.add_argument("--load", help='at which the source ran, like "60%% current" or "25%% power"')
    unsaid.add_argument("--probe-factor", help="by which the displayed field is multiplied, like 1.08")
    unsaid.add_argument("--body-part", choices=BODY_PARTS)
    unsaid.add_argument("--date-order", choices=CHOICES["date_order"])
    unsaid.add_argument("--decimal", choices=CHOICES["decimal"])
    unsaid.add_argument("--frequency-unit", help="of frequencies that have none: Hz, kHz, MHz or GHz")
    unsaid.add_argument("--time-unit", help="of times that have none: s, ms, µs, ns, min, h, d, mm:ss or hh:mm")
    unsaid.add_argument("--clock", choices=CHOICES["clock"], help="for a log whose times step back")
    layout = parser.add_argument_group("the table's layout")
    layout.add_argument(
        "--column",
        action="append",
        default=[],
        type=_renaming,
        metavar="THEIRS=OURS",
        help='like "Ort=point", "column 3=ignore", "FM=E@88-108 MHz" or "column 2=B (mT)@50 Hz"',
    )
    layout.add_argument("--columns-are", choices=CHOICES["columns_are"], help="several columns of the same quantity")
    layout.add_argument("--first-row", metavar="N", help="the row in which the table's numbers start")
    layout.add_argument("--outside", choices=CHOICES["outside"], help="numbers outside the table are no readings")
    layout.add_argument("--sheet", metavar="NAME", help="read only this sheet of a workbook")
    layout.add_argument("--sheets-are", choices=CHOICES["sheets_are"], help="several sheets that measure the same")
    trace = parser.add_argument_group("spectrum analysers")
    trace.add_argument(
        "--antenna-factor", metavar="FILE", help="with the columns frequency and factor (dB/m), or a number"
    )
    trace.add_argument("--cable-loss", metavar="DB")
    trace.add_argument("--rbw", help='the resolution bandwidth, like "100 kHz"')
    waveform = parser.add_argument_group("waveforms")
    waveform.add_argument("--scale", help='for columns in volts, like "10 mT/V", or "5 T/s/V" for a coil')
    waveform.add_argument("--sample-rate", help='for samples without times, like "50 kHz"')
    waveform.add_argument("--bandwidth", dest="bandwidth_hz", metavar="FREQUENCY", help="the probe's highest frequency")
    waveform.add_argument("--channels", help="like 1,2,3, counted from the first signal column")
    waveform.add_argument("--method", choices=METHODS)


def _renaming(text: str) -> tuple[str, str]:
    theirs, _, ours = text.rpartition("=")
    try:
        parse_target(ours if theirs else text + "=")
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"write THEIRS=OURS. {error}") from None
    return theirs, ours


def _antenna_factor(given: str) -> str:
    """A number stands for itself, and anything else names a file."""
    path = Path(given)
    if re.fullmatch(r"(?i)[+-]?[\d.,]+\s*(db.*)?", given) and not path.is_file():
        return given
    try:
        check_size(path.stat().st_size)
        return table_text(path.read_bytes())
    except (OSError, RefusedError) as error:
        cause = getattr(error, "strerror", None) or error
        raise RefusedError(
            gettext("The antenna factor's file {file} cannot be read. {cause}").format(file=given, cause=cause)
        ) from None


def run(arguments: Mapping[str, Any], out: TextIO, err: TextIO) -> int:
    with speaking(arguments.get("language", ENGLISH)):
        return _evaluate(arguments, out, err)


def _evaluate(arguments: Mapping[str, Any], out: TextIO, err: TextIO) -> int:
    from assessments.readers.files import read_file  # PyArrow is not needed for --help

    path = arguments["file"]
    given = {field.name: arguments[field.name] for field in fields(Options) if arguments.get(field.name)}
    try:
        regime = get_regime(arguments["regime"])
        check_size(path.stat().st_size)
        if "antenna_factor" in given:
            given["antenna_factor"] = _antenna_factor(str(given["antenna_factor"]))
        imported = read_file(path.read_bytes(), path.name, Options(columns=dict(arguments["column"]), **given))
    except (UnknownRegimeError, RegimeError, RefusedError, OSError) as error:
        refusal = gettext("{file} was not evaluated.").format(file=path)
        err.write(f"{refusal}\n{getattr(error, 'strerror', None) or error}\n")
        return 1
    err.write("".join(f"{note}\n" for note in imported.notes))
    result = evaluate(
        imported.measurements,
        regime,
        uncertainty_policy=arguments["uncertainty_policy"],
        spatial_averaging=bool(arguments.get("spatial_averaging_reason", "").strip()),
    )
    WRITERS[arguments["format"]](result, out)
    return 0


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="emf-ledger evaluate", description=HELP)
    add_arguments(parser)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal or a pipe may lack µ and accents
    return run(vars(parser.parse_args(argv)), sys.stdout, sys.stderr)


def _write_json(result: Result, out: TextIO) -> None:
    out.write(json.dumps(result.to_dict(), indent=2) + "\n")


def _write_csv(result: Result, out: TextIO) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["point", "status", "check", "index", "citation", *GROUPS])
    for point in result.points:
        checks: list[tuple[object, ...]] = [(check.id, check.index, check.citation) for check in point.checks]
        for check in checks or [("", "", "")]:
            writer.writerow([as_text(point.point), point.status, *check, *(g.status for g in point.groups.values())])


def _in_words(status: str) -> str:
    return {
        "compliant": pgettext("verdict", "compliant"),
        "measures_required": pgettext("verdict", "measures required"),
        "not_assessed": pgettext("verdict", "not assessed"),
        "not_demonstrated": pgettext("verdict", "not demonstrated"),
        "exceeded": pgettext("verdict", "exceeded"),
        "permitted": pgettext("verdict", "permitted"),
        "restricted": pgettext("verdict", "restricted"),
    }[status]


def _write_table(result: Result, out: TextIO) -> None:
    over = pgettext("beside an index above 1", "over")
    lines = [f"{get_regime(result.regime).title}: {_in_words(result.status)}"]
    for point in result.points:
        lines += ["", f"{point.point}: {_in_words(point.status)}", f"  {point.reason}"]
        for check in point.checks:
            mark = over if check.over else " " * len(over)
            lines.append(f"  {check.id:<19}{format_index(check.index):>8}  {mark}  {check.citation}")
            lines += [f"{'':<31}{check.remedy.text}"] if check.remedy and not check.answered else []
        for name, group in point.groups.items():
            index = "" if group.index is None else format_index(group.index)
            lines.append(f"  {name:<19}{index:>8}  {_in_words(group.status)}")
        lines += ["  " + gettext("Note: {note}").format(note=note) for note in point.notes]
    out.write("\n".join(lines) + "\n")


WRITERS: dict[str, Callable[[Result, TextIO], None]] = {"table": _write_table, "json": _write_json, "csv": _write_csv}

"""Narda SRM-3006: a spectrum below `key,value` lines, with a column for each trace. Not tried on a real file."""

import re
from dataclasses import replace

import numpy as np

from assessments.readers.contract import Document, Fault, Faults, Imported, Options, RefusedError
from assessments.readers.conversions.bins import bin_weights
from assessments.readers.grid import cells
from assessments.readers.grid.table import read_table
from assessments.readers.headers.header import find_header
from assessments.readers.tables.accounting import close_account, meter_roles
from assessments.readers.tables.series import add_spots, component, levels
from assessments.readers.words.spellings import field_of, split_header
from assessments.readers.words.targets import Role
from languages import gettext, local
from limits.notation.numbers import quoted
from limits.notation.units import HIGHEST_FREQUENCY, parse_frequency

_LIMIT_TRACE = re.compile(r"(std|standard|limit)\b", re.IGNORECASE)


def read(document: Document, options: Options) -> Imported | None:
    if not re.search(r'(?im)^"?RBW ?\[Hz\]', document.head) or re.search(r"(?i)\bdB(m|.V)\b(?!/)", document.head):
        return None
    header = find_header(document.text, lambda row: 2 * (len(row) > 1 and row[0].casefold() == "frequency [hz]"))
    if header is None:
        return None
    imported, faults = Imported("Narda SRM-3006", untried=True), Faults()
    settings, table = header.settings(), read_table(document.text, header)
    traces = table.measured(p for p, name in enumerate(table.headers) if p and name and not _LIMIT_TRACE.match(name))
    imported.notes += table.notes
    if not traces:
        raise RefusedError([Fault(gettext("The spectrum has no trace."), header.row)])
    decimal = cells.meter_mark([table.columns[place] for place in (0, *traces)], options)
    hertz = cells.numbers(table.columns[0], decimal, table.rows, table.headers[0], faults)
    bad = (hertz <= 0) | (hertz > HIGHEST_FREQUENCY) | np.r_[False, np.diff(hertz) <= 0]
    cells.report(
        bad, lambda _: gettext("The frequencies must rise, up to 300 GHz."), table.rows, table.headers[0], faults
    )

    unit = "".join(settings.get("unit", [])[:1]) or options.unit
    ranges = [split_header(line.split(header.delimiter)[0].strip('"')) for line in header.preamble]
    own = [split_header(table.headers[place])[1] for place in traces]
    if not unit and not all(own):
        unit = next((own for name, own in ranges if name.casefold() == "mr"), "")
        imported.notes.append(gettext("The traces name no unit, so that of the measurement range was taken."))
    readings = [component(options, document.point, (1, 1), unit=stated or unit) for stated in own]
    if len({field_of(reading.unit or "") for reading in readings}) > 1:
        raise RefusedError([Fault(gettext("The traces are of different quantities."), header.row)])
    spectra = [
        levels(table.columns[place], reading, decimal, table.rows, table.headers[place], faults)
        for place, reading in zip(traces, readings, strict=True)
    ]
    blank = np.isnan(np.fmax.reduce(spectra))
    faults.refuse_if_any()
    cells.report(blank, lambda _: gettext("The value is missing."), table.rows, table.headers[traces[0]], faults)
    faults.refuse_if_any()

    width = parse_frequency("".join(settings.get("rbw [hz]", [])[:1]))
    weight = float(bin_weights(hertz, width).max()) if width > 0 else 1.0
    overload = any(flag.casefold() not in ("no", "0", "false") for flag in settings.get("overdriven", []))
    if weight < 1:
        imported.notes.append(
            gettext("The bins overlap, so each counts {weight} times in the thermal sums.").format(
                weight=local.number(f"{weight:.3g}")
            )
        )
    if len(traces) > 1:
        names = ", ".join(quoted(table.headers[place]) for place in traces)
        imported.notes.append(
            gettext("Traces are not added: each bin takes the highest of {columns}.").format(columns=names)
        )
    if overload:
        imported.notes.append(gettext("The meter was overdriven: an overload."))
    reading = replace(readings[0], bin_weight=weight, overload=overload)
    add_spots(imported, reading, np.fmax.reduce(spectra), "frequency", hertz.tolist())
    known = {place: Role("named", own.unit or "", own.quantity) for place, own in zip(traces, readings, strict=True)}
    roles = meter_roles(table, known | {0: Role("frequency", "Hz")}, options, limit=_LIMIT_TRACE.pattern)
    close_account(imported, table, roles, options, is_meter=True)
    return imported

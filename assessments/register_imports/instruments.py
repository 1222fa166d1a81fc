"""Rows of instruments: each is found by its serial number, or else by its name."""

from collections import Counter
from typing import Any

from django.utils.translation import gettext as _

from assessments.instruments.models import Calibration, Instrument
from assessments.register_imports.cells import Row
from assessments.register_imports.columns import RECORD_ID, label_of
from assessments.register_imports.plan import Plan, Step, name_key, number_key
from limits.notation.units import parse_band, plain_frequency


def add_instruments(plan: Plan, rows: list[Row]) -> None:
    if not rows:
        return
    stored = list(Instrument.objects.of(plan.actor).prefetch_related("calibrations"))
    times = Counter(map(_identity, rows))
    seen: dict[object, Row] = {}
    for row in rows:
        found = _found(row, stored, is_alone=times[_identity(row)] == 1)
        parts = [row.values.get(column, "") for column in ("name", "quantity", RECORD_ID)]
        key = found[0].pk if found else (_identity(row), *map(name_key, parts))
        if len(found) > 1:
            plan.refuse(
                row, "name", _("Several instruments fit this row. Give its serial number and what it measures.")
            )
        elif seen.setdefault(key, row) is not row:
            plan.refuse_twin(row, seen[key], "name")
        else:
            instrument = found[0] if found else Instrument()
            step = plan.add("instruments", row, instrument)
            step.set(_values(plan, row, instrument))
            _calibrate(plan, step, instrument)


def _identity(row: Row) -> str:
    return number_key(row.values.get("serial_number", "")) or name_key(row.values.get("name", ""))


def _found(row: Row, stored: list[Instrument], *, is_alone: bool) -> list[Instrument]:
    """A probe for both fields is entered twice, so another quantity is another instrument."""
    if exact := [own for own in stored if str(own.pk) == row.values.get(RECORD_ID)]:
        return exact
    serial, name = number_key(row.values.get("serial_number", "")), name_key(row.values.get("name", ""))
    fitting = [own for own in stored if row.values.get("quantity", own.quantity) == own.quantity]
    found = [own for own in fitting if serial and number_key(own.serial_number) == serial]
    if len(found) > 1 or not is_alone:  # one meter with several probes
        found = [own for own in found if name in ("", name_key(own.name))]
    if not found:
        named = [own for own in fitting if name_key(own.name) == name]
        found = [own for own in named if not own.serial_number] or ([] if serial else named)
    return [own for own in found if not own.archived_at] or found[:1]


def _values(plan: Plan, row: Row, instrument: Instrument) -> dict[str, Any]:
    values = dict(row.values)
    if number_key(values.get("serial_number", "")) == number_key(instrument.serial_number):
        values.pop("serial_number", None)
    band = values.get("band", "")
    if "frequency_max" not in row.headers and "-" in values.get("frequency", "").replace("–", "-"):
        band = values.pop("frequency")
    if band:
        try:
            if "hz" not in band.casefold():
                raise ValueError(_("Give the range with its units, like 5 Hz - 400 kHz."))
            values["frequency"], values["frequency_max"] = map(plain_frequency, parse_band(band))
        except ValueError as error:
            plan.refuse(row, "band", str(error))
    return values


def _calibrate(plan: Plan, step: Step, instrument: Instrument) -> None:
    """A calibration is added beside the earlier ones. One that is on file stays as it is."""
    day, until = (step.row.values.get(column) for column in ("calibrated_on", "valid_until"))
    if not (day or until) or instrument.archived_at:
        return
    if not (day and until):
        note = _("Row %d gives only one of the two dates of a calibration, so none is recorded.")
        plan.notes.append(note % step.row.number)
    elif step.is_new or not any((own.date, own.valid_until) == (day, until) for own in instrument.calibrations.all()):
        certificate = step.row.values.get("certificate", "")
        step.followers.append(Calibration(instrument=instrument, date=day, valid_until=until, certificate=certificate))
        step.changes.append((label_of("instruments", "valid_until"), "", until.isoformat()))

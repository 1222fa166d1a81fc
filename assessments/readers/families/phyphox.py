"""phyphox: a phone's magnetometer. It looks like a waveform, but is too slow to be one unless the user says so."""

import re

from assessments.readers.contract import Document, Imported, Options, RefusedError
from assessments.readers.grid.table import read_table
from assessments.readers.headers.header import find_header
from assessments.readers.headers.roles import roles_of
from assessments.readers.tables.axes_table import read_instrument
from languages import gettext

_AXIS = re.compile(r"magnetic field x \([µμu]T\)", re.IGNORECASE)


def read(document: Document, options: Options) -> Imported | None:
    if not _AXIS.search(document.head):
        return None
    header = find_header(document.text, lambda row: 2 * any(map(_AXIS.fullmatch, row)))
    targets = {role.target for role in roles_of(header.cells, options)} if header else set()
    if header is None or "time" not in targets or targets & {"point", "frequency"}:
        return None
    if not options.frequency and options.kind != "waveform":
        raise RefusedError(
            gettext("A phone's magnetometer gives no frequency. State it (--frequency): 0 is a static field.")
        )
    imported = read_instrument(read_table(document.text, header), options, document.point, "phyphox")
    imported.notes.append(
        gettext("A phone's magnetometer is not calibrated, and stops at a few millitesla without warning.")
    )
    return imported

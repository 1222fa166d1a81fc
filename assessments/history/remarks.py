"""The remarks that services store with a change. They are stored in English, and read in the reader's language."""

import re

from django.utils.translation import gettext_lazy as _

_REMARKS = {
    r"new scale": _("new scale"),
    r"revision (?P<number>\d+) signed": _("revision %(number)s signed"),
    r"next revision started": _("next revision started"),
    r"erased": _("erased"),
    r"applied again after a restore": _("applied again after a restore"),
    r"reading (?P<number>\d+) archived": _("reading %(number)s archived"),
    r"reading (?P<number>\d+) restored": _("reading %(number)s restored"),
    r"log (?P<number>\d+) archived": _("log %(number)s archived"),
    r"log (?P<number>\d+) restored": _("log %(number)s restored"),
    r"waveform (?P<number>\d+) archived": _("waveform %(number)s archived"),
    r"waveform (?P<number>\d+) restored": _("waveform %(number)s restored"),
}


def remark_in_words(stored: str) -> str:
    """One that holds a user's names, as of a merge, stays in the language of whoever made the change."""
    for pattern, wording in _REMARKS.items():
        if found := re.fullmatch(pattern, stored):
            return str(wording) % found.groupdict()
    return stored

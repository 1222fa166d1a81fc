"""Brings the catalogues up to date and compiles them: `python -m scripts.translations [--check]`."""

import argparse
import sys

from scripts.translating import catalogues
from scripts.translating.messages import messages

MOST_SHOWN = 20


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing")
    only_check = parser.parse_args().check
    marked = messages()
    status = 0
    for language in catalogues.TRANSLATED:
        catalogue = catalogues.read(language)
        if not only_check:
            catalogues.write(language, catalogues.updated(catalogue, marked))
        faults = list(catalogues.faults(catalogue, marked))
        if not catalogues.is_compiled(language, catalogue):
            faults.insert(0, "the .mo file is out of date: run python -m scripts.translations")
        for fault in faults[:MOST_SHOWN]:
            print(f"{language}: {fault}")
        if faults:
            print(f"{language}: faults in all: {len(faults)}")
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())

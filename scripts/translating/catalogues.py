"""The `.po` file of each language, and the `.mo` file that the product reads."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import polib

import languages
from scripts.translating.faults import fault_of
from scripts.translating.messages import Message

TRANSLATED = [code for code in languages.NAMES if code != languages.ENGLISH]
HEADER = "EMF Ledger. Model-made, and not reviewed by a native speaker. The laws' terms are in ../glossary.md."


def path_of(language: str) -> Path:
    return languages.FOLDER / language / "LC_MESSAGES" / "django.po"


def read(language: str) -> polib.POFile:
    path = path_of(language)
    return polib.pofile(str(path), wrapwidth=0) if path.exists() else _empty(language)


def _empty(language: str) -> polib.POFile:
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.header = HEADER
    catalogue.metadata = {
        "Project-Id-Version": "emf-ledger",
        "Language": language,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": f"nplurals=2; plural=(n {'>' if language == 'fr' else '!='} 1);",
    }
    return catalogue


def message_of(entry: polib.POEntry) -> Message:
    return Message(entry.msgid, entry.msgid_plural, entry.msgctxt or "")


def updated(catalogue: polib.POFile, messages: Mapping[Message, list[str]]) -> polib.POFile:
    """With an entry for each message, and for no other."""
    known = {message_of(entry): entry for entry in catalogue}
    catalogue.clear()
    for message, paths in messages.items():
        entry = known.get(message) or _untranslated(message)
        entry.occurrences = [(path, "") for path in paths[:3]]
        catalogue.append(entry)
    return catalogue


def _untranslated(message: Message) -> polib.POEntry:
    forms = {0: "", 1: ""} if message.plural else {}
    context = message.context or None
    return polib.POEntry(msgid=message.text, msgid_plural=message.plural, msgctxt=context, msgstr_plural=forms)


def write(language: str, catalogue: polib.POFile) -> None:
    path = path_of(language)
    path.parent.mkdir(parents=True, exist_ok=True)
    catalogue.save(str(path))
    catalogue.save_as_mofile(str(path.with_suffix(".mo")))


def faults(catalogue: polib.POFile, messages: Mapping[Message, list[str]]) -> Iterator[str]:
    entries = {message_of(entry): entry for entry in catalogue if not entry.obsolete}
    for message in messages:
        entry = entries.get(message)
        if fault := entry_fault(entry) if entry else "is not in the catalogue":
            yield f"“{message.text}” {fault}"
    for message in entries.keys() - messages.keys():
        yield f"“{message.text}” is no longer used"


def entry_fault(entry: polib.POEntry) -> str:
    if entry.fuzzy:
        return "is marked as fuzzy"
    if not entry.msgid_plural:
        return fault_of(entry.msgid, entry.msgstr)
    one, many = entry.msgstr_plural.get(0, ""), entry.msgstr_plural.get(1, "")
    # The singular may name the count where the English does not: French uses it for zero too.
    return fault_of(entry.msgid_plural, many) or (fault_of(entry.msgid_plural, one) and fault_of(entry.msgid, one))


def is_compiled(language: str, catalogue: polib.POFile) -> bool:
    """By content, since another tool may have written the file."""
    path = path_of(language).with_suffix(".mo")
    return path.exists() and _contents(polib.mofile(str(path))) == _contents(catalogue.translated_entries())


def _contents(entries: list[polib.POEntry]) -> dict[Message, list[str]]:
    return {
        Message(entry.msgid, entry.msgid_plural, entry.msgctxt or ""): (
            [entry.msgstr_plural[form] for form in sorted(entry.msgstr_plural)] or [entry.msgstr]
        )
        for entry in entries
    }

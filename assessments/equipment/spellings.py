"""How each language spells and inflects the words that people search by."""

import re
import unicodedata
from functools import lru_cache

# Both the query and the list are rewritten, so the result need not be a word.
_REWRITINGS = {
    "en": (
        (r"(?<=[a-z]{2}[iy])z(?=e|ing|ation)", "s"),
        (r"(?<=[a-z]{3})our", "or"),
        (r"(?<=[a-z]{2}[tb])re(?=s?$)", "er"),
        (r"^mould", "mold"),
        (r"^tyre", "tire"),
        (r"^disc(?=s?$)", "disk"),
        (r"^aluminum", "aluminium"),
        (r"^sulph", "sulf"),
        (r"(?<=[a-z]{2})ae|(?<=^h)ae", "e"),
        # Plurals
        (r"(?<=[a-z]{3})ies?$", "y"),
        (r"(ss|sh|ch|x|^bus|^gas)es$", r"\1"),
        (r"(?<=[a-z][^sui])s$", ""),
    ),
    "de": ((r"(?<=[aou])e", ""), (r"(?<=[a-z]{4})(ungen|ung|ern|en|er|e|(?<!s)s)$", "")),
    "fr": ((r"(?<=[a-z]{3})[sx]$", ""), (r"(?<=[a-z]{4})(euse|eur|age|ure|er|e)$", "")),
    "es": ((r"(?<=[a-z]{3})s$", ""), (r"(?<=[a-z]{4})(ador[ae]?|adura|[aeo])$", "")),
    "it": ((r"(?<=[a-z]{4})(atric[ei]|ator[ei]|atur[ae]|h?[aeio])$", ""),),
}
# Words that say nothing about the kind of equipment.
_FILLERS = {
    "en": "a an and at for in my of on or our the to with device equipment machine system unit",
    "de": "am an auf bei das der die ein eine für im in mit oder und von zum zur anlage apparat einheit gerät maschine "
    "system",
    "fr": "à au aux avec d de des du en et l la le les ou par pour sur un une appareil équipement machine système",
    "es": "a al con de del el en la las los o para por un una y aparato dispositivo equipo máquina sistema",
    "it": "a ad con d da dei del della di e i il in l la le lo o per un una apparecchio attrezzatura dispositivo "
    "macchina sistema",
}
SHORTEST_PART = 4  # letters, of a German compound
_JOINTS = ("", "s", "e", "n", "en", "er", "es", "ungs")


def folded(text: str) -> str:
    """In lower case and without accents, as a dictionary sorts it."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("œ", "oe"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_in(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(text))


@lru_cache(maxsize=32_768)
def plain(word: str, language: str) -> str:
    for pattern, replacement in _REWRITINGS[language]:
        word = re.sub(pattern, replacement, word)
    return word


@lru_cache
def fillers(language: str) -> frozenset[str]:
    return frozenset(plain(word, language) for word in words_in(_FILLERS[language]))


def german_letters(text: str) -> str:
    """With their endings, and the same for ä, ae and a."""
    return re.sub(r"(?<=[aou])e", "", folded(text))


def is_made_of(word: str, text: str) -> bool:
    """Whether each part of a German compound is in the text: Punkt-schweiß-zange. It may end in Gerät or the like."""
    reached = {0}
    for start in range(len(word)):
        if start not in reached:
            continue
        rest = word[start:]
        if start and (plain(rest, "de") in text or plain(rest, "de") in fillers("de")) and len(rest) >= SHORTEST_PART:
            return True
        for end in range(start + SHORTEST_PART, len(word) + 1):
            if word[start:end] not in text:
                break
            reached |= {end + len(joint) for joint in _JOINTS if word.startswith(joint, end)}
    return len(word) in reached or (len(word) >= SHORTEST_PART and plain(word, "de") in text)

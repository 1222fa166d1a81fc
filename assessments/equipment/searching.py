"""Finds equipment by the words that people type."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from assessments.equipment.entries import Entry
from assessments.equipment.spellings import fillers, german_letters, is_made_of, plain, words_in
from languages import ENGLISH, current, speaking

MOST_WORDS = 10
# What a word of the query earns, by where and how it is found.
_IN_NAME, _IN_OTHER_WORDS, _PART_OF_NAME, _PART_OF_OTHER_WORDS = 4, 3, 2, 1


def search(entries: Iterable[Entry], query: str, languages: Iterable[str] = ()) -> list[Entry]:
    """The entries that have every word, best first. A blank query finds them all.

    English words always count, beside those of the `languages`, or else of the current one.
    """
    entries = list(entries)
    if not query.strip():
        return entries
    indexes = [_Index(entries, language) for language in dict.fromkeys([ENGLISH, *(languages or [current()])])]
    words = _joined(words_in(query)[:MOST_WORDS], indexes)
    needed = [word for word in words if not _is_filler(word, indexes)] or words
    points = {word: _points(word, indexes) for word in words}
    found = [place for place in range(len(entries)) if needed and all(points[word][place] for word in needed)]

    def rank(place: int) -> tuple[bool, int]:
        is_exact = any(index.entries[place].words == words_in(query) for index in indexes)
        return not is_exact, -sum(earned[place] for earned in points.values())

    # An exact name leads. Equals keep the list's order, which starts with the commonest workplaces.
    return [entries[place] for place in sorted(found, key=rank)]


@dataclass(frozen=True)
class _Terms:
    """Of one entry, in one language."""

    words: list[str]  # of its name
    whole: frozenset[str]  # a word with a hyphen is written without it, so "radio-frequency" is not "radio"
    name: frozenset[str]
    also: frozenset[str]
    name_letters: str
    all_letters: str

    def points(self, term: str) -> int:
        if term in self.whole:
            return _IN_NAME
        if term in self.name or term in self.also:
            return _IN_OTHER_WORDS
        if any(own.startswith(term) for own in self.name):
            return _PART_OF_NAME
        return _PART_OF_OTHER_WORDS if any(own.startswith(term) for own in self.also) else 0

    def points_as_compound(self, letters: str) -> int:
        if not is_made_of(letters, self.all_letters):
            return 0
        return _PART_OF_NAME if is_made_of(letters, self.name_letters) else _PART_OF_OTHER_WORDS


@lru_cache(maxsize=4096)
def _terms(name: str, also: str, language: str) -> _Terms:
    def plain_words(*texts: str) -> frozenset[str]:
        return frozenset(plain(word, language) for text in texts for word in words_in(text))

    return _Terms(
        words=words_in(name),
        whole=plain_words(name.replace("-", "")),
        name=plain_words(name, name.replace("-", "")),
        also=plain_words(also, also.replace("-", "")),
        name_letters=german_letters(name),
        all_letters=german_letters(f"{name} {also}"),
    )


class _Index:
    """The entries' words in one language."""

    def __init__(self, entries: list[Entry], language: str) -> None:
        self.language = language
        with speaking(language):
            self.entries = [_terms(entry.title, entry.search_words, language) for entry in entries]
        self.known = {term for terms in self.entries for term in terms.name | terms.also}

    def knows(self, word: str) -> bool:
        return plain(word, self.language) in self.known

    def points(self, word: str) -> list[int]:
        term = plain(word, self.language)
        points = [terms.points(term) for terms in self.entries]
        if self.language != "de":
            return points
        letters = german_letters(word)
        return [own or terms.points_as_compound(letters) for own, terms in zip(points, self.entries, strict=True)]

    def points_if_mistyped(self, word: str) -> list[int]:
        term = plain(word, self.language)
        alike = [own for own in self.known if own[0] == term[0] and abs(len(own) - len(term)) <= 2]
        meant = get_close_matches(term, alike, n=2, cutoff=0.8) if len(term) >= 4 and term.isalpha() else []
        return [max(map(terms.points, meant), default=0) for terms in self.entries]


def _joined(words: list[str], indexes: list[_Index]) -> list[str]:
    """Makes one word of "wi fi" or "fork lift", but not of "soudeuse à"."""
    joined: list[str] = []
    for word in words:
        if joined and any(index.knows(joined[-1] + word) and word not in fillers(index.language) for index in indexes):
            joined[-1] += word
        else:
            joined.append(word)
    return joined


def _is_filler(word: str, indexes: list[_Index]) -> bool:
    """Says nothing about the kind: "the", "machine", or a model number."""
    if not word.isalpha():
        return not any(index.knows(word) for index in indexes)
    return any(plain(word, index.language) in fillers(index.language) for index in indexes)


def _points(word: str, indexes: list[_Index]) -> list[int]:
    """For each entry. Only a word that is nowhere in the list is taken for a typing error."""
    earned = [index.points(word) for index in indexes]
    if not any(map(any, earned)):
        earned = [index.points_if_mistyped(word) for index in indexes]
    return [max(own) for own in zip(*earned, strict=True)]

"""What the equipment list says of one kind of equipment. The fields are in English, and the rest is translated."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from languages import gettext, pgettext


@dataclass(frozen=True)
class Precaution:
    id: str
    measure: str  # the kind of measure in an action plan
    text: str
    who: str  # whom it protects

    @property
    def local_text(self) -> str:
        return gettext(self.text)


@dataclass(frozen=True)
class Guidance:
    """Distances from a public source. They count only once the assessor adopts them."""

    reference: str
    conditions: str
    distances_m: Mapping[str, float] = field(hash=False)

    @property
    def local_conditions(self) -> str:
        return gettext(self.conditions)


@dataclass(frozen=True)
class Entry:
    id: str
    name: str  # a source keeps this, so that no translation can part it from its entry
    screening: str
    provenance: str
    sectors: tuple[str, ...] = ()  # the first is its main one
    also: str = ""  # other words that people search by
    frequencies: str = ""
    fields: str = ""
    pulsed: bool = False  # or so far from a sine that an rms formula does not hold
    calculators: tuple[str, ...] = ()
    measure_where: str = ""
    measure_state: str = ""
    precautions: tuple[Precaution, ...] = ()
    guidance: Guidance | None = None
    kind: str = ""  # the id of the broader entry that its class follows

    @property
    def is_own(self) -> bool:
        """An organisation's own entry stays as it was written."""
        return not self.sectors

    @property
    def title(self) -> str:
        return self.name if self.is_own else gettext(self.name)

    @property
    def search_words(self) -> str:
        return pgettext("search words", self.also) if self.also else ""

    @property
    def local_provenance(self) -> str:
        return self.provenance if self.is_own else gettext(self.provenance)

    @property
    def local_measure_where(self) -> str:
        return gettext(self.measure_where)

    @property
    def local_measure_state(self) -> str:
        return gettext(self.measure_state)

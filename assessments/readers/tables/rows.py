"""Rows of one point that another column tells apart: as axes, as harmonics, or as parts that add.

Left alone, the engine would take them for repeats and count only the highest.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from assessments.readers.account import Question
from assessments.readers.contract import Fault, Imported, Options, RefusedError, column_title
from assessments.readers.conversions.values import TOTAL_MARGIN, Part, as_part, harmonic_of, least_favourable
from assessments.readers.grid import cells
from assessments.readers.grid.contents import axis_named, distinct
from assessments.readers.grid.table import Table, filled
from assessments.readers.words import vocabulary as words
from assessments.readers.words.targets import AXES, Role, ignored
from languages import gettext
from limits.measurements.readings import Array, Reading
from limits.notation.numbers import quoted
from limits.notation.units import QUANTITIES, family

_MOST_TURNS = 20


@dataclass
class Rows:
    table: Table
    roles: list[Role]
    points: list[str] | None
    seconds: Array | None  # of a log
    imported: Imported

    def told_apart(self, parts: list[Part], options: Options) -> list[Part]:
        targets = [role.target for role in self.roles]
        if "harmonic" in targets:
            parts = self._by_harmonic(parts, targets.index("harmonic"), has_frequency="frequency" in targets)
        axis = targets.index("axis") if "axis" in targets else None
        axes = _axes(self._texts(axis)) if axis is not None else []
        for place, role in enumerate(self.roles):
            if role.target == "part" or (not role.target and self._could_name_parts(place)):
                parts = self._by_name(parts, place, axes, options)
            elif role.reason == "remark" and not role.mapped:
                self._ask_about_remarks(parts, place, axes)
            elif role.reason in ("position", "instrument") and self.seconds is not None:
                parts = self._by_turns(parts, place)
        return parts if axis is None else self._by_axis(parts, axis, axes)

    def _ask_about_remarks(self, parts: list[Part], place: int, axes: list[str]) -> None:
        """Where each of a few like rows has a remark of its own, the remarks may name parts."""
        if self.seconds is not None or not filled(self.table.columns[place]).all() or len(self.table.rows) > 10_000:
            return
        others = [at for at, role in enumerate(self.roles) if role.reason in ("position", "repeat", "time", "spot")]
        within = list(zip(*map(self._texts, others), *[axes] * bool(axes), strict=True))
        if self._could_name_parts(place) and self._clashes(parts, self._texts(place), within):
            name = self.table.name(place)
            doubt = gettext("Only the column {column} tells apart some rows of one point and frequency.").format(
                column=quoted(column_title(name))
            )
            assumption = gettext(
                "They were taken as repeats, of which the highest counts. If they add, map it to part."
            )
            self.imported.ask(Question("columns", doubt, assumption, ("part", "ignore"), name))

    def _by_turns(self, parts: list[Part], place: int) -> list[Part]:
        """Probes or places that take turns in one log would thin each other out, so each gets its own."""
        labels = self.table.columns[place]
        if (
            not 1 < len(labels.unique()) <= _MOST_TURNS
            or cells.numeric(labels).any()
            or not _takes_turns(self._texts(place))
        ):
            return parts
        self.imported.notes.append(
            gettext("There is a log for each name in {column}. The highest counts.").format(
                column=quoted(column_title(self.table.name(place)))
            )
        )
        own = np.array(self._texts(place))
        return [part.where(own == label) for part in parts for label in labels.unique().to_pylist()]

    def _texts(self, place: int) -> list[str]:
        return list(self.table.columns[place].to_pylist())

    def _component(self, place: int, reading: Reading) -> tuple[Hashable, ...]:
        point = self.points[place] if self.points else reading.point
        return point.casefold(), reading.source.casefold(), reading.check or reading.band

    def _measure(self, place: int, reading: Reading) -> tuple[Hashable, ...]:
        return *self._component(place, reading), family(reading.quantity), reading.detector, reading.body_part

    def _clashes(self, parts: list[Part], labels: Sequence[str], within: Sequence[object] = ()) -> set[Hashable]:
        """The components that have rows with different labels, and nothing else to tell them apart."""
        first: dict[object, str] = {}
        clashes: set[Hashable] = set()
        for number, part in enumerate(parts):
            for place, reading in part.rows():
                key = number, self._measure(place, reading), within[place] if within else None
                if first.setdefault(key, labels[place].casefold()) != labels[place].casefold():
                    clashes.add(self._component(place, reading))
        return clashes

    def _could_name_parts(self, place: int) -> bool:
        column = self.table.columns[place]
        numbers = cells.numeric(column)
        if numbers.any():  # a few small whole numbers, as for the transmitters at a site
            return bool(self.table.headers[place] and cells.matching(column.filter(numbers), r"^\d$").all())
        return len(column.unique()) > 1 and not all(
            words.names_a_repeat(text) or words.names_a_view(text) for text in distinct(column)
        )

    def _by_name(self, parts: list[Part], place: int, axes: list[str], options: Options) -> list[Part]:
        role, labels, name = self.roles[place], self._texts(place), self.table.name(place)
        within: Sequence[object] = axes
        # In a log, a label that holds for a stretch says what was going on. Parts take turns, or share their times.
        if self.seconds is not None and not (role.target or _takes_turns(labels)):
            within = self.seconds.tolist()
        clashes = self._clashes(parts, labels, within)
        is_settled = options.columns_are in ("parts", "repeats") and len(parts) == 1
        if not clashes or (is_settled and options.columns_are == "repeats" and not role.mapped):
            self.roles[place] = ignored("repeat" if clashes else "name") if role.target or clashes else role
            return parts
        if not (role.target or is_settled) and _names_heights(parts, labels):
            doubt = gettext("The column {column} has one name for each height.").format(
                column=quoted(column_title(name))
            )
            assumption = gettext(
                "It was taken to name the heights, whose readings are not added. If they add, map it to part."
            )
            self.imported.ask(Question("columns", doubt, assumption, ("part", "ignore"), name))
            self.roles[place] = ignored("position")
            return parts
        self.roles[place] = Role("part")
        is_placeless = all(other.target != "point" for other in self.roles)
        if not (role.mapped or is_settled):
            doubt = gettext("The column {column} tells apart rows of one point and frequency.").format(
                column=quoted(column_title(name))
            )
            assumption = gettext(
                "They were taken as parts that add, each a source of its own. For repeats, map it to ignore."
            )
            choices = ("part", "axis", *["harmonic"] * labels[0].isdigit(), *["point"] * is_placeless, "ignore")
            self.imported.ask(Question("columns", doubt, assumption, choices, name))
        labels = [f"{name} {label}" if label.isdigit() else label for label in labels]
        renamed = []
        for part in (self._less_totals(part, labels) for part in parts):
            own = [""] * len(labels)
            for at, reading in part.rows():
                own[at] = labels[at] if self._component(at, reading) in clashes else ""
            renamed.append(part.split(own, lambda reading, label: as_part(reading, label) if label else reading))
        return renamed

    def _less_totals(self, part: Part, labels: list[str]) -> Part:
        """A row of totals adds nothing, unless it is above what the others come to."""
        is_total = {label: words.tight(label) in words.TOTALS for label in set(labels)}
        if self.seconds is not None or not any(is_total.values()):
            return part
        sums: dict[object, float] = defaultdict(float)
        for place, reading in part.rows():
            if not is_total[labels[place]]:
                sums[self._measure(place, reading), reading.height] += part.values[place] ** 2
        kept = np.ones(len(labels), bool)
        for place, reading in part.rows():
            others = sums[self._measure(place, reading), reading.height] ** 0.5
            kept[place] = not is_total[labels[place]] or part.values[place] > TOTAL_MARGIN * others
        if not kept.all():
            self.imported.notes.append(gettext("Rows of totals were not added to their parts."))
        return part.where(kept)

    def _by_harmonic(self, parts: list[Part], place: int, *, has_frequency: bool) -> list[Part]:
        texts = self._texts(place)
        if has_frequency and not self._clashes(parts, texts):
            self.roles[place] = ignored("name")
            return parts
        orders = []
        for row, text in zip(self.table.rows.tolist(), texts, strict=True):
            found = re.fullmatch(r"[Hh]?(\d{1,4})\D{0,12}|((?i:fundam|fondam|grund)\w*)", text)
            if not found:
                cause = gettext(
                    "{text} is not the number of a harmonic. Correct it, or map the column (--column)."
                ).format(text=quoted(text))
                raise RefusedError([Fault(cause, row, self.table.name(place))])
            orders.append(int(found[1] or 1))
        self.imported.notes.append(
            gettext("Each row's frequency was taken as the stated one times the number of its harmonic.")
        )
        return [part.split(orders, harmonic_of) for part in parts]

    def _by_axis(self, parts: list[Part], place: int, axes: list[str]) -> list[Part]:
        unknown = np.array([not axis for axis in axes]) & filled(self.table.columns[place])
        if unknown.any():
            text = self._texts(place)[unknown.argmax()]
            cause = gettext("{text} is not X, Y or Z. Correct it, or map the column (--column).").format(
                text=quoted(text)
            )
            raise RefusedError([Fault(cause, int(self.table.rows[unknown.argmax()]), self.table.name(place))])
        if self.seconds is not None and not self._clashes(parts, axes, self.seconds.tolist()):
            self.imported.notes.append(
                gettext("The axes were logged at different times, so each counts as a part that is added.")
            )
            return [part.split(axes, lambda reading, axis: as_part(reading, f"{axis} axis")) for part in parts]
        self.imported.notes.append(gettext("The rows of a point's axes are one reading: their vector magnitude."))
        return [self._magnitudes(part, axes) for part in parts]

    def _magnitudes(self, part: Part, axes: list[str]) -> Part:
        readings, members = dict(part.rows()), defaultdict(list)
        for place in sorted(readings):
            if axes[place] not in ("", "total"):
                moment = None if self.seconds is None else self.seconds[place]
                members[self._measure(place, readings[place]), readings[place].quantity, moment].append(place)
        values = part.values.copy()
        groups = part.where(np.array([axis in ("", "total") for axis in axes])).groups
        for places in (own for rows in members.values() for own in _by_setting(rows, axes, readings)):
            for turn in _turns(places, axes):
                reading = least_favourable([readings[place] for place in turn])
                highest = [
                    max(part.values[at] for at in turn if axes[at] == axis) for axis in {axes[at] for at in turn}
                ]
                is_power = QUANTITIES[reading.quantity].is_power
                values[turn[0]] = sum(highest) if is_power else np.linalg.norm(highest)
                groups.append((reading, np.array(turn[:1])))
                note = gettext("Some readings have fewer than three axes. The whole field may be higher.")
                if len(highest) < 3 and note not in self.imported.notes:
                    self.imported.notes.append(note)
        return replace(part, groups=groups, values=values, written=None)


def _names_heights(parts: list[Part], labels: list[str]) -> bool:
    """Like knee, chest and head: three or more heights, each with a name of its own."""
    pairs = {(labels[place].casefold(), reading.height) for part in parts for place, reading in part.rows()}
    names, heights = (set(column) for column in zip(*pairs, strict=True))
    is_service = any(words.SERVICES.search(words.folded(name)) for name in names)
    return None not in heights and not is_service and 3 <= len(pairs) == len(names) == len(heights)


def _by_setting(places: list[int], axes: list[str], readings: dict[int, Reading]) -> list[list[int]]:
    """The rows of each height and load, if each of those has all the axes. Otherwise they stay together."""
    settings = defaultdict(list)
    for place in places:
        settings[readings[place].height, readings[place].load].append(place)
    every_axis = {axes[place] for place in places}
    is_complete = all({axes[place] for place in own} == every_axis for own in settings.values())
    return list(settings.values()) if is_complete else [places]


def _takes_turns(labels: list[str]) -> bool:
    changes = sum(first != second for first, second in pairwise(labels))
    return changes > len(labels) / 3 and len(set(labels)) <= len(labels) / 2


def _axes(texts: list[str]) -> list[str]:
    """Three directions under any names, such as 1, 2 and 3, are X, Y and Z."""
    named = {text: axis_named(text) for text in dict.fromkeys(texts)}
    directions = [text for text, axis in named.items() if text and axis != "total"]
    if len(directions) <= 3 and not all(named[text] for text in directions):
        named |= dict(zip(directions, AXES, strict=False))
    return [named[text] for text in texts]


def _turns(places: list[int], axes: list[str]) -> Iterator[list[int]]:
    """Each time that the probe was turned through its axes. In any other order, the highest of each axis counts."""
    count = len({axes[place] for place in places})
    turns = [places[start : start + count] for start in range(0, len(places), count)]
    yield from turns if all(len({axes[place] for place in turn}) == count for turn in turns) else [places]

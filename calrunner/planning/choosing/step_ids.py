"""A step's id, which is equal in two runs just when they are the same step.

It is made of what the step measures, and never of a title or of its place in the file. Only steps
that are equal in all of that are told apart by their order. Records keep ids, so the form is fixed.
"""

import hashlib
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from calrunner.definitions.loading import Definitions
from calrunner.definitions.names import DUT
from calrunner.definitions.steps import CheckStep, Method, PointStep, Section
from calrunner.errors import InputError
from calrunner.notation import show
from calrunner.parsing.quantities import Quantity, parse_quantity
from calrunner.parsing.units import si_symbol
from calrunner.planned.signals import Signal
from calrunner.planned.steps import Assignment, PlannedPoint
from calrunner.planning.arranging.arranger import Arranger
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.choosing.assigning import assigned
from calrunner.planning.planner import Planner

_DIRECTIONS = {"meter": "measure", "source": "generate", "standard": "embody"}


class ListedEqual(NamedTuple):
    """A listed point, and what it would ask of one method."""

    step: PointStep
    asked: Assignment


class PointIds:
    """Gives the points of one run their ids, in the order of the run."""

    def __init__(self, planner: Planner) -> None:
        self._planner, self._definitions = planner, planner.definitions
        self._method_stems = [
            _method_stem(method, planner.definitions) for method in planner.definitions.methods
        ]
        self._listed: dict[tuple[str, ...], dict[Signal, list[ListedEqual]]] = {}
        self._equals: dict[tuple[str, ...], list[ListedEqual]] = {}
        self._given: set[str] = set()

    def identified(self, point: PlannedPoint) -> PlannedPoint:
        """Its place is among the procedure's equals, so a part of a run has the ids of the whole.

        One that is not listed, or is asked for twice, is known by its section's place as well.
        """
        stem, equals = self._stem(point), self.equals(point)
        for place, listed in enumerate(equals, 1):
            id = _with_place(stem, place)
            if id not in self._given and self._is_listed_as(point, listed):
                break
        else:
            id = self._unlisted_id(point, stem, after=len(equals))
        self._given.add(id)
        return replace(point, id=id)

    def _unlisted_id(self, point: PlannedPoint, stem: tuple[str, ...], after: int) -> str:
        section = self._definitions.methods[point.method].section
        if earlier := self.sections_like(point).index(section):
            stem, after = (*stem, f"section {earlier + 1}"), 0
        ids = (_with_place(stem, place) for place in count(after + 1))
        return next(id for id in ids if id not in self._given)

    def sections_like(self, point: PlannedPoint) -> list[Section]:
        """Those that have the same function, position, method and wiring."""
        stem, methods = self._method_stems[point.method], self._definitions.methods
        alike = [
            method.section
            for method, other in zip(methods, self._method_stems, strict=True)
            if other == stem
        ]
        return [section for section in dict.fromkeys(alike) if section.takes_points]

    def equals(self, point: PlannedPoint) -> list[ListedEqual]:
        """The listed points that could have been planned as this one was."""
        stem = self._stem(point)
        if stem not in self._equals:
            self._equals[stem] = self._listed_equals(point)
        return self._equals[stem]

    def _listed_equals(self, point: PlannedPoint) -> list[ListedEqual]:
        arranger = self._planner.arranger(point.method, point.cast)
        alike = self._by_signal(point, arranger).get(point.signal, [])
        alike = [listed for listed in alike if _input_range(listed.asked) == _input_range(point)]
        range = point.own_setup.range
        return [listed for listed in alike if _range_of(listed.asked, arranger) in (range, None)]

    def _by_signal(
        self, point: PlannedPoint, arranger: Arranger
    ) -> dict[Signal, list[ListedEqual]]:
        method_stem = self._method_stems[point.method]
        if method_stem not in self._listed:
            by_signal = self._listed[method_stem] = {}
            for step in self._definitions.procedure.steps:
                method_stems = (self._method_stems[method] for method in step.section.methods)
                if isinstance(step, PointStep) and method_stem in method_stems:
                    with suppress(Unfit):
                        asked = assigned(step, point.method, point.cast, arranger)
                        by_signal.setdefault(asked.signal, []).append(ListedEqual(step, asked))
        return self._listed[method_stem]

    def _is_listed_as(self, point: PlannedPoint, listed: ListedEqual) -> bool:
        is_in_section = point.method in listed.step.section.methods
        asked = listed.asked
        return is_in_section and (point.limits, point.wait) == (asked.limits, asked.wait)

    def _stem(self, point: PlannedPoint) -> tuple[str, ...]:
        setup = point.own_setup
        range = f"on {show(setup.range, setup.unit, 12)}" if DUT in point.cast else ""
        return (
            *self._method_stems[point.method],
            setup.channel,
            str(point.signal),
            range,
            _input_range(point),
        )


def check_ids(definitions: Definitions) -> dict[int, str]:
    """By the number of each check's section. A question is all that says what a check tests."""
    ids = {}
    seen: Counter[tuple[str, ...]] = Counter()
    for step in definitions.procedure.steps:
        if isinstance(step, CheckStep):
            stem = check_stem(step, definitions)
            seen[stem] += 1
            ids[step.section.number] = _with_place(stem, seen[stem])
    return ids


def check_stem(step: CheckStep, definitions: Definitions) -> tuple[str, ...]:
    """What equal checks share."""
    section = step.section
    question = hashlib.sha256(" ".join(step.label.split()).encode(errors="replace")).hexdigest()
    parts = ["check", section.function, _position(section, definitions)]
    if step.at:
        parts += [definitions.methods[method].wiring.name for method in section.methods]
        parts.append(_exact(step.at.level))
        parts.append(show(step.at.frequency, "Hz", 12) if step.at.frequency else "")
        parts.append(f"on {_exact(step.at.range)}" if step.at.range else "")
    return *parts, question[:12]


def _method_stem(method: Method, definitions: Definitions) -> tuple[str, ...]:
    """The direction, function, position, method and wiring."""
    procedure, wiring = method.procedure, method.wiring
    role = procedure.roles.get(DUT, procedure.roles[procedure.source])
    connections = [stage.connect or wiring.connect or {} for stage in procedure.stages(wiring)]
    loops = {
        ">".join([end, *rest]) for connection in connections for end, rest in connection.items()
    }
    return (
        _DIRECTIONS[role.kind],
        role.function,
        _position(method.section, definitions),
        method.name.lower(),
        wiring.name or ",".join(sorted(loops)),
    )


def _position(section: Section, definitions: Definitions) -> str:
    """Empty for the usual one, whether or not the section names it."""
    if not section.position:
        return ""
    sheet = definitions.equipment.under_test
    function = (sheet.embodies | sheet.sources | sheet.measures).get(section.function)
    is_usual = function and function.position[:1] == (section.position,)
    return "" if is_usual else section.position


def _range_of(asked: Assignment, arranger: Arranger) -> float | None:
    """The unit's. None where the id has no range, or this bench cannot tell."""
    if DUT not in arranger.units:
        return None
    if asked.range is not None:
        return asked.range
    with suppress(Unfit, InputError):
        return arranger.arrange(asked)[0].roles[DUT].setup.range
    return None


def _input_range(point: Assignment) -> str:
    return f"input {_exact(parse_quantity(point.input_range))}" if point.input_range else ""


def _exact(quantity: Quantity) -> str:
    return show(quantity.value, si_symbol(quantity.dimension), 12)


def _with_place(stem: tuple[str, ...], place: int) -> str:
    parts = [part.replace("%", "%25").replace("/", "%2F").replace("#", "%23") for part in stem]
    return "/".join(filter(None, parts)) + (f"#{place}" if place > 1 else "")

"""Choose the points and checks of a run."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from calrunner.definitions.procedure import DUT
from calrunner.definitions.schema import suggestion
from calrunner.definitions.sections import ListedPoint, Section, usual_function
from calrunner.errors import InputError
from calrunner.notation import function_name
from calrunner.parsing.document import Keys
from calrunner.parsing.points import MAX_POINTS, Point, parse_point
from calrunner.parsing.units import si_symbol
from calrunner.planned.run_plan import Unticked
from calrunner.planned.steps import PlannedCheck
from calrunner.planning.arranging.ratings import OutOfReach, Refused, Unfit
from calrunner.planning.choosing.assigning import Assigner, WrongQuantity, plain
from calrunner.planning.planner import Planner, Predicted

CHECKS = "checks"  # for --only


@dataclass(frozen=True)
class _Group:
    """A section, or a step of a procedure with none. `names` are what it may be called."""

    keys: Keys
    steps: list[int]
    points: Sequence[ListedPoint]
    names: list[str]
    section: Section | None = None

    @property
    def number(self) -> int:
        return int(self.keys[-1])

    def label(self, point: Point) -> str:
        if self.section:
            return f"{self.section.title}, {point.text}"
        return f"{point.text} {self.names[0]}".strip()

    def answers_to(self, name: str) -> bool:
        return name.lower().replace("_", " ") in (n.lower().replace("_", " ") for n in self.names)


class Selection:
    """The points that were asked for or, with none, those that the procedure lists."""

    def __init__(
        self,
        planner: Planner,
        use: Mapping[str, str],
        asked: Sequence[str],
        only: Collection[str] = (),
        unticked: Unticked | None = None,
    ) -> None:
        self._definitions, self._assigner = planner.definitions, Assigner(planner, use)
        self._document = planner.definitions.written.document
        self.points: list[Predicted] = []
        self.checks: list[PlannedCheck] = []
        self.left_out: list[dict[str, str]] = []
        self.problems: list[str] = []
        self._taken: set[int] = set()  # the identities of what is listed and has been seen to
        self._all = list(self._groups())
        self._chosen = self._only(only)
        if not self._definitions.sections and self._definitions.steps:
            self._assigner.roles(0)  # a role that cannot be filled is the first thing to hear of
        if len(asked) > MAX_POINTS:
            raise InputError(f"more than the limit of {MAX_POINTS} points")
        for text in asked:
            try:
                self.points.append(self.asked(parse_point(text)))
            except (Unfit, ValueError) as error:
                self.problems.append(f"point '{text}': {error}")
        for group in () if asked else self._chosen:
            self._take(group)
        self._dropped: list[str] = []
        if unticked:
            self._drop(unticked)
        if not self.points and not self.problems:
            self.problems += [f"{each['label']}: {each['reason']}" for each in self.left_out]
            self.problems += [f"{self._document.origin}: no point is left to run"]

    @property
    def steps(self) -> set[int]:
        """Those that --only leaves."""
        return {step for group in self._chosen for step in group.steps}

    @property
    def not_asked_for(self) -> Iterator[str]:
        for group in self._all:
            yield from (
                group.label(each.at) for each in group.points if id(each) not in self._taken
            )
            if (section := group.section) and id(section) not in self._taken:
                yield from filter(None, (section.check, section.not_covered))
        yield from self._dropped

    def asked(self, point: Point) -> Predicted:
        """Where it names, else where it is first listed, else in the first that can do it."""
        groups = [g for g in self._chosen if g.steps and not (g.section and g.section.check)]
        groups = [group for group in groups if not point.step or group.answers_to(point.step)]
        if not groups and not point.step:
            raise Unfit("no section of points is left to do it")
        if not groups:
            kind = "section" if self._definitions.sections else "step"
            raise Unfit(f"'{point.step}' is neither a frequency nor the name of a {kind}")
        refusals = []
        for group in groups:
            for listed in (each for each in group.points if point.is_at(each.at)):
                try:
                    return self._as_listed(point, listed, group)
                except Unfit as error:
                    refusals.append(error)
        if refusals and self._definitions.sections:  # another section would be another test
            raise refusals[0]
        try:
            steps = [step for group in self._of_one_function(point, groups) for step in group.steps]
            return self._assigner.point(plain(point), steps)
        except Unfit as error:
            raise (refusals or [error])[0] from None

    def _of_one_function(self, point: Point, groups: list[_Group]) -> list[_Group]:
        """A point that one function refuses is not tried on another, or on another position."""
        sections = [group.section for group in groups if group.section]
        if not sections:
            return groups
        if self._definitions.is_already_measured:  # no signal can go to the wrong function
            return sorted(groups, key=lambda group: bool(group.section and group.section.position))
        usual = usual_function(si_symbol(point.level.dimension), bool(point.frequency))
        alike = [each for each in sections if each.tested == usual]
        tested = {group.section.tested for group in self._chosen if group.section}
        if not alike and usual and usual in tested and not point.step:
            raise Unfit(f"no section of points is left for {function_name(usual)}")
        if not alike:
            alike = [g.section for g in groups if g.section and self._takes(point, g)] or sections
        alike = [each for each in alike if each.tested == alike[0].tested]
        in_usual_position = [each for each in alike if not each.position]
        first = (in_usual_position or alike)[0]
        return [
            group
            for group in groups
            if group.section
            and (group.section.tested, group.section.position) == (first.tested, first.position)
        ]

    def _takes(self, point: Point, group: _Group) -> bool:
        """Whether the point is of the section's quantity, even if it is then refused."""
        try:
            self._assigner.point(plain(point), group.steps)
        except Unfit as error:
            return not isinstance(error, WrongQuantity)
        return True

    def _as_listed(self, point: Point, listed: ListedPoint, group: _Group) -> Predicted:
        """It keeps its listed range, limits and wait, unless it names another range."""
        own = (
            listed if group.section and not point.range else listed.model_copy(update={"at": point})
        )
        found = self._assigner.point(own, group.steps)
        if point.range and not listed.at.range:
            usual = self._assigner.point(listed, group.steps)
            if usual[0].ranges != found[0].ranges:
                return self._assigner.point(plain(point), group.steps)
        self._taken.add(id(listed))
        return found

    def _groups(self) -> Iterator[_Group]:
        steps = self._definitions.steps
        for number, section in enumerate(self._definitions.sections):
            own = [n for n, step in enumerate(steps) if step.number == number]
            names = [
                section.title,
                section.tested,
                *section.wiring,
                *[CHECKS] * bool(section.check),
            ]
            yield _Group(("sections", number), own, section.points, names, section)
        for number, each in enumerate(() if self._definitions.sections else steps):
            step, roles = each.procedure.steps[number], each.procedure.roles
            names = [step.name, roles.get(DUT, roles[each.procedure.source]).function]
            yield _Group(("steps", number), [number], list(map(plain, step.points)), names)

    def _only(self, only: Collection[str]) -> list[_Group]:
        for name in only:
            if not any(group.answers_to(name) for group in self._all):
                known = dict.fromkeys(group.names[1] for group in self._all if group.names[1])
                raise InputError(
                    f"--only: the procedure has no '{name}'; {suggestion(name, known)}"
                )
        return [group for group in self._all if not only or any(map(group.answers_to, only))]

    def _take(self, group: _Group) -> None:
        section = group.section
        for number, listed in enumerate(group.points):
            self._taken.add(id(listed))
            try:
                self.points.append(self._assigner.point(listed, group.steps))
            except Unfit as error:
                self._cannot(group, group.label(listed.at), listed.at, ("points", number), error)
        if not section or section.points or section.is_instruction:
            return
        self._taken.add(id(section))
        check = PlannedCheck(
            section.check,
            len(self.points),
            section.title,
            section.say,
            number=group.number,
            instructions=self._definitions.instructions_before(group.number),
        )
        if section.not_covered:
            self.left_out.append({"label": section.not_covered, "reason": section.reason})
        elif not section.apply:
            self.checks.append(check)
        else:
            try:
                self.checks.append(self._assigner.check(check, section.apply, group.steps))
            except Unfit as error:
                self._cannot(group, section.check, section.apply, ("apply",), error)

    def _drop(self, unticked: Unticked) -> None:
        points, checks = self.points, self.checks
        self.points, self.checks = [], []
        for place, (point, prediction) in enumerate(points):
            if place in unticked.points:
                self._dropped.append(point.full_label)
            else:
                self.points.append((point, prediction))
        for place, check in enumerate(checks):
            if place in unticked.checks:
                self._dropped.append(check.text)
            else:
                gone = sum(point < check.before for point in unticked.points)
                self.checks.append(replace(check, before=check.before - gone))

    def _cannot(self, group: _Group, label: str, point: Point, keys: Keys, error: Unfit) -> None:
        is_harmless = not isinstance(error, Refused) if group.section else type(error) is OutOfReach
        if is_harmless:
            self.left_out.append({"label": label, "reason": str(error)})
        else:
            self.problems.append(
                f"{self._document.place(group.keys + keys)}: {point.text}: {error}"
            )

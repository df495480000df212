"""A procedure once it is loaded: one list of steps, however its file was written."""

from dataclasses import dataclass, field

from calrunner.definitions.names import full_label
from calrunner.definitions.policies import Policies
from calrunner.definitions.procedure import Conditions, MethodStep, Procedure
from calrunner.parsing.document import Document, Keys
from calrunner.parsing.points import Point
from calrunner.parsing.quantities import Span


@dataclass(frozen=True, eq=False)
class Section:
    """What the steps that are listed together share.

    `number` is its place in the file, after so many `instructions`. A point's label has the
    `title` before it and the `suffix` after it. `names` are what --only may call it. `methods` are
    places among the procedure's, and each signal takes the first that can give it.
    """

    number: int
    function: str
    names: tuple[str, ...]
    methods: tuple[int, ...]
    title: str = ""
    suffix: str = ""
    position: str = ""
    say: str = ""
    instructions: int = 0
    takes_points: bool = True

    def answers_to(self, name: str) -> bool:
        return _folded(name) in map(_folded, self.names)

    def label(self, point: Point) -> str:
        """Without the title."""
        if not point.step:
            return f"{point.text} {self.suffix}".strip()
        if self.suffix:  # the point names it already
            return point.text
        return point.text.removesuffix(point.step).strip(" ,")


def _folded(name: str) -> str:
    return name.lower().replace("_", " ")


@dataclass(frozen=True, eq=False)
class Method:
    """A method's file, fitted to a section, in one of its wirings: `procedure.steps[index]`."""

    name: str
    procedure: Procedure
    index: int
    section: Section
    conditions: Conditions

    @property
    def wiring(self) -> MethodStep:
        return self.procedure.steps[self.index]


@dataclass(frozen=True, eq=False)
class PointStep:
    """`limits` are its own. `keys` lead to it in the file, if it is listed there."""

    section: Section
    at: Point
    limits: Span | None = None
    wait: float = 0.0
    keys: Keys = ()

    @property
    def label(self) -> str:
        return full_label(self.section.title, self.section.label(self.at))


@dataclass(frozen=True, eq=False)
class CheckStep:
    """The `label` is its question, and `at` the signal for it."""

    section: Section
    label: str
    at: Point | None
    keys: Keys


@dataclass(frozen=True, eq=False)
class UncoveredStep:
    """One of the maker's test that the procedure does not do."""

    section: Section
    label: str
    reason: str


Step = PointStep | CheckStep | UncoveredStep


@dataclass(frozen=True)
class CompiledProcedure:
    """`conditions` are those at the top of its file. `instructions` stand between its sections.

    `fixed_roles` were settled by loading. `to_generate` is the part of the unit's file from
    which planning is still to add sections.
    """

    title: str
    revision: str
    description: str
    document: Document
    policies: Policies
    conditions: Conditions
    sections: tuple[Section, ...]
    methods: tuple[Method, ...]
    steps: tuple[Step, ...]
    instructions: tuple[str, ...] = ()
    fixed_roles: dict[str, str] = field(default_factory=dict)
    to_generate: str | None = None

"""The steps of a procedure as its file wrote them, known without the product's ids."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from trial.job import Job
from trial.levels import in_base_units

_USUAL_WIRING = "2-wire"


@dataclass(frozen=True)
class Measurement:
    """What a step does. `at` is its point or its signal, and `question` is empty for a point."""

    at: str
    function: str
    method: str
    position: str = ""
    wirings: tuple[str, ...] = (_USUAL_WIRING,)
    settings: str = ""
    question: str = ""
    step_name: str = ""  # in a method that lists its points

    @property
    def signal(self) -> str:
        return self.at.partition(" on ")[0]

    def may_equal(self, other: "Measurement") -> bool:
        """Whether the product may rightly tell the two apart by their order alone.

        Only the planning knows which range and which of several wirings a point will take.
        """
        if not set(self.wirings) & set(other.wirings):
            return False
        return self._settled() == other._settled()

    def _settled(self) -> "Measurement":
        return replace(self, at=in_base_units(self.signal), wirings=(), settings="", step_name="")


@dataclass(frozen=True)
class StepKey:
    """Equal for the same step of two files. It is number `place` of `count` identical ones.

    The count is part of it: once one of two is gone, nobody can say which is left.
    """

    measurement: Measurement
    place: int = 0
    count: int = 1


@dataclass(frozen=True)
class WrittenStep:
    """`section` is the name of its section, or of its method's step; `names` suit --only.

    `limits` are its own, and `tolerance` is its section's limit. `equals` are the steps of its
    file that it may equal, in their order and with itself.
    """

    key: StepKey
    section: str = ""
    names: tuple[str, ...] = ()
    limits: str = ""
    tolerance: str = ""
    instructions: tuple[str, ...] = ()
    equals: tuple[Measurement, ...] = ()

    @property
    def measurement(self) -> Measurement:
        return self.key.measurement

    @property
    def is_check(self) -> bool:
        return bool(self.measurement.question)

    def is_chosen_by(self, only: Sequence[str]) -> bool:
        return not only or bool(set(only) & set(self.names))

    def is_surely(self, other: "WrittenStep") -> bool:
        """The same step, and no edit has moved it among its equals."""
        return self.key == other.key and self.equals == other.equals

    def may_have_swapped_with(self, other: "WrittenStep") -> bool:
        """An edit has reordered them, and they may be one measurement in two spellings."""
        own, theirs = self.measurement, other.measurement
        is_reordered = self.equals != other.equals and Counter(self.equals) == Counter(other.equals)
        return is_reordered and own.may_equal(theirs) and own.settings == theirs.settings

    def __str__(self) -> str:
        measurement = self.measurement
        words = [self.section, measurement.question, measurement.at, measurement.position]
        if measurement.function == "resistance":
            words.append(" or ".join(measurement.wirings))
        if self.key.count > 1:
            words.append(f"number {self.key.place + 1} of {self.key.count}")
        return ", ".join(word for word in words if word)


def written_steps(job: Job) -> list[WrittenStep]:
    """Points and checks, in their order. Empty where the job's files list none."""
    steps: list[WrittenStep] = []
    instructions: tuple[str, ...] = ()
    for section in job.sections:
        if "say" in section:
            instructions += (section["say"],)
        steps += _steps_of_section(section, instructions)
    for group in job.written.get("steps", ()):
        name = group["name"]
        for text in group.get("points", ()):
            measurement = Measurement(text, "", job.written["like"], step_name=name)
            steps.append(WrittenStep(StepKey(measurement), name, (name,)))
    return among_equals(steps)


def among_equals(steps: Sequence[WrittenStep]) -> list[WrittenStep]:
    measurements = [step.measurement for step in steps]
    placed = []
    for index, step in enumerate(steps):
        own = step.measurement
        key = StepKey(own, measurements[:index].count(own), measurements.count(own))
        equals = tuple(other for other in measurements if own.may_equal(other))
        placed.append(replace(step, key=key, equals=equals))
    return placed


def text_of(point: str | dict) -> str:
    return point if isinstance(point, str) else point["at"]


def _steps_of_section(section: dict, instructions: tuple[str, ...]) -> list[WrittenStep]:
    measurement = Measurement(
        at=section.get("apply", ""),
        function=section.get("function", ""),
        method=section.get("method", ""),
        position=section.get("position", ""),
        wirings=tuple(section.get("wiring", [_USUAL_WIRING])),
        settings=str(section.get("settings", "")),
        question=section.get("check", ""),
    )
    names = [section.get("name"), section.get("function"), *section.get("wiring", ())]
    if measurement.question:
        names.append("checks")
    shared = WrittenStep(
        StepKey(measurement),
        section=section.get("name", ""),
        names=tuple(name for name in names if name),
        tolerance=section.get("tolerance", {}).get("limit", ""),
        instructions=instructions,
    )
    if measurement.question:
        return [shared]
    steps = []
    for point in section.get("points", ()):
        key = StepKey(replace(measurement, at=text_of(point)))
        limits = "" if isinstance(point, str) else point.get("limits", "")
        steps.append(replace(shared, key=key, limits=limits))
    return steps

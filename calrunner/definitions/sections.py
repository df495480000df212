"""A procedure for a whole instrument: sections of points, checks and instructions."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from calrunner.definitions.fields import Between, Many, Seconds, StatedSettings, parsed
from calrunner.definitions.procedure import MAX_READINGS, Conditions, Decision, Tolerance
from calrunner.definitions.schema import File, Misplaced, Part
from calrunner.notation import function_title
from calrunner.parsing.points import MAX_POINTS, Point, parse_point
from calrunner.parsing.units import si_symbol

_Point = Annotated[Point, parsed(parse_point, "330 mV 60 Hz on 600 mV")]
_BY_UNIT = {"V": "voltage", "A": "current", "ohm": "resistance", "F": "capacitance"}
_BY_UNIT |= {"Hz": "frequency", "K": "temperature", "°C": "temperature"}


def usual_function(unit: str, is_ac: bool) -> str:
    """Empty for a quantity that has no usual name."""
    quantity = _BY_UNIT.get(unit, "")
    if unit not in ("V", "A"):
        return quantity
    return f"ac_{quantity}" if is_ac else f"dc_{quantity}"


class ListedPoint(Part):
    """A plain value stands for `at` alone."""

    at: _Point
    limits: Between | None = Field(default=None, description="Of the unit's value.")
    wait: Seconds = Field(default=0.0, description="With the signal on, before it is read.")


def _as_point(value: Any) -> Any:
    return {"at": value} if isinstance(value, str) else value


_Listed = Annotated[
    ListedPoint, BeforeValidator(_as_point, json_schema_input_type=ListedPoint | str)
]


class WrittenSection(Part):
    """Points, a check, an instruction (`say` alone), or a step that is not covered."""

    name: str = Field(default="", description="On the certificate; the function's if not given.")
    method: str = "meter"
    function: str = Field(default="", description="The unit's; the usual one for the first point.")
    wiring: Many[str] = Field(
        default=(), description="Steps of the method; each point takes the first that can do it."
    )
    position: str = Field(default="", description="One of the function's switch positions.")
    say: str = Field(default="", description="An instruction, given with the source in standby.")
    points: Many[_Listed] = ()
    check: str = Field(default="", description="A question whose good answer is yes.")
    apply: _Point | None = Field(default=None, description="The signal for that check.")
    not_covered: str = Field(default="", description="A step that this procedure does not do.")
    reason: str = ""
    readings: int | None = Field(default=None, ge=2, le=MAX_READINGS)
    discard: int | None = Field(default=None, ge=0, le=100)
    settings: dict[str, StatedSettings] = Field(default={}, description="By role.")
    tolerance: Tolerance | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        kinds = [key for key in ("points", "check", "not_covered") if getattr(self, key)]
        if len(kinds) > 1 or not (kinds or self.say):
            raise ValueError("give one of 'points', 'check' and 'not_covered', or 'say' alone")
        if self.apply and not self.check:
            raise Misplaced(("apply",), "goes with a 'check'")
        if bool(self.not_covered) != bool(self.reason):
            raise ValueError("'not_covered' and 'reason' go together")
        unused = self.given(
            "method", "wiring", "position", "readings", "discard", "settings", "tolerance"
        )
        if unused and not self.signals:
            raise Misplaced((unused[0],), "needs 'points', or a check with 'apply'")
        if self.signals and not self.tested:
            raise ValueError("the key 'function' is missing")
        for index, point in enumerate(self.signals):
            if point.step:
                cause = f"'{point.text}' is more than one point; is a comma missing?"
                raise Misplaced(("apply",) if self.apply else ("points", index), cause)
        return self

    @property
    def signals(self) -> list[Point]:
        return [self.apply] if self.apply else [point.at for point in self.points]

    @property
    def is_instruction(self) -> bool:
        return not (self.points or self.check or self.not_covered)

    @property
    def tested(self) -> str:
        """The unit's function, if it has to do with one."""
        if self.function or not self.signals:
            return self.function
        first = self.signals[0]
        return usual_function(si_symbol(first.level.dimension), bool(first.frequency))

    @property
    def title(self) -> str:
        return self.name or function_title(self.tested)


class SectionedProcedure(File):
    """A calibration of a whole instrument."""

    like: str = Field(default="", description="Another procedure, of which this gives the changes.")
    title: str
    revision: str = ""
    description: str = Field(default="", description="For the certificate.")
    models: Many[str] = Field(default=(), alias="for", description="Instrument files that it fits.")
    conditions: Conditions = Conditions()
    tolerance: Tolerance | None = Field(default=None, description="In place of each method's.")
    decision: Decision = Decision()
    points_from: Literal["measures", "sources"] | None = Field(
        default=None, description="Add sections from this part of the unit's instrument file."
    )
    sections: tuple[WrittenSection, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.sections and not self.points_from:
            raise Misplaced(("sections",), "needs at least one section")
        if sum(len(section.points) for section in self.sections) > MAX_POINTS:
            raise Misplaced(("sections",), f"more than the limit of {MAX_POINTS} points")
        return self


def has_sections(data: dict[str, Any]) -> bool:
    return bool(data.keys() & {"sections", "points_from", "for"}) and "roles" not in data

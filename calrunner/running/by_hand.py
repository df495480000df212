"""An instrument with no driver, worked through the operator, in any role."""

from dataclasses import replace

from calrunner.drivers.protocols import Reading
from calrunner.drivers.settings import Setup
from calrunner.notation import power_for, show, symbol
from calrunner.parsing.quantities import OVERLOAD, parse_quantity
from calrunner.parsing.units import parse_unit
from calrunner.running.context import RunContext
from calrunner.running.operator import Prompt

BACK = "back"
_OVERLOADED = ("ol", "0l", "o.l", "0.l", "-ol", "ovld", "overload")


class TakenBack(Exception):
    """The operator wants the last reading back."""


class HandMeter:
    def __init__(self, context: RunContext, unit: str, name: str) -> None:
        self._context, self._unit, self._name = context, unit, name
        self.wanted = "the reading"  # in the prompt's words
        self._set_to: dict[str, tuple[str, float]] = {}

    def configure(self, setup: Setup) -> None:
        if self._set_to.get(setup.channel) != (setup.function, setup.range):
            what = f"{setup.channel} {function_name(setup.function)}".strip()
            text = f"Set the range of the {self._name} to {show(setup.range, setup.unit)}, {what}."
            if setup.settings.stated:
                settings = (f"{key} {value}" for key, value in setup.settings.stated.items())
                text += f" Settings: {', '.join(settings)}."
            self._context.confirm(Prompt("set range", text, unit=self._unit, setup=setup))
            self._set_to[setup.channel] = setup.function, setup.range

    def arm(self) -> None:
        pass

    def read(self, setup: Setup) -> Reading:
        doubt = max(0.1 * abs(setup.value), 0.02 * setup.range)
        return self.typed(setup, f"{self._name}: type {self.wanted}", doubt)

    def typed(self, setup: Setup, text: str, doubt: float) -> Reading:
        """One that is more than `doubt` from the expected value must be typed twice."""
        typed_in = symbol(setup.unit, power_for(setup.range, setup.unit))
        prompt = Prompt("reading", text, unit=self._unit, setup=setup, typed_in=typed_in)
        complaint, doubted = "", None
        while True:
            answer = self._context.ask(replace(prompt, text=f"{complaint}{text}"))
            if answer.lower() == BACK:
                raise TakenBack
            if answer.lower() in _OVERLOADED:
                return Reading(None, answer, "overload")
            try:
                value = _value(answer, typed_in, setup.unit)
            except ValueError as error:
                complaint = f"That is not a reading: {error}. "
                continue
            if abs(value - setup.value) <= doubt or value == doubted:
                return Reading(value, answer)
            doubted = value
            complaint = (
                f"{show(value, setup.unit)} is far from the {show(setup.value, setup.unit, 4)} "
                "expected; type it again to keep it. "
            )


def _value(answer: str, typed_in: str, unit: str) -> float:
    wanted = parse_unit(unit)
    value = parse_quantity(answer, typed_in, decimal_comma=True).on_scale(unit)
    if abs(value) >= OVERLOAD / 1e12:
        raise ValueError("for an overload, type OL")
    return float(f"{value / float(wanted.scale):.15g}")


class HandSource:
    def __init__(self, context: RunContext, unit: str, name: str) -> None:
        self._context, self._unit, self._name = context, unit, name
        self._setup: Setup | None = None
        self._is_off = False  # nobody has said so yet

    def apply(self, setup: Setup) -> Reading:
        self._setup = setup
        text = f"Set the {self._name} to {setup}, and leave its output off."
        self._context.confirm(Prompt("set output", text, unit=self._unit, setup=setup))
        return Reading(setup.value, f"{setup}, set by hand")

    def operate(self) -> None:
        self._is_off = False
        text = f"Switch the output of the {self._name} on, and let it settle."
        if self._setup and self._setup.function == "pulse":
            text = f"Charge the {self._name}, but do not fire it yet."
        self._context.confirm(Prompt("switch on", text, unit=self._unit, setup=self._setup))

    def verify(self) -> None:
        pass

    def standby(self) -> None:
        if not self._is_off:
            text = f"Make sure that the output of the {self._name} is off and discharged."
            self._context.confirm(Prompt("switch off", text, unit=self._unit))
            self._is_off = True


def function_name(function: str) -> str:
    """dc_current as "DC current"."""
    kind, _, rest = function.partition("_")
    return f"{kind.upper() if kind in ('ac', 'dc') else kind} {rest}".replace("_", " ").strip()

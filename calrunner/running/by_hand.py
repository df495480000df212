"""An instrument with no driver, worked through the operator, in any role."""

from dataclasses import replace

from calrunner.drivers.protocols import Reading
from calrunner.notation import function_name, show
from calrunner.planned.setup import Setup
from calrunner.planned.stages import UnitSetup
from calrunner.running.context import RunContext
from calrunner.running.operator import BACK, Aside, Prompt
from calrunner.running.typed import is_overload, typed_unit, typed_values


class ReadingTakenBack(Exception):
    """The operator wants the last reading back."""


class HandMeter:
    """With `is_typed_once`, a range is named in the next prompt, unless it `selects_in_standby`.

    One that `is_range_on_dial` was selected with the switch position, and is not asked for again.
    """

    def __init__(self, context: RunContext, unit: str, name: str) -> None:
        self._context, self._unit, self._name = context, unit, name
        self.wanted = "the reading"  # in the prompt's words
        self.aside: Aside | None = None  # if that reading is no point's own
        self.leeway = 0.0  # within which it is not doubted, if that is more than is usual
        self.is_typed_once = self.selects_in_standby = self.is_range_on_dial = False
        self._had_range_prompt = False
        self._set_to: dict[str, tuple[str, str]] = {}
        self._to_select: Setup | None = None

    def configure(self, setup: Setup) -> None:
        self._to_select = None
        if self._set_to.get(setup.channel) == (setup.function, _range_text(setup)):
            return
        if self.is_typed_once and setup.amplitude and not setup.range_text:
            return
        self._set_to.pop(setup.channel, None)
        self._had_range_prompt = self.selects_in_standby or not self.is_typed_once
        if not self._had_range_prompt:
            self._to_select = None if self.is_range_on_dial else setup
            return
        what = f"{setup.channel} {function_name(setup.function)}".strip()
        text = f"Set the range of the {self._name} to {_range_text(setup)}, {what}."
        # A zero is read and subtracted by the run, so there is nothing to set for it.
        stated = [f"{key} {value}" for key, value in setup.settings.stated.items() if key != "zero"]
        if stated:
            text += f" Settings: {', '.join(stated)}."
        meter = UnitSetup(self._unit, self._name, setup)
        self._context.confirm(Prompt("set range", text, unit=self._unit, meters=(meter,)))
        self._set_to[setup.channel] = setup.function, _range_text(setup)

    def range_change(self) -> UnitSetup | None:
        """One that the operator has yet to be told of. The caller tells them."""
        setup, self._to_select = self._to_select, None
        if not setup:
            return None
        self._set_to[setup.channel] = setup.function, _range_text(setup)
        return UnitSetup(self._unit, self._name, setup)

    def forget_unprompted_range(self) -> None:
        """A range that was only named in another prompt may have been left unset."""
        if not self._had_range_prompt:
            self.forget()

    def forget(self) -> None:
        self._set_to, self._to_select = {}, None

    def arm(self) -> None:
        pass

    def read(self, setup: Setup) -> Reading:
        doubt = max(0.1 * abs(setup.value), 0.02 * setup.range, self.leeway)
        if not self.is_typed_once:
            return self.typed(setup, f"{self._name}: type {self.wanted}", doubt)
        change = self.range_change()
        if change:
            text = f"{self._name}: select {range_of(change)}, and type {self.wanted}"
            return self.typed(setup, text, doubt, change)
        text = f"{self._name}, {_range_text(setup)} range: type {self.wanted}"
        return self.typed(setup, text, doubt)

    def typed(self, setup: Setup, text: str, doubt: float, *meters: UnitSetup) -> Reading:
        """One that is more than `doubt` from the expected value must be typed twice."""
        prompt = Prompt(
            "reading", text, unit=self._unit, setup=setup, typed_in=typed_unit(setup), meters=meters
        )
        complaint, doubted = "", None
        while True:
            answer = self._context.ask(replace(prompt, text=complaint + text, aside=self.aside))
            if answer.lower() == BACK:
                raise ReadingTakenBack
            if is_overload(answer):
                return Reading(None, answer, "overload")
            try:
                values = typed_values(answer, setup, self.is_typed_once)
            except ValueError as error:
                complaint = f"That is not a reading: {error}. "
                continue
            furthest = max(values, key=lambda value: abs(value - setup.value))
            if abs(furthest - setup.value) <= doubt or values == doubted:
                return Reading(values[0], answer, highest=values[-1] if values[1:] else None)
            doubted = values
            complaint = (
                f"{show(furthest, setup.unit)} is far from the {show(setup.value, setup.unit, 4)} "
                "expected; type it again to keep it. "
            )


def _range_text(setup: Setup) -> str:
    return setup.range_text or show(setup.range, setup.unit)


def range_of(meter: UnitSetup) -> str:
    return f"the {_range_text(meter.setup)} range"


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

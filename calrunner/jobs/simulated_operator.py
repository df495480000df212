"""The operator of a simulated bench, whose controls do what the prompts ask."""

import math
from dataclasses import dataclass, replace

from calrunner.drivers.protocols import Waveform
from calrunner.parsing.units import parse_unit
from calrunner.planned.setup import Setup
from calrunner.records.entries import Entry
from calrunner.running.context import GO_ON
from calrunner.running.operator import (
    FAIL,
    SKIP,
    STOP,
    Answer,
    NobodyThere,
    Operator,
    Prompt,
    Waiting,
)
from calrunner.running.stepping import ON_MARK
from calrunner.simulator.controls import ManualControls

_VOUCHED = "the simulated leads and switches are as they should be"


@dataclass
class SimulatedOperator:
    """Asks the `person` unless `automatic`, and turns automatic if there proves to be none."""

    person: Operator
    controls: ManualControls | None
    automatic: bool
    _steps: int = 0  # in a row: noise could keep a needle off its mark for ever
    _has_vouched: bool = False

    def ask(self, prompt: Prompt, waiting: Waiting) -> Answer:
        if prompt.kind in ("reading", "check", "step"):
            self._select(prompt)
        seen = self._look(prompt)
        self._steps = self._steps + 1 if prompt.kind == "step" else 0
        usual = seen or prompt.default
        if self._steps > 200:
            usual = STOP
        if prompt.kind == "decision" and usual == STOP:
            usual = self._after_repeats(prompt)
        elif prompt.kind == "text" and self._has_vouched:
            usual = _VOUCHED
        answer = self._answer(replace(prompt, hint=seen or ""), usual, waiting)
        self._has_vouched = answer.automatic and answer.text == GO_ON
        if answer.text.strip().lower() != STOP:
            self._do(prompt)
        return answer

    def tell(self, prompt: Prompt) -> None:
        if not self.automatic or prompt.kind != "fire":
            self.person.tell(prompt)
        self._do(prompt)

    def observe(self, entry: Entry, waveform: Waveform | None) -> None:
        self.person.observe(entry, waveform)

    def _after_repeats(self, prompt: Prompt) -> str:
        """With right leads and switches, the unit is judged at its point, never by a lead check."""
        meters = prompt.failed_check.meters.values() if prompt.failed_check else ()
        functions = {meter.unit: meter.setup.function for meter in meters}
        if not self.controls or not self.controls.is_as_asked(functions):
            return STOP
        if not prompt.failed_check or prompt.failed_check.precautions.is_own_check:
            return FAIL if FAIL in prompt.choices else STOP
        if GO_ON in prompt.choices:
            return GO_ON
        return SKIP if {SKIP, FAIL} <= {*prompt.choices} else STOP

    def _answer(self, prompt: Prompt, usual: str | None, waiting: Waiting) -> Answer:
        if not self.automatic or usual is None:
            try:
                return self.person.ask(prompt, waiting)
            except NobodyThere:
                if usual is None:
                    raise
                self.automatic = True
        return Answer(usual, automatic=True)

    def _look(self, prompt: Prompt) -> str | None:
        setup = prompt.setup
        if self.controls and prompt.kind == "on for":
            return f"{self.controls.on_for(prompt.unit) // 60:.0f} min"
        if self.controls and prompt.kind == "check":
            return "yes" if self.controls.passes_check() else "no"
        if not self.controls or not setup or prompt.kind not in ("reading", "step"):
            return None
        if prompt.kind == "step":
            self.controls.read_on_marks(prompt.unit, setup.function)
        shown = self.controls.display(prompt.unit, setup.function, setup.channel, setup.range)
        if prompt.kind == "step":
            return _step_towards(prompt, setup, shown)
        scale = float(parse_unit(prompt.typed_in).scale)
        return "OL" if shown is None else f"{shown / scale:.10g}"

    def _select(self, prompt: Prompt) -> None:
        if not self.controls:
            return
        for meter in prompt.meters:
            setup = meter.setup
            self.controls.set_turns(meter.unit, setup.turns)
            if prompt.kind == "connect":
                self.controls.turn_switch(meter.unit, setup.function, setup.range)
            else:
                self.controls.set_range(meter.unit, setup.function, setup.channel, setup.range)

    def _do(self, prompt: Prompt) -> None:
        controls, unit, setup = self.controls, prompt.unit, prompt.setup
        if not controls:
            return
        if prompt.kind in ("connect", "hazard", "set range"):
            self._select(prompt)
        if prompt.wiring:
            controls.wire(prompt.wiring.loops)
        elif prompt.kind == "fire":
            controls.fire(unit)
        elif prompt.kind == "switch off":
            controls.switch_off(unit)
        elif setup and prompt.kind in ("set output", "switch on"):
            live = prompt.kind == "switch on"
            controls.set_output(unit, setup.function, setup.value, setup.frequency, live)


def _step_towards(prompt: Prompt, mark: Setup, shown: float | None) -> str:
    if shown is not None and abs(shown - mark.value) < mark.resolution / 2:
        return ON_MARK
    if FAIL in prompt.choices:
        return FAIL
    short = mark.value - (math.copysign(math.inf, mark.value) if shown is None else shown)
    if abs(short) > 3 * mark.resolution:
        return "++" if short > 0 else "--"
    return "+" if short > 0 else "-"

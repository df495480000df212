"""An analog meter is read by stepping the source until its needle is on a mark."""

import math
from dataclasses import replace

from calrunner.definitions.names import DUT
from calrunner.errors import NoReading
from calrunner.notation import show
from calrunner.planned.stages import PlannedStage
from calrunner.planned.steps import PlannedPoint
from calrunner.records import entries
from calrunner.running.context import RunContext
from calrunner.running.operator import FAIL, STOP, Prompt
from calrunner.running.rig import Rig

ON_MARK = "on the mark"
# In steps of what can be told apart on the scale.
STEPS = {"+": 0.5, "-": -0.5, "++": 3.0, "--": -3.0}


def step_to_mark(context: RunContext, rig: Rig, stage: PlannedStage, point: PlannedPoint) -> None:
    """The source never leaves the stage's window, which the plan has held against every rating."""
    assert stage.window
    low, high = stage.window
    setup, meter = stage.source.setup, stage.setups[DUT]
    grain = setup.resolution or 1e-12
    mark = show(point.expected, meter.setup.unit)
    size = meter.setup.resolution
    if meter.setup.value:
        size *= setup.value / meter.setup.value
    is_at_end = False
    while True:
        text = f"{setup} is applied. Step it until the needle of the {meter.name} is on {mark}."
        choices = (ON_MARK, *STEPS, STOP)
        if is_at_end:
            text += " It may go no further this way."
            choices = (ON_MARK, *STEPS, FAIL, STOP)
        asked = replace(meter.setup, value=point.expected)
        answer = context.ask(Prompt("step", text, choices, None, meter.unit, asked))
        if answer == FAIL:
            problem = f"its needle does not come to {mark}, even at {setup}"
            raise NoReading(f"{meter.name}: {problem}", problem)
        if answer == ON_MARK:
            break
        level = round((setup.value + STEPS[answer] * size) / grain) * grain
        setup = replace(setup, value=float(f"{min(max(level, low), high):.12g}"))
        is_at_end = math.isclose(setup.value, high if STEPS[answer] > 0 else low)
        setting = rig.step_to(setup)
        facts = {"value": setting.value, "raw": setting.raw, "stepped": True}
        context.record(
            entries.SettingEntry.model_validate({"stage": stage.name, "use": "kept"} | facts)
        )
    rig.require_undisturbed()
    rig.source.verify()
    (name,) = stage.reads
    shot = len(context.journal.entries)
    read = {"value": point.expected, "unit": meter.setup.unit, "raw": ON_MARK, "watched": 1}
    context.record(
        entries.ReadingEntry.model_validate({"input": name, "shot": shot, "use": "kept"} | read)
    )

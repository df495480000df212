"""One attempt at one point: leads, lead check, set, settle, read, standby."""

from dataclasses import replace

from calrunner.definitions import panel
from calrunner.definitions.names import DUT
from calrunner.drivers.protocols import Reading
from calrunner.errors import NoReading
from calrunner.notation import as_displayed, show
from calrunner.parsing.units import parse_unit
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.stages import PlannedStage
from calrunner.planned.steps import PlannedCheck, PlannedPoint
from calrunner.records import entries
from calrunner.records.entries import Use
from calrunner.running.by_hand import range_of
from calrunner.running.connections import Connections
from calrunner.running.context import RunContext
from calrunner.running.instructions import Instructions
from calrunner.running.lead_checks import LeadChecks, nulled
from calrunner.running.operator import STOP, Prompt
from calrunner.running.own_limits import check_own_limits
from calrunner.running.readings import ReadingTaker
from calrunner.running.rig import Rig
from calrunner.running.stepping import step_to_mark
from calrunner.running.typed import typed_unit

_CHECK_TIME = 15.0  # with the signal on


class Measuring:
    def __init__(self, context: RunContext, rig: Rig, plan: RunPlan) -> None:
        self._context, self._rig, self._plan = context, rig, plan
        self._readings = ReadingTaker(context, rig)
        self.connections = Connections(context, rig, plan)
        self._instructions = Instructions(context, plan.instructions, self._hand_over)
        self.lead_checks = LeadChecks()

    def measure(self, point: PlannedPoint) -> None:
        method = self._plan.method_of(point)
        self._instructions.reach(method.instructions, method.number, method.say)
        for stage in point.stages:
            by_eye = all(self._rig.hand_meter(meter.unit) for meter in stage.meters.values())
            is_typed_once = self._context.back_is_point = method.is_typed_once and by_eye
            may_be_check = is_typed_once and stage.precautions.is_own_check
            self._prepare(stage, method.say, is_typed_once, may_be_check)
            zeros = self._switch_on(stage, "kept", point.seconds)
            if point.wait:
                self._context.wait(point.wait, "the reading to settle")
            if stage.window:
                step_to_mark(self._context, self._rig, stage, point)
            elif is_typed_once:
                readings = self._readings.watch(stage, method.readings, _limits(point, stage))
                # At zero, an open lead would read rightly.
                is_unproven = stage.precautions.is_check_blind and point.expected != 0
                if is_unproven or (may_be_check and not self.connections.is_checked(stage)):
                    self._take_as_lead_check(stage, nulled(readings, zeros))
            else:
                self._readings.series(stage, method.readings, method.discard)
            self._rig.rest()
        self._end_step()

    def answer(self, check: PlannedCheck) -> bool:
        """Whether it passed."""
        self._instructions.reach(check.instructions, check.number, check.say)
        if not check.stages:
            self._hand_over()
            return self._is_yes(Prompt("check", f"{check.say} {check.text}".strip()))
        (stage,) = check.stages
        self._prepare(stage, check.say, is_typed_once=True, may_be_check=False)
        self._switch_on(stage, "check")
        meters = (self._rig.hand_meter(meter.unit) for meter in stage.meters.values())
        pending = [meter.range_change() for meter in meters if meter]
        changes = tuple(change for change in pending if change)
        words = [f"Select {range_of(change)}." for change in changes]
        if not stage.is_passive:
            words.append(f"{stage.source.setup} is applied.")
        passed = self._is_yes(Prompt("check", " ".join([*words, check.text]), meters=changes))
        if not stage.is_passive:
            self._rig.require_undisturbed()
            self._rig.source.verify()
            self._rig.rest()
        self._end_step()
        return passed

    def finish(self) -> None:
        """Give the instructions that come after the last step."""
        if self._plan.gives_all_instructions:
            self._instructions.give(len(self._plan.instructions))

    def break_off(self) -> None:
        """The step is left half-way, and a prompt that named a range may not have been read."""
        for meter in self._rig.hand_meters:
            meter.forget_unprompted_range()
        self._end_step()

    def doubt_leads(self) -> None:
        """After a fault someone may look at the leads, so they are asked for and checked again."""
        self.connections.doubt()
        self.lead_checks.clear()

    def _end_step(self) -> None:
        """An excuse holds for one step, because the meter has not answered to its signal."""
        if self.lead_checks.has_excuses:
            self.doubt_leads()

    def _hand_over(self) -> None:
        """The operator may now move leads and switches as they like."""
        self._rig.make_safe()
        self.connections.doubt()
        for meter in self._rig.hand_meters:
            meter.forget()

    def _is_yes(self, prompt: Prompt) -> bool:
        answer = self._context.ask(replace(prompt, choices=("yes", "no", STOP), default="yes"))
        return answer == "yes"

    def _prepare(
        self, stage: PlannedStage, say: str, is_typed_once: bool, may_be_check: bool
    ) -> None:
        """Nothing but a gentle signal is applied until the leads and switches have been tried."""
        self.connections.begin(stage, say)
        if not self.connections.is_checked(stage) and not may_be_check:
            for trial in self._plan.lead_check(stage):
                self._arrange(trial, say, is_typed_once)
                self._try(trial)
            if self._plan.lead_check(stage):
                self.connections.set_checked(stage)
        self._arrange(stage, say, is_typed_once)

    def _arrange(self, stage: PlannedStage, say: str, is_typed_once: bool) -> None:
        self.connections.arrange(stage, say)
        for planned in stage.meters.values():
            if meter := self._rig.hand_meter(planned.unit):
                meter.is_typed_once = is_typed_once
                meter.selects_in_standby = stage.precautions.ranges_in_standby
                function = self._rig.equipment.instruments[planned.unit].measures[
                    planned.setup.function
                ]
                meter.is_range_on_dial = panel.has_one_range_at(function, planned.setup.position)

    def _take_as_lead_check(self, stage: PlannedStage, readings: dict[str, Reading]) -> None:
        try:
            self.lead_checks.judge(stage, readings)
        except NoReading:
            shown = (
                _shown(reading, stage.meters[name].setup.unit) for name, reading in readings.items()
            )
            self._context.record(entries.FarOffEntry(shown=" and ".join(shown)))
            raise
        self.connections.set_checked(stage)

    def _try(self, trial: PlannedStage) -> None:
        self._switch_on(trial, "check")
        readings = self._readings.single(trial, "check")
        self._rig.rest()
        self.lead_checks.judge(trial, readings)
        self.connections.set_tried(trial)

    def _switch_on(
        self, stage: PlannedStage, use: Use, seconds: float = _CHECK_TIME
    ) -> dict[str, Reading]:
        """Returns the zero readings that were taken first."""
        for meter in stage.meters.values():
            self._rig.meter(meter.unit).configure(meter.setup)
        source = stage.source
        if stage.is_passive:
            if stage.source_role not in stage.reads.values() and source.setup.resolution:
                text = f"Set the {source.name} to {source.setup}."
                self._context.confirm(
                    Prompt("set output", text, unit=source.unit, setup=source.setup)
                )
            self._set(stage, use, Reading(source.setup.value, str(source.setup)))
            return {}
        if stage.null:
            self._set(stage, "zero", self._rig.use(source.unit).apply(stage.null))
            self._rig.energise(stage.null)
            zeros = self._readings.zero(stage)
            self._rig.rest()
        self._set(stage, use, self._rig.use(source.unit).apply(source.setup))
        if use == "kept":
            check_own_limits(self._context, self._rig, source)
        if not stage.null:
            zeros = self._readings.zero(stage)
        self._rig.energise(source.setup, stage.time_limits, seconds, stage.precautions.warmed)
        return zeros

    def _set(self, stage: PlannedStage, use: Use, setting: Reading) -> None:
        entry = entries.SettingEntry(
            stage=stage.name, use=use, value=setting.value, raw=setting.raw
        )
        self._context.record(entry)


def _shown(reading: Reading, unit: str) -> str:
    ends = (end for end in (reading.value, reading.highest) if end is not None)
    return " to ".join(dict.fromkeys(show(end, unit, 6) for end in ends))


def _limits(point: PlannedPoint, stage: PlannedStage) -> str:
    """As the display would show them, for the prompt."""
    unit, tolerance = stage.setups.get(DUT), point.tolerance
    if not unit or not tolerance or DUT not in stage.reads.values():
        return ""
    scale = float(parse_unit(typed_unit(unit.setup)).scale)
    lower, upper = (
        "any" if side is None else as_displayed(point.expected + side, unit.setup.resolution, scale)
        for side in (tolerance.lower, tolerance.upper)
    )
    return f" at {point.label.partition(' on ')[0]} (limits {lower} to {upper})"

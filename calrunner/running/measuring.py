"""One attempt at one point: leads, low-level check, set, settle, read, standby."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from calrunner.drivers.protocols import Reading
from calrunner.drivers.settings import Setup
from calrunner.errors import NoReading
from calrunner.notation import as_displayed, function_name, show
from calrunner.parsing.units import parse_unit
from calrunner.planned import DUT, Check, Loops, Plan, PlannedPoint, Stage, UnitSetup
from calrunner.planning.wiring import wiring
from calrunner.records import entries
from calrunner.records.entries import Use
from calrunner.running.by_hand import range_of
from calrunner.running.context import RunContext
from calrunner.running.operator import STOP, Prompt
from calrunner.running.own_limits import check_own_limits
from calrunner.running.readings import ReadingTaker
from calrunner.running.rig import Rig
from calrunner.running.stepping import step_to_mark
from calrunner.running.typed import typed_unit

# Wide enough for any unit worth calibrating, and far too narrow for a wrong decade.
_AGREEMENT = 0.2
_CHECK_TIME = 15.0  # with the signal on
_CONNECT = "Connect the leads as shown, and remove all others."


class Measuring:
    def __init__(self, context: RunContext, rig: Rig, plan: Plan) -> None:
        self._context, self._rig, self._plan = context, rig, plan
        self._readings = ReadingTaker(context, rig)
        self._loops: Loops | None = None  # nothing is known of the leads at first
        self._panel: object = None  # the switch positions and instruction last confirmed
        self._is_connected = self._is_checked = False

    def measure(self, point: PlannedPoint) -> None:
        section, checks = self._plan.section_of(point), self._plan.lead_checks[point.lead_check]
        for stage, check in zip_longest(point.stages, checks):
            by_eye = all(self._rig.hand_meter(meter.unit) for meter in stage.meters.values())
            is_typed_once = self._context.back_is_point = section.is_typed_once and by_eye
            self._prepare(stage, check, section.say, is_typed_once)
            self._switch_on(stage, "kept", point.seconds)
            if point.wait:
                self._context.wait(point.wait, "the reading to settle")
            if stage.window:
                step_to_mark(self._context, self._rig, stage, point)
            elif is_typed_once:
                self._readings.watch(stage, section.readings, _limits(point, stage))
            else:
                self._readings.series(stage, section.readings, section.discard)
            self._rig.rest()

    def answer(self, check: Check) -> bool:
        """Whether it passed. An instruction passes once it has been confirmed."""
        if not (stage := check.signal):
            self._rig.make_safe()
            self.doubt_leads()  # the operator may move leads and switches for it
            prompt = Prompt("check", f"{check.say} {check.text}".strip())
            if not check.text:
                self._context.confirm(replace(prompt, kind="connect"))
                return True
        else:
            self._prepare(stage, self._plan.lead_checks[check.lead_check][0], check.say, True)
            self._switch_on(stage, "check")
            meters = (self._rig.hand_meter(meter.unit) for meter in stage.meters.values())
            changes = tuple(c for meter in meters if meter and (c := meter.range_change()))
            ranges = "".join(f"Select {range_of(each)}. " for each in changes)
            text = f"{ranges}{stage.source.setup} is applied. {check.text}"
            prompt = Prompt("check", text, meters=changes)
        answer = self._context.ask(replace(prompt, choices=("yes", "no", STOP), default="yes"))
        if stage:
            self._rig.require_undisturbed()
            self._rig.source.verify()
            self._rig.rest()
        return answer == "yes"

    def disconnect(self) -> None:
        self._connect((), "Disconnect every lead from the meter's inputs.")

    def doubt_leads(self) -> None:
        """After a fault someone may have to look at the leads, so they are asked for again."""
        self._is_connected = False

    def doubt_ranges(self) -> None:
        """A prompt that named a range may have been left unread."""
        for meter in self._rig.hand_meters:
            meter.forget()

    def trust_leads(self) -> None:
        self._is_connected = self._is_checked = True

    def _prepare(self, stage: Stage, check: Stage | None, say: str, is_typed_once: bool) -> None:
        """No signal is applied but with leads and switches that have been confirmed and tried."""
        by_hand = {m.unit: m for m in stage.meters.values() if self._rig.hand_meter(m.unit)}
        switched = [m for m in by_hand.values() if m.setup.position or self._plan.has_sections]
        orders = [_switch_order(meter) for meter in switched] + [say] * bool(say)
        is_moved = stage.loops != self._loops or not self._is_connected
        if is_moved or orders != self._panel:
            leads = _CONNECT if stage.loops else "Remove every lead."
            self._connect(stage.loops, " ".join(orders + [leads] * is_moved), switched)
            self._panel = orders
        for meter in filter(None, map(self._rig.hand_meter, by_hand)):
            meter.is_typed_once = is_typed_once
        if check and not self._is_checked:
            self._check_leads(check)

    def _connect(self, loops: Loops, text: str, switched: Sequence[UnitSetup] = ()) -> None:
        self._rig.make_safe()
        self._is_connected = self._is_checked = False
        change = wiring(self._rig.equipment, loops, self._loops or ())
        text = f"{self._rig.all_clear} {text}".strip()
        self._context.confirm(Prompt("connect", text, wiring=change, meters=tuple(switched)))
        self._context.record(entries.Leads(loops=loops))
        self._loops, self._is_connected = loops, True
        for meter in filter(None, (self._rig.hand_meter(each.unit) for each in switched)):
            meter.forget()

    def _check_leads(self, check: Stage) -> None:
        self._switch_on(check, "check")
        readings = self._readings.single(check, "check")
        self._rig.rest()
        for name, reading in readings.items():
            meter = check.meters[name]
            if trouble := lead_trouble(reading, meter.setup):
                shown = "OL" if reading.value is None else show(reading.value, meter.setup.unit, 4)
                problem = f"it shows {shown} at {check.source.setup}"
                raise NoReading(
                    f"in the lead check at {check.source.setup}, the {meter.name} {trouble}",
                    problem if check.reads[name] == DUT else "",
                    is_excusable=reading.value is not None,
                )
        self._is_checked = True

    def _switch_on(self, stage: Stage, use: Use, seconds: float = _CHECK_TIME) -> None:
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
            return
        if stage.null:
            self._set(stage, "zero", self._rig.use(source.unit).apply(stage.null))
            self._rig.energise(stage.null)
            self._readings.zero(stage)
            self._rig.rest()
        self._set(stage, use, self._rig.use(source.unit).apply(source.setup))
        if use == "kept":
            check_own_limits(self._context, self._rig, source)
        if not stage.null:
            self._readings.zero(stage)
        self._rig.energise(source.setup, stage.time_limits, seconds)

    def _set(self, stage: Stage, use: Use, setting: Reading) -> None:
        entry = entries.Setting(stage=stage.name, use=use, value=setting.value, raw=setting.raw)
        self._context.record(entry)


def _switch_order(meter: UnitSetup) -> str:
    return f"Set the {meter.name} to {meter.setup.position or function_name(meter.setup.function)}."


def _limits(point: PlannedPoint, stage: Stage) -> str:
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


def lead_trouble(reading: Reading, setup: Setup) -> str | None:
    """What a reading at the low level says about the leads, if anything is wrong."""
    expected = show(setup.value, setup.unit, 3)
    if reading.problem == "missed":
        return f"saw no pulse where {expected} was expected: a lead is open or reversed"
    if reading.value is None:
        return f"is overloaded where {expected} was expected: a lead is open or misplaced"
    margin = _AGREEMENT * abs(setup.value) + 2 * setup.resolution
    if abs(reading.value - setup.value) <= margin:
        return None
    if abs(reading.value + setup.value) <= margin:
        cause = "the leads are reversed"
    elif abs(reading.value) < 0.02 * abs(setup.value):
        cause = "a lead is open or on the wrong terminal"
    else:
        cause = "a wrong part or terminal is connected"
    return f"reads {show(reading.value, setup.unit, 4)} where {expected} was expected: {cause}"

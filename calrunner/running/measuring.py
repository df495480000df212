"""One attempt at one point: leads, low-level check, set, settle, read, standby."""

from calrunner.circuit import Loop
from calrunner.drivers.protocols import Reading
from calrunner.drivers.settings import Setup
from calrunner.errors import NoReading
from calrunner.notation import show
from calrunner.planned import DUT, Plan, PlannedPoint, Stage
from calrunner.planning.wiring import wiring
from calrunner.records import entries
from calrunner.records.entries import Use
from calrunner.running.context import RunContext
from calrunner.running.operator import Prompt
from calrunner.running.readings import ReadingTaker
from calrunner.running.rig import Rig

# Wide enough for any unit worth calibrating, and far too narrow for a wrong decade.
_AGREEMENT = 0.2


class Measuring:
    def __init__(self, context: RunContext, rig: Rig, plan: Plan) -> None:
        self._context, self._rig, self._plan = context, rig, plan
        self._readings = ReadingTaker(context, rig)
        self._loops: tuple[Loop, ...] | None = None  # nothing is known of the leads at first
        self._is_connected = self._is_checked = False

    def measure(self, point: PlannedPoint) -> None:
        section, checks = self._plan.section_of(point), self._plan.lead_checks[point.lead_check]
        for stage, check in zip(point.stages, checks, strict=True):
            if stage.loops != self._loops or not self._is_connected:
                self._connect(stage.loops, "Connect the leads as shown, and remove all others.")
            if not self._is_checked:
                self._check_leads(check)
            self._switch_on(stage, "kept")
            self._readings.series(stage, section.readings, section.discard)
            self._rig.rest()

    def disconnect(self) -> None:
        self._connect((), "Disconnect every lead from the meter's inputs.")

    def doubt_leads(self) -> None:
        """After a fault someone may have to look at the leads, so they are asked for again."""
        self._is_connected = False

    def trust_leads(self) -> None:
        self._is_connected = self._is_checked = True

    def _connect(self, loops: tuple[Loop, ...], text: str) -> None:
        self._rig.make_safe()
        self._is_connected = self._is_checked = False
        change = wiring(self._rig.equipment, loops, self._loops or ())
        self._context.confirm(Prompt("connect", f"{self._rig.all_clear} {text}", wiring=change))
        self._context.record(entries.Leads(loops=loops))
        self._loops, self._is_connected = loops, True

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

    def _switch_on(self, stage: Stage, use: Use) -> None:
        for meter in stage.meters.values():
            self._rig.meter(meter.unit).configure(meter.setup)
        setup = stage.source.setup
        setting = self._rig.source.apply(setup)
        self._context.record(
            entries.Setting(stage=stage.name, use=use, value=setting.value, raw=setting.raw)
        )
        self._readings.zero(stage)
        self._rig.energise(setup)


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

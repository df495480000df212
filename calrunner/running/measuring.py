"""One attempt at one point: leads, low-level check, set, settle, read, standby."""

from calrunner.definitions.circuit import Loop
from calrunner.definitions.procedure import Procedure
from calrunner.errors import BenchFault
from calrunner.method.arrangement import Arrangement
from calrunner.running.desk import Desk
from calrunner.running.leads import lead_trouble, wiring
from calrunner.running.operator import Prompt
from calrunner.running.plan import PlannedPoint
from calrunner.running.rig import Rig
from calrunner.running.shots import Shots


class LeadFault(BenchFault):
    """The low-level check did not read what it should. `excusable` if it read something."""

    def __init__(self, message: str, excusable: bool) -> None:
        super().__init__(message)
        self.excusable = excusable


class Measuring:
    def __init__(self, desk: Desk, rig: Rig, procedure: Procedure) -> None:
        self._desk, self._rig, self._procedure = desk, rig, procedure
        self._shots = Shots(desk, rig)
        self._loops: tuple[Loop, ...] | None = None  # nothing is known of the leads at first
        self._is_connected = self._is_checked = False

    def measure(self, point: PlannedPoint) -> None:
        for stage, check in zip(point.stages, point.checks, strict=True):
            if stage.loops != self._loops or not self._is_connected:
                self._connect(stage.loops, "Connect the leads as shown, and remove all others.")
            if not self._is_checked:
                self._check_leads(check)
            self._switch_on(stage, "kept")
            self._shots.series(stage, self._procedure.readings, self._procedure.discard)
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
        self._desk.confirm(Prompt("connect", f"{self._rig.all_clear} {text}", wiring=change))
        self._desk.record("leads", loops=loops)
        self._loops, self._is_connected = loops, True

    def _check_leads(self, check: Arrangement) -> None:
        self._switch_on(check, "check")
        readings = self._shots.single(check, "check")
        self._rig.rest()
        for name, reading in readings.items():
            meter = check.meters[name]
            if trouble := lead_trouble(reading, meter.setup):
                raise LeadFault(
                    f"in the lead check at {check.source.setup}, the {meter.player.name} {trouble}",
                    excusable=reading.value is not None,
                )
        self._is_checked = True

    def _switch_on(self, stage: Arrangement, use: str) -> None:
        for meter in stage.meters.values():
            self._rig.meter(meter.player.unit).configure(meter.setup)
        setup = stage.source.setup
        setting = self._rig.source.apply(setup)
        self._desk.record(
            "setting", stage=stage.name, use=use, value=setting.value, raw=setting.raw
        )
        self._shots.zero(stage)
        self._rig.energise(setup)

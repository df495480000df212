"""Take readings: one shot is one reading from each meter of a stage, at the same moment."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count
from statistics import fmean
from typing import Any

from calrunner.definitions.names import DUT
from calrunner.drivers.protocols import Reading, Scope
from calrunner.errors import BenchFault, NoReading
from calrunner.evaluation.point import OVERLOAD
from calrunner.notation import show
from calrunner.parsing.units import parse_unit
from calrunner.planned.stages import PlannedStage, UnitSetup
from calrunner.records import entries
from calrunner.records.entries import Use
from calrunner.running.by_hand import HandMeter, ReadingTakenBack
from calrunner.running.context import RunContext
from calrunner.running.lead_checks import margin
from calrunner.running.operator import BACK, STOP, Aside, Prompt
from calrunner.running.rig import Rig
from calrunner.running.typed import typed_unit
from calrunner.safety.prompt_timer import PromptTimer

_PATIENCE = 120.0  # for the operator to fire
_GRACE = 0.3  # for the slower oscilloscope to finish the same shot


class ReadingTaker:
    def __init__(self, context: RunContext, rig: Rig) -> None:
        self._context, self._rig = context, rig
        self._numbers = count(len(context.journal.entries))  # never one from before a resume
        self._unfired: PromptTimer | None = None  # since the operator was first asked to fire

    def series(self, stage: PlannedStage, wanted: int, discard: int) -> None:
        """Record `wanted` good shots, after those that let the meters settle."""
        by_eye = any(meter.unit not in self._rig.drivers for meter in stage.meters.values())
        if not by_eye:
            for _ in range(discard):
                self.take(stage, "settling")
        kept: list[int] = []
        spoilt = 0
        while len(kept) < wanted or (by_eye and self._wants_last_back()):
            shot = next(self._numbers)
            try:
                if len(kept) == wanted:
                    raise ReadingTakenBack
                readings = self.take(stage, "kept", shot, f"{len(kept) + 1} of {wanted}")
            except ReadingTakenBack:
                is_begun = self._has_readings(shot)
                if is_begun or kept:
                    why = f"reading {len(kept) + is_begun} was taken back"
                    self._context.record(
                        entries.LeftOutEntry(shot=shot if is_begun else kept.pop(), why=why)
                    )
                continue
            if problems := _problems(stage, readings):
                self._context.record(entries.LeftOutEntry(shot=shot, why=problems))
                spoilt += 1
                if spoilt > wanted:
                    raise BenchFault(
                        f"{spoilt} shots were spoilt, the last because {problems}. What to try: "
                        "check the leads, and the nominal values that choose the scales"
                    )
            else:
                kept.append(shot)

    def watch(self, stage: PlannedStage, updates: int, limits: str) -> dict[str, Reading]:
        """One typed value for so many updates of the display, or the two ends of its flicker."""
        wanted = f"the reading{limits}, or the lowest and highest of {updates} updates"
        while True:
            with suppress(ReadingTakenBack):
                return self.take(stage, "kept", wanted=wanted, watched=updates)

    def zero(self, stage: PlannedStage) -> dict[str, Reading]:
        zeroed = {
            role: replace(meter, setup=replace(meter.setup, value=0.0))
            for role, meter in stage.setups.items()
            if meter.setup.settings.zero
        }
        if reads := {name: role for name, role in stage.reads.items() if role in zeroed}:
            return self.single(replace(stage, setups=stage.setups | zeroed, reads=reads), "zero")
        return {}

    def single(self, stage: PlannedStage, use: Use) -> dict[str, Reading]:
        while True:
            try:
                return self.take(stage, use)
            except ReadingTakenBack:
                continue

    def take(
        self,
        stage: PlannedStage,
        use: Use,
        shot: int | None = None,
        place: str = "",
        wanted: str = "",
        watched: int = 0,
    ) -> dict[str, Reading]:
        """Each reading is in the record before the next thing is done."""
        self._rig.require_undisturbed(self._reading_time(stage))
        shot = next(self._numbers) if shot is None else shot
        meters = {planned.unit: self._rig.meter(planned.unit) for planned in stage.meters.values()}
        for name, planned in stage.meters.items():
            meter = meters[planned.unit]
            meter.arm()
            if isinstance(meter, HandMeter):
                meter.wanted = wanted or (f"reading {place}" if place else _wanted(stage, use))
                meter.aside = _aside(stage, name, use)
                meter.leeway = margin(stage, name) if use == "check" else 0.0
        if stage.source.setup.function == "pulse" and use != "zero":
            self._await_pulse(
                stage, [meter for meter in meters.values() if isinstance(meter, Scope)], place
            )
        readings = {}
        for name, meter_setup in stage.meters.items():
            readings[name] = meters[meter_setup.unit].read(meter_setup.setup)
            self._context.lease.check()
            self._record(name, meter_setup, readings[name], use, shot, watched)
        if not stage.is_passive and (use != "zero" or stage.null):
            self._rig.source.verify()
        for name, reading in readings.items():
            if reading.problem == "overload" and use != "check":
                raise self._overload(stage.meters[name], reading, stage.reads[name] == DUT)
        return readings

    def _reading_time(self, stage: PlannedStage) -> float:
        """Of the driven meters, whose readings no time limit can cut short."""
        times = [0.0]
        for meter in stage.meters.values():
            if driver := self._rig.drivers.get(meter.unit):
                function = self._rig.equipment.instruments[meter.unit].measures[
                    meter.setup.function
                ]
                times.append(driver.reading_time(meter.setup) or function.reading_time)
        return max(times)

    def _await_pulse(self, stage: PlannedStage, scopes: list[Scope], place: str) -> None:
        """Once one has caught a shot all are stopped, so that none can catch the next instead."""
        source, context = stage.source, self._context
        text = f"Fire the {source.name} by hand: it has no remote control. Waiting for the trigger"
        prompt = Prompt("fire", f"{text} ({place or 'check'}).", unit=source.unit)
        context.operator.tell(prompt)
        timer = self._unfired or context.timer_for(prompt)
        self._unfired = None
        waited = 0.0
        while scopes and waited < _PATIENCE and not any(scope.triggered() for scope in scopes):
            pause = min(0.05 + waited / 10, _GRACE)
            context.pause(pause)
            waited += pause
            if timer:
                timer.tick(True)
        self._unfired = timer if waited >= _PATIENCE and place else None
        if not all(scope.triggered() for scope in scopes):
            context.clock.sleep(_GRACE)
        for scope in scopes:
            scope.disarm()

    def _record(
        self, name: str, meter: UnitSetup, reading: Reading, use: Use, shot: int, watched: int
    ) -> None:
        journal = self._context.journal
        facts: dict[str, Any] = {}
        if reading.problem:
            facts["problem"] = reading.problem
        if reading.waveform:
            file = f"waveforms/{len(journal.entries) + 1:06d}-{meter.unit}.isf"
            facts["waveform"] = journal.attach(file, reading.waveform.file)
        facts |= {"unit": meter.setup.unit, "raw": reading.raw}
        if watched:
            facts["watched"] = watched
        values = [reading.value]
        if reading.value is not None and reading.highest is not None:
            ends = [reading.value, reading.highest]
            values = [*ends] if watched else [fmean(ends)]
        for value in values:
            entry = entries.ReadingEntry(input=name, shot=shot, use=use, value=value, **facts)
            self._context.record(entry, reading.waveform)

    def _has_readings(self, shot: int) -> bool:
        earlier = reversed(self._context.journal.entries)
        return (
            next((entry.shot for entry in earlier if isinstance(entry, entries.ReadingEntry)), None)
            == shot
        )

    def _wants_last_back(self) -> bool:
        text = "That was the last reading. Keep it, or take it back?"
        return self._context.ask(Prompt("question", text, ("keep", BACK, STOP), "keep")) == BACK

    def _overload(self, meter: UnitSetup, reading: Reading, is_dut: bool) -> NoReading:
        address = self._rig.equipment.bench.units[meter.unit].address
        return NoReading(
            f"{meter.name}{f' at {address}' if address else ''}: overload ({reading.raw}) "
            f"on the {show(meter.setup.range, meter.setup.unit)} range, where "
            f"{meter.setup} was expected. What to try: check the leads",
            OVERLOAD if is_dut else "",
        )


def _wanted(stage: PlannedStage, use: Use) -> str:
    if use == "zero":
        return "the zero reading"
    if use != "check":
        return "the reading"
    in_jaw = [meter.setup for meter in stage.meters.values() if meter.setup.turns != 1]
    return f"the lead check's reading at {in_jaw[0] if in_jaw else stage.source.setup}"


def _aside(stage: PlannedStage, name: str, use: Use) -> Aside | None:
    setup = stage.meters[name].setup
    range = setup.range_text or show(setup.range, setup.unit)
    if use == "zero":
        return Aside("Zero", range, str(stage.null or "Output off"))
    if use == "check":
        unit = typed_unit(setup)
        scale = float(parse_unit(unit).scale)
        leeway = margin(stage, name)
        low, high = ((setup.value + sign * leeway) / scale for sign in (-1, 1))
        return Aside(
            "Lead check", range, str(stage.source.setup), f"{low:.5g} to {high:.5g} {unit}"
        )
    return None


def _problems(stage: PlannedStage, readings: Mapping[str, Reading]) -> str:
    verbs = {"missed": "missed it", "clipped": "clipped"}
    return " and ".join(
        f"the {stage.meters[name].name} {verbs[reading.problem]}"
        for name, reading in readings.items()
        if reading.problem
    )

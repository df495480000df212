"""Take readings: one shot is one reading from each meter of a stage, at the same moment."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count

from calrunner.drivers.protocols import Reading, Scope
from calrunner.errors import BenchFault
from calrunner.method.arrangement import Arrangement, Station
from calrunner.notation import show
from calrunner.running.by_hand import BACK, HandMeter, TakenBack
from calrunner.running.desk import Desk
from calrunner.running.operator import STOP, Prompt
from calrunner.running.rig import Rig

_PATIENCE = 300.0  # for the operator to fire
_GRACE = 0.3  # for the slower oscilloscope to finish the same shot
_WANTED = {"check": "the lead check's reading", "zero": "the zero reading"}


class Shots:
    def __init__(self, desk: Desk, rig: Rig) -> None:
        self._desk, self._rig = desk, rig
        self._numbers = count(len(desk.journal.entries))  # never one of an earlier sitting

    def series(self, stage: Arrangement, wanted: int, discard: int) -> None:
        """Record `wanted` good shots, after those that let the meters settle."""
        by_eye = any(meter.player.unit not in self._rig.drivers for meter in stage.meters.values())
        for _ in range(0 if by_eye else discard):
            self.take(stage, "settling")
        kept: list[int] = []
        spoilt = 0
        while len(kept) < wanted or (by_eye and self._wants_last_back()):
            shot = next(self._numbers)
            try:
                if len(kept) == wanted:
                    raise TakenBack
                readings = self.take(stage, "kept", shot, f"{len(kept) + 1} of {wanted}")
            except TakenBack:
                is_begun = self._has_readings(shot)
                if is_begun or kept:
                    why = f"reading {len(kept) + is_begun} was taken back"
                    self._desk.record("left out", shot=shot if is_begun else kept.pop(), why=why)
                continue
            if problems := _problems(stage, readings):
                self._desk.record("left out", shot=shot, why=problems)
                spoilt += 1
                if spoilt > wanted:
                    raise BenchFault(
                        f"{spoilt} shots were spoilt, the last because {problems}. What to try: "
                        "check the leads, and the nominal values that choose the scales"
                    )
            else:
                kept.append(shot)

    def zero(self, stage: Arrangement) -> None:
        zeroed = {
            role: replace(meter, setup=replace(meter.setup, value=0.0))
            for role, meter in stage.stations.items()
            if meter.setup.settings.zero
        }
        if reads := {name: role for name, role in stage.reads.items() if role in zeroed}:
            self.single(replace(stage, stations=zeroed, reads=reads), "zero")

    def single(self, stage: Arrangement, use: str) -> dict[str, Reading]:
        while True:
            try:
                return self.take(stage, use)
            except TakenBack:
                continue

    def take(
        self, stage: Arrangement, use: str, shot: int | None = None, place: str = ""
    ) -> dict[str, Reading]:
        """Each reading is in the record before the next thing is done."""
        self._rig.require_undisturbed()
        shot = next(self._numbers) if shot is None else shot
        meters = {
            each.player.unit: self._rig.meter(each.player.unit) for each in stage.meters.values()
        }
        for meter in meters.values():
            meter.arm()
            if isinstance(meter, HandMeter):
                meter.wanted = f"reading {place}" if place else _WANTED.get(use, "the reading")
        if stage.source.setup.function == "pulse" and use != "zero":
            self._await_pulse(stage, [m for m in meters.values() if isinstance(m, Scope)], place)
        readings = {}
        for name, station in stage.meters.items():
            readings[name] = meters[station.player.unit].read(station.setup)
            self._desk.lease.check()
            self._record(name, station, readings[name], use, shot)
        if use != "zero":
            self._rig.source.verify()
        for name, reading in readings.items():
            if reading.problem == "overload" and use != "check":
                raise self._overload(stage.meters[name], reading)
        return readings

    def _await_pulse(self, stage: Arrangement, scopes: list[Scope], place: str) -> None:
        """Once one has caught a shot all are stopped, so that none can catch the next instead."""
        source, desk = stage.source.player, self._desk
        text = f"Fire the {source.name} by hand: it has no remote control. Waiting for the trigger"
        desk.operator.tell(Prompt("fire", f"{text} ({place or 'check'}).", unit=source.unit))
        waited = 0.0
        while scopes and waited < _PATIENCE and not any(scope.triggered() for scope in scopes):
            pause = min(0.05 + waited / 10, _GRACE)
            desk.pause(pause)
            waited += pause
        if not all(scope.triggered() for scope in scopes):
            desk.clock.sleep(_GRACE)
        for scope in scopes:
            scope.disarm()

    def _record(self, name: str, meter: Station, reading: Reading, use: str, shot: int) -> None:
        facts: dict[str, object] = {"problem": reading.problem} if reading.problem else {}
        if reading.waveform:
            file = f"waveforms/{len(self._desk.journal.entries) + 1:06d}-{meter.player.unit}.isf"
            facts["waveform"] = self._desk.journal.attach(file, reading.waveform.file)
        self._desk.record(
            "reading",
            reading.waveform,
            input=name,
            shot=shot,
            use=use,
            value=reading.value,
            unit=meter.setup.unit,
            raw=reading.raw,
            **facts,
        )

    def _has_readings(self, shot: int) -> bool:
        readings = (e for e in reversed(self._desk.journal.entries) if e["kind"] == "reading")
        return bool(next(readings, {}).get("shot") == shot)

    def _wants_last_back(self) -> bool:
        text = "That was the last reading. Keep it, or take it back?"
        return self._desk.ask(Prompt("question", text, ("keep", BACK, STOP), "keep")) == BACK

    def _overload(self, meter: Station, reading: Reading) -> BenchFault:
        address = self._rig.equipment.bench.units[meter.player.unit].address
        return BenchFault(
            f"{meter.player.name}{f' at {address}' if address else ''}: overload ({reading.raw}) "
            f"on the {show(meter.setup.range, meter.setup.unit)} range, where "
            f"{meter.setup} was expected. What to try: check the leads"
        )


def _problems(stage: Arrangement, readings: Mapping[str, Reading]) -> str:
    verbs = {"missed": "missed it", "clipped": "clipped"}
    return " and ".join(
        f"the {stage.meters[name].player.name} {verbs[reading.problem]}"
        for name, reading in readings.items()
        if reading.problem
    )

"""What must be true of the bench before readings mean anything."""

import math
import re
from collections.abc import Callable
from datetime import date
from functools import partial

from calrunner.definitions.procedure import DUT
from calrunner.definitions.quantities import parse_in
from calrunner.drivers.protocols import Status
from calrunner.errors import BenchFault
from calrunner.method.casting import Player
from calrunner.notation import duration, sentence
from calrunner.records.job import Job
from calrunner.running.desk import GO_ON, Desk
from calrunner.running.operator import STOP, Prompt
from calrunner.running.plan import Schedule
from calrunner.running.rig import Rig


def check_certificates(desk: Desk, schedule: Schedule, day: date) -> None:
    for problem in schedule.lapsed(day):
        desk.insist(problem, partial(str, problem), remedy="")


class Preflight:
    """`check` runs at the start and after every fault; what a person has vouched for stands."""

    def __init__(self, desk: Desk, rig: Rig, schedule: Schedule, job: Job) -> None:
        self._desk, self._rig, self._schedule, self._job = desk, rig, schedule, job
        self._conditions = schedule.definitions.procedure.conditions
        self._players = {unit: (role, each) for (role, unit), each in schedule.players.items()}
        self._done: set[str] = set()

    def check(self) -> list[str]:
        """Returns the units that have been switched off and on since the last check."""
        drivers = {unit: d for unit, d in self._rig.drivers.items() if unit in self._players}
        for unit in drivers:  # all of them, before anything is changed on any
            self._identify(unit)
        self._rig.make_safe()
        statuses = {unit: driver.reset() for unit, driver in drivers.items()}
        check_certificates(self._desk, self._schedule, self._desk.clock.now().date())
        if self._conditions.soak:
            time = duration(self._conditions.soak)
            self._vouch("soak", f"Has all the equipment been in this room for {time}?",
                        f"the equipment has not been in the room for {time}")  # fmt: skip
        restarted = []
        for unit, (role, player) in self._players.items():
            status = statuses.get(unit, Status())
            if unit in drivers and drivers[unit].restarted and f"warm {unit}" in self._done:
                restarted.append(unit)
                self._done.remove(f"warm {unit}")
                status = Status(status.on_for or 0.0, status.since_zero, status.terminals)
            if unit in drivers:
                drivers[unit].restarted = False
            if status.terminals:
                self._terminals(player, status.terminals)
            self._zero(player, status.since_zero)
            self._warm_up(role, player, status.on_for)
        return restarted

    def _identify(self, unit: str) -> None:
        role, player = self._players[unit]
        entry = self._rig.equipment.bench.units[unit]
        identity, serial = self._rig.drivers[unit].identify()
        self._desk.record("identity", unit=unit, address=entry.address, identity=identity)
        expected = (role == DUT and self._job.serial) or entry.serial
        if serial and expected and serial.strip().lstrip("0") != expected.lstrip("0"):
            raise BenchFault(
                f"{player.name} at {entry.address}: its serial number is {serial}, not {expected}. "
                "What to try: connect the right one, or correct the bench file or --serial"
            )
        if serial and role == DUT and not expected and "serial" not in self._done:
            self._desk.record("job", old={"serial": ""}, new={"serial": serial.strip()})
            self._done.add("serial")

    def _vouch(self, what: str, question: str, problem: str) -> None:
        def unmet() -> str | None:
            answer = self._desk.ask(Prompt("question", question, ("yes", "no", STOP), "yes"))
            return None if answer == "yes" else problem

        self._once(what, partial(self._desk.insist, what, unmet))

    def _once(self, what: str, check: Callable[[], None]) -> None:
        if what not in self._done:
            check()
            self._done.add(what)

    def _terminals(self, player: Player, found: str) -> None:
        wanted = self._rig.equipment.bench.units[player.unit].terminals
        seen = [found]

        def unmet() -> str | None:
            now = seen.pop() if seen else self._rig.drivers[player.unit].reset().terminals
            problem = f"the {player.name} has its terminals switch at {now}, not at {wanted}"
            return None if now == wanted else problem

        self._desk.insist(f"terminals {player.unit}", unmet)

    def _zero(self, player: Player, since: float | None) -> None:
        every, what = player.instrument.zero_every, f"zero {player.unit}"
        if not every:
            return
        period = f"in the last {every / 86_400:g} days"
        problem = f"the {player.name} has not been zeroed {period}"
        if since is None:
            self._vouch(what, f"Has the {player.name} been zeroed {period}?", problem)
        elif since >= every:
            self._desk.insist(what, lambda: problem, remedy="")

    def _warm_up(self, role: str, player: Player, on_for: float | None) -> None:
        own, usual, what = (
            player.instrument.warm_up,
            self._conditions.warm_up,
            f"warm {player.unit}",
        )
        needed = usual if own is None else own if role == DUT or own == 0 else max(own, usual)
        if player.role.standard or not needed or what in self._done:
            return
        on_for = self._ask_on_for(player, needed) if on_for is None else on_for
        self._desk.record("warm-up", unit=player.unit, on_for=on_for, needed=needed)
        if on_for < needed:
            problem = (
                f"the {player.name} has been on for {duration(on_for)} of its {duration(needed)} "
                "warm-up"
            )
            asked = self._desk.clock.now()
            choices = ("wait", GO_ON, STOP)
            if self._desk.ask(Prompt("question", sentence(problem), choices, "wait")) == GO_ON:
                self._desk.excuse(problem)
            else:
                passed = (self._desk.clock.now() - asked).total_seconds()
                self._desk.wait(max(needed - on_for - passed, 0), f"the {player.name} to warm up")
        self._done.add(what)

    def _ask_on_for(self, player: Player, needed: float) -> float:
        text = f"How long has the {player.name} been on? It needs {duration(needed)}"
        complaint = ""
        while True:
            answer = self._desk.ask(Prompt("on for", complaint + text, unit=player.unit))
            try:
                parts = re.findall(r"[\d.,]+\s*[^\d\s]*", answer) or [answer]
                return math.fsum(parse_in(part, "s") for part in parts)
            except ValueError:
                complaint = "Type a time such as 90 min or 5 h. "

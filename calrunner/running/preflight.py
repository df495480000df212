"""What must be true of the bench before readings mean anything."""

import math
import re
from collections.abc import Callable
from datetime import date
from functools import partial

from calrunner.definitions.names import DUT
from calrunner.drivers.protocols import LocksItsPanel, Status
from calrunner.errors import BenchFault
from calrunner.notation import duration, sentence
from calrunner.parsing.quantities import parse_in
from calrunner.planned.run_plan import Participant, RunPlan
from calrunner.records import entries
from calrunner.records.complaints import Complaints
from calrunner.records.job import Job
from calrunner.running.context import GO_ON, RunContext
from calrunner.running.operator import STOP, Prompt
from calrunner.running.rig import Rig


def check_certificates(context: RunContext, plan: RunPlan, day: date) -> None:
    for problem in plan.lapsed(day):
        context.require(problem, partial(str, problem), remedy="")


class Preflight:
    """`check` runs at the start and after every fault; what a person has vouched for stands."""

    def __init__(self, context: RunContext, rig: Rig, plan: RunPlan, job: Job) -> None:
        self._context, self._rig, self._plan, self._job = context, rig, plan, job
        self._conditions = plan.conditions
        self._participants = {participant.unit: participant for participant in plan.participants}
        self._done: set[str] = set()
        self._complaints: dict[str, Complaints] = {}
        records = context.journal.folder.parent
        for unit, participant in self._participants.items():
            if unit in rig.drivers:
                serial = job.serial if participant.role == DUT else ""
                self._complaints[unit] = Complaints(records, rig.equipment.bench, unit, serial)
                rig.drivers[unit].complain = partial(self._keep_complaint, unit)

    def check(self) -> list[str]:
        """Returns the units that have been switched off and on since the last check."""
        drivers = {
            unit: driver for unit, driver in self._rig.drivers.items() if unit in self._participants
        }
        for unit in drivers:  # all of them, before anything is changed on any
            self._identify(unit)
        self._rig.make_safe()
        statuses = {unit: driver.reset() for unit, driver in drivers.items()}
        for unit, complaints in self._complaints.items():
            if said := "; ".join(complaints.standing):
                name = self._participants[unit].name
                problem = f"the {name} has reported {said}, and may read wrongly"
                self._context.require(problem, partial(str, problem), remedy="")
                complaints.settle()
        check_certificates(self._context, self._plan, self._context.clock.now().date())
        if self._conditions.soak:
            time = duration(self._conditions.soak)
            self._vouch("soak", f"Has all the equipment been in this room for {time}?",
                        f"the equipment has not been in the room for {time}")  # fmt: skip
        restarted = []
        for unit, participant in self._participants.items():
            status = statuses.get(unit, Status())
            if unit in drivers and drivers[unit].restarted and f"warm {unit}" in self._done:
                restarted.append(unit)
                self._done -= {f"warm {unit}", f"ohms zero {unit}"}
                status = Status(status.on_for or 0.0, status.since_zero, status.terminals)
            if unit in drivers:
                drivers[unit].restarted = False
            if status.terminals:
                self._terminals(participant, status.terminals)
            self._zero(participant, status.since_zero)
            self._warm_up(participant, status.on_for)
            if participant.ohms_zero:
                self._once(f"ohms zero {unit}", partial(self._ohms_zero, participant))
        return restarted

    def _keep_complaint(self, unit: str, text: str) -> None:
        self._complaints[unit].add(text)
        self._context.record(entries.ComplaintEntry(unit=unit, text=text))

    def _identify(self, unit: str) -> None:
        participant = self._participants[unit]
        entry = self._rig.equipment.bench.units[unit]
        identity, serial = self._rig.drivers[unit].identify()
        is_simulated = self._rig.drivers[unit].is_simulated()
        self._context.record(
            entries.IdentityEntry(
                unit=unit, address=entry.address, identity=identity, simulated=is_simulated
            )
        )
        if is_simulated and not self._plan.simulated:
            text = (
                f"The {participant.name} says that it is a simulator, "
                "so this run is marked SIMULATED."
            )
            self._once("simulated", partial(self._context.operator.tell, Prompt("notice", text)))
        expected = (participant.role == DUT and self._job.serial) or entry.serial
        if serial and expected and serial.strip().lstrip("0") != expected.lstrip("0"):
            raise BenchFault(
                f"{participant.name} at {entry.address}: its serial number is {serial}, "
                f"not {expected}. What to try: connect the right one, "
                "or correct the bench file or --serial"
            )
        if serial and participant.role == DUT and not expected and "serial" not in self._done:
            self._context.record(
                entries.JobChangeEntry(old={"serial": ""}, new={"serial": serial.strip()})
            )
            self._done.add("serial")

    def _vouch(self, what: str, question: str, problem: str) -> None:
        def unmet() -> str | None:
            answer = self._context.ask(Prompt("question", question, ("yes", "no", STOP), "yes"))
            return None if answer == "yes" else problem

        self._once(what, partial(self._context.require, what, unmet))

    def _once(self, what: str, check: Callable[[], None]) -> None:
        if what not in self._done:
            check()
            self._done.add(what)

    def _terminals(self, participant: Participant, position: str) -> None:
        wanted = self._rig.equipment.bench.units[participant.unit].terminals
        seen = [position]

        def unmet() -> str | None:
            now = seen.pop() if seen else self._rig.drivers[participant.unit].reset().terminals
            problem = f"the {participant.name} has its terminals switch at {now}, not at {wanted}"
            return None if now == wanted else problem

        self._context.require(f"terminals {participant.unit}", unmet)

    def _zero(self, participant: Participant, since: float | None) -> None:
        every, what = participant.zero_every, f"zero {participant.unit}"
        if not every:
            return
        period = f"in the last {every / 86_400:g} days"
        problem = f"the {participant.name} has not been zeroed {period}"
        if since is None:
            self._vouch(what, f"Has the {participant.name} been zeroed {period}?", problem)
        elif since >= every:
            self._context.require(what, lambda: problem, remedy="")

    def _ohms_zero(self, participant: Participant) -> None:
        text = (
            f"Run the ohms zero of the {participant.name} from its panel, unless that was done "
            f"in the last {duration(participant.ohms_zero or 0)} and within 1 °C of now. If its "
            "keys do not respond, press Local first. To switch its output off by hand, press "
            "Local, then STBY; or use its power switch."
        )
        driver = self._rig.drivers.get(participant.unit)
        if isinstance(driver, LocksItsPanel):
            driver.go_to_local()
        self._context.confirm(Prompt("set output", text))
        self._rig.make_safe()  # which also takes it back into remote

    def _warm_up(self, participant: Participant, on_for: float | None) -> None:
        needed, what = participant.warm_up, f"warm {participant.unit}"
        if not needed or what in self._done:
            return
        on_for = self._ask_on_for(participant, needed) if on_for is None else on_for
        self._context.record(
            entries.WarmUpEntry(unit=participant.unit, on_for=on_for, needed=needed)
        )
        if on_for < needed:
            problem = (
                f"the {participant.name} has been on for {duration(on_for)} of its "
                f"{duration(needed)} warm-up"
            )
            asked = self._context.clock.now()
            choices = ("wait", GO_ON, STOP)
            if self._context.ask(Prompt("question", sentence(problem), choices, "wait")) == GO_ON:
                self._context.excuse(problem)
            else:
                passed = (self._context.clock.now() - asked).total_seconds()
                self._context.wait(
                    max(needed - on_for - passed, 0), f"the {participant.name} to warm up"
                )
        self._done.add(what)

    def _ask_on_for(self, participant: Participant, needed: float) -> float:
        text = f"How long has the {participant.name} been on? It needs {duration(needed)}"
        complaint = ""
        while True:
            answer = self._context.ask(Prompt("on for", complaint + text, unit=participant.unit))
            try:
                parts = re.findall(r"[\d.,]+\s*[^\d\s]*", answer) or [answer]
                return math.fsum(parse_in(part, "s") for part in parts)
            except ValueError:
                complaint = "Type a time such as 90 min or 5 h. "

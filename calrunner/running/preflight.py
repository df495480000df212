"""What must be true of the bench before readings mean anything."""

import math
import re
from collections.abc import Callable
from datetime import date
from functools import partial

from calrunner.drivers.protocols import LocksItsPanel, Status
from calrunner.errors import BenchFault
from calrunner.notation import duration, sentence
from calrunner.parsing.quantities import parse_in
from calrunner.planned.run_plan import Participant, RunPlan
from calrunner.planned.stages import DUT
from calrunner.records import entries
from calrunner.records.complaints import Complaints
from calrunner.records.job import Job
from calrunner.running.context import GO_ON, RunContext
from calrunner.running.operator import STOP, Prompt
from calrunner.running.rig import Rig


def check_certificates(context: RunContext, plan: RunPlan, day: date) -> None:
    for problem in plan.lapsed(day):
        context.insist(problem, partial(str, problem), remedy="")


class Preflight:
    """`check` runs at the start and after every fault; what a person has vouched for stands."""

    def __init__(self, context: RunContext, rig: Rig, plan: RunPlan, job: Job) -> None:
        self._context, self._rig, self._plan, self._job = context, rig, plan, job
        self._conditions = plan.conditions
        self._participants = {each.unit: each for each in plan.participants}
        self._done: set[str] = set()
        records, self._complaints = context.journal.folder.parent, dict[str, Complaints]()
        for unit, each in self._participants.items():
            if unit in rig.drivers:
                serial = job.serial * (each.role == DUT)
                self._complaints[unit] = Complaints(records, rig.equipment.bench, unit, serial)
                rig.drivers[unit].complain = partial(self._keep_complaint, unit)

    def check(self) -> list[str]:
        """Returns the units that have been switched off and on since the last check."""
        drivers = {unit: d for unit, d in self._rig.drivers.items() if unit in self._participants}
        for unit in drivers:  # all of them, before anything is changed on any
            self._identify(unit)
        self._rig.make_safe()
        statuses = {unit: driver.reset() for unit, driver in drivers.items()}
        for unit, complaints in self._complaints.items():
            if said := "; ".join(complaints.standing):
                name = self._participants[unit].name
                problem = f"the {name} has reported {said}, and may read wrongly"
                self._context.insist(problem, partial(str, problem), remedy="")
                complaints.settle()
        check_certificates(self._context, self._plan, self._context.clock.now().date())
        if self._conditions.soak:
            time = duration(self._conditions.soak)
            self._vouch("soak", f"Has all the equipment been in this room for {time}?",
                        f"the equipment has not been in the room for {time}")  # fmt: skip
        restarted = []
        for unit, each in self._participants.items():
            status = statuses.get(unit, Status())
            if unit in drivers and drivers[unit].restarted and f"warm {unit}" in self._done:
                restarted.append(unit)
                self._done -= {f"warm {unit}", f"ohms zero {unit}"}
                status = Status(status.on_for or 0.0, status.since_zero, status.terminals)
            if unit in drivers:
                drivers[unit].restarted = False
            if status.terminals:
                self._terminals(each, status.terminals)
            self._zero(each, status.since_zero)
            self._warm_up(each, status.on_for)
            if each.ohms_zero:
                self._once(f"ohms zero {unit}", partial(self._ohms_zero, each))
        return restarted

    def _keep_complaint(self, unit: str, text: str) -> None:
        self._complaints[unit].add(text)
        self._context.record(entries.ComplaintEntry(unit=unit, text=text))

    def _identify(self, unit: str) -> None:
        each = self._participants[unit]
        entry = self._rig.equipment.bench.units[unit]
        identity, serial = self._rig.drivers[unit].identify()
        is_simulated = self._rig.drivers[unit].is_simulated()
        self._context.record(
            entries.IdentityEntry(
                unit=unit, address=entry.address, identity=identity, simulated=is_simulated
            )
        )
        if is_simulated and not self._plan.simulated:
            text = f"The {each.name} says that it is a simulator, so this run is marked SIMULATED."
            self._once("simulated", partial(self._context.operator.tell, Prompt("notice", text)))
        expected = (each.role == DUT and self._job.serial) or entry.serial
        if serial and expected and serial.strip().lstrip("0") != expected.lstrip("0"):
            raise BenchFault(
                f"{each.name} at {entry.address}: its serial number is {serial}, not {expected}. "
                "What to try: connect the right one, or correct the bench file or --serial"
            )
        if serial and each.role == DUT and not expected and "serial" not in self._done:
            self._context.record(
                entries.JobChangeEntry(old={"serial": ""}, new={"serial": serial.strip()})
            )
            self._done.add("serial")

    def _vouch(self, what: str, question: str, problem: str) -> None:
        def unmet() -> str | None:
            answer = self._context.ask(Prompt("question", question, ("yes", "no", STOP), "yes"))
            return None if answer == "yes" else problem

        self._once(what, partial(self._context.insist, what, unmet))

    def _once(self, what: str, check: Callable[[], None]) -> None:
        if what not in self._done:
            check()
            self._done.add(what)

    def _terminals(self, each: Participant, found: str) -> None:
        wanted = self._rig.equipment.bench.units[each.unit].terminals
        seen = [found]

        def unmet() -> str | None:
            now = seen.pop() if seen else self._rig.drivers[each.unit].reset().terminals
            problem = f"the {each.name} has its terminals switch at {now}, not at {wanted}"
            return None if now == wanted else problem

        self._context.insist(f"terminals {each.unit}", unmet)

    def _zero(self, each: Participant, since: float | None) -> None:
        every, what = each.zero_every, f"zero {each.unit}"
        if not every:
            return
        period = f"in the last {every / 86_400:g} days"
        problem = f"the {each.name} has not been zeroed {period}"
        if since is None:
            self._vouch(what, f"Has the {each.name} been zeroed {period}?", problem)
        elif since >= every:
            self._context.insist(what, lambda: problem, remedy="")

    def _ohms_zero(self, each: Participant) -> None:
        text = (
            f"Run the ohms zero of the {each.name} from its panel, unless that was done in the "
            f"last {duration(each.ohms_zero or 0)} and within 1 °C of now. If its keys do not "
            "respond, press Local first. To switch its output off by hand, press Local, then "
            "STBY; or use its power switch."
        )
        driver = self._rig.drivers.get(each.unit)
        if isinstance(driver, LocksItsPanel):
            driver.go_to_local()
        self._context.confirm(Prompt("set output", text))
        self._rig.make_safe()  # which also takes it back into remote

    def _warm_up(self, each: Participant, on_for: float | None) -> None:
        needed, what = each.warm_up, f"warm {each.unit}"
        if not needed or what in self._done:
            return
        on_for = self._ask_on_for(each, needed) if on_for is None else on_for
        self._context.record(entries.WarmUpEntry(unit=each.unit, on_for=on_for, needed=needed))
        if on_for < needed:
            problem = (
                f"the {each.name} has been on for {duration(on_for)} of its {duration(needed)} "
                "warm-up"
            )
            asked = self._context.clock.now()
            choices = ("wait", GO_ON, STOP)
            if self._context.ask(Prompt("question", sentence(problem), choices, "wait")) == GO_ON:
                self._context.excuse(problem)
            else:
                passed = (self._context.clock.now() - asked).total_seconds()
                self._context.wait(max(needed - on_for - passed, 0), f"the {each.name} to warm up")
        self._done.add(what)

    def _ask_on_for(self, each: Participant, needed: float) -> float:
        text = f"How long has the {each.name} been on? It needs {duration(needed)}"
        complaint = ""
        while True:
            answer = self._context.ask(Prompt("on for", complaint + text, unit=each.unit))
            try:
                parts = re.findall(r"[\d.,]+\s*[^\d\s]*", answer) or [answer]
                return math.fsum(parse_in(part, "s") for part in parts)
            except ValueError:
                complaint = "Type a time such as 90 min or 5 h. "

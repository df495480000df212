"""The run from its first check to its last standby, and what happens when something goes wrong."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from calrunner.errors import BenchFault, CalrunnerError, Stopped, SwitchedOff
from calrunner.method.assessment import PointResult, assess
from calrunner.method.limits import Unfit
from calrunner.notation import show
from calrunner.records.attempts import figures, observed
from calrunner.records.record import Log
from calrunner.running.autocal import Autocal
from calrunner.running.desk import GO_ON, Desk
from calrunner.running.measuring import LeadFault, Measuring
from calrunner.running.operator import STOP, Prompt
from calrunner.running.plan import Schedule
from calrunner.running.preflight import Preflight
from calrunner.running.rig import Rig
from calrunner.running.room import Room

T = TypeVar("T")
RETRIES = 2
REPEAT, SKIP = "repeat", "skip"


class Sequence:
    def __init__(self, desk: Desk, rig: Rig, schedule: Schedule) -> None:
        self._desk, self._rig, self._schedule = desk, rig, schedule
        log, procedure = (
            Log(desk.journal.folder, desk.journal.entries),
            schedule.definitions.procedure,
        )
        self._finished = set(log.results)
        self._attempts = Counter(entry["point"] for entry in log.of_kind("attempt"))
        self._measuring = Measuring(desk, rig, procedure)
        self._preflight = Preflight(desk, rig, schedule, log.job)
        self._autocal = Autocal(desk, rig, schedule, self._measuring.disconnect)
        self._room = Room(desk, rig, procedure.conditions)
        self._is_ready = False

    def run(self, unconfirmed: list[str]) -> None:
        """However it ends, the sources are switched off first and the end is recorded second.

        The sources that could not be confirmed are added to `unconfirmed`, even if this raises.
        """
        status, cause = "fault", ""
        try:
            self._all_points()
            is_whole = len(self._finished) == len(self._schedule.points)
            status = "complete" if is_whole else "incomplete"
        except Stopped as stop:
            status, cause = "stopped", self._desk.lease.stop.cause or str(stop)
        except CalrunnerError as error:
            cause = str(error)
        except BaseException as error:
            cause = f"internal error: {error!r}"
            raise
        finally:
            unconfirmed += self._rig.shut_down()
            self._desk.record("end", status=status, cause=cause, unconfirmed=unconfirmed)

    def _all_points(self) -> None:
        self._rig.secure_idle_sources()
        for index in range(len(self._schedule.points)):
            if index not in self._finished:
                self._point(index)
        self._persist(self._room.check, needs_bench=False)

    def _point(self, index: int) -> None:
        while (result := self._persist(partial(self._attempt, index), may_skip=True)) is not None:
            self._finished.add(index)
            if not (result.verdict and result.verdict.failed):
                return
            error, limit = (show(x or 0, result.unit, 3) for x in (result.error, result.tolerance))
            text = (
                f"{result.label} did not pass: its error is {error}, and its tolerance ±{limit}. "
                "Repeat it, or skip to the next point and let this result stand?"
            )
            if self._desk.ask(Prompt("question", text, (SKIP, REPEAT, STOP), SKIP)) == SKIP:
                return
        self._desk.record("skipped", point=index)

    def _attempt(self, index: int) -> PointResult:
        point, entries = self._schedule.points[index], self._desk.journal.entries
        self._attempts[index] += 1
        first = len(entries)
        with self._desk.within(index, self._attempts[index]):
            self._desk.record("attempt", label=point.assignment.label)
            self._measuring.measure(point)
            self._desk.lease.check_lapse()
            definitions, day = self._schedule.definitions, self._schedule.day
            try:
                result = assess(definitions, point.assignment, day, observed(entries[first:]))
            except Unfit as error:
                raise BenchFault(f"{point.assignment.label}: {error}") from None
            self._desk.record("result", **figures(result))
        return result

    def _make_ready(self) -> None:
        if not self._is_ready:
            self._autocal.forget(self._preflight.check())
        if not self._is_ready or self._room.is_due:
            if self._room.is_due:
                self._room.check()
            self._autocal.keep_valid()
        self._is_ready = True

    def _persist(
        self, action: Callable[[], T], may_skip: bool = False, needs_bench: bool = True
    ) -> T | None:
        """Do it, starting afresh from standby after each fault. None if it was skipped."""
        failures = 0
        while True:
            try:
                if needs_bench:
                    self._make_ready()
                return action()
            except BenchFault as error:
                was_ready, self._is_ready = self._is_ready, False
                fault = self._rest_after(error)
                failures += 1
                if fault.transient and failures <= RETRIES:
                    continue
                if self._decide(fault, may_skip and was_ready, failures) == SKIP:
                    return None

    def _rest_after(self, fault: BenchFault) -> BenchFault:
        """Go to standby. The fault stays transient only if the output was found undisturbed."""
        try:
            if fault.transient:
                self._rig.verify_on()
        except BenchFault as found:
            kind = SwitchedOff if isinstance(found, SwitchedOff) else BenchFault
            fault = kind(str(fault) if found.transient else f"{fault}. And then: {found}")
        try:
            self._rig.rest()
        finally:  # once the source is off, and also if it will not go off
            self._desk.record("fault", text=str(fault), transient=fault.transient)
        try:
            self._desk.lease.check()
        except SwitchedOff as lapse:
            return self._rest_after(lapse)
        return fault

    def _decide(self, fault: BenchFault, may_skip: bool, failures: int) -> str:
        is_excusable = isinstance(fault, LeadFault) and fault.excusable
        choices = (REPEAT, *[SKIP] * may_skip, *[GO_ON] * is_excusable)
        may_retry = failures <= RETRIES and not isinstance(fault, SwitchedOff)
        choice = self._desk.decide(str(fault), choices, REPEAT if may_retry else STOP)
        if choice == GO_ON:
            self._desk.excuse(str(fault))
            self._measuring.trust_leads()
        else:
            self._measuring.doubt_leads()
        return choice

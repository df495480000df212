"""The run from its first check to its last standby, and what happens when something goes wrong."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from calrunner.errors import BenchFault, CalrunnerError, NoReading, Stopped, SwitchedOff
from calrunner.evaluation.inputs import Observed
from calrunner.evaluation.point import PointResult, evaluate_point, tolerance_text
from calrunner.notation import show
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.stages import PlannedStage
from calrunner.planned.steps import PlannedCheck, PlannedStep
from calrunner.records import entries
from calrunner.records.attempts import observed
from calrunner.records.record import RunRecord
from calrunner.records.stored import result_entry
from calrunner.running.autocal import Autocal
from calrunner.running.context import GO_ON, RunContext
from calrunner.running.measuring import Measuring
from calrunner.running.operator import FAIL, SKIP, STOP, MeasureAgain, Prompt
from calrunner.running.preflight import Preflight
from calrunner.running.rig import Rig
from calrunner.running.room import Room
from calrunner.uncertainty.errors import BudgetError

T = TypeVar("T")
RETRIES = 2
REPEAT, ACCEPT = "repeat", "accept"


class Sequence:
    def __init__(self, context: RunContext, rig: Rig, plan: RunPlan) -> None:
        self._context, self._rig, self._plan = context, rig, plan
        earlier = RunRecord(context.journal.folder, context.journal.entries)
        context.finished, self._done = list(earlier.results), earlier.done
        context.barred = {
            place for place, point in enumerate(plan.points) if _refusal(point.stages)
        }
        self._attempts = Counter(entry.point for entry in earlier.of_kind(entries.AttemptEntry))
        self._measuring = Measuring(context, rig, plan)
        self._preflight = Preflight(context, rig, plan, earlier.job)
        self._autocal = Autocal(context, rig, plan, self._measuring.connections.disconnect)
        self._room = Room(context, rig, plan.conditions)
        self._is_ready = False
        self._has_failed_it = False  # the operator, and so need not be asked to accept that

    def run(self, unconfirmed: list[str], harm: Callable[[], list[str] | None]) -> None:
        """However it ends, the sources are switched off first and the end is recorded second.

        The sources that could not be confirmed are added to `unconfirmed`, even if this raises.
        `harm` gives a simulator's account of it all.
        """
        status: entries.Status = "fault"
        cause = ""
        try:
            self._all_steps()
            status = "incomplete" if self._remaining() else "complete"
        except Stopped as stop:
            status, cause = "stopped", self._context.lease.stop.cause or str(stop)
        except CalrunnerError as error:
            cause = str(error)
        except BaseException as error:
            cause = f"internal error: {error!r}"
            raise
        finally:
            unconfirmed += self._rig.shut_down()
            self._context.record(
                entries.EndEntry(status=status, cause=cause, unconfirmed=unconfirmed, harm=harm())
            )

    def _remaining(self) -> list[PlannedStep]:
        return [step for step in self._plan.steps if step.id not in self._done]

    def _all_steps(self) -> None:
        self._rig.secure_idle_sources()
        queue = self._remaining()
        while True:
            try:
                if not queue:
                    self._persist(self._measuring.finish, needs_bench=False)
                    self._persist(self._room.check, needs_bench=False)
                    return
                if isinstance(step := queue[0], PlannedCheck):
                    self._check(step)
                else:
                    self._point(self._plan.places[step.id])
                del queue[0]
            except MeasureAgain as again:
                point = self._plan.points[again.point]
                self._rig.rest()
                self._measuring.break_off()
                self._context.record(entries.TakenBackEntry(point=again.point))
                self._context.finished.remove(again.point)
                self._done.remove(point.id)
                queue = [point, *(step for step in queue if step is not point)]

    def _point(self, index: int) -> None:
        if self._is_refused(self._plan.points[index].stages):
            self._context.record(entries.SkippedEntry(point=index))
            return
        attempt, give_up = partial(self._attempt, index), partial(self._fail, index)
        finished = self._context.finished
        label = self._plan.points[index].full_label
        self._has_failed_it = False
        while (result := self._persist(attempt, give_up, label)) is not None:
            finished[:] = [*(place for place in finished if place != index), index]
            self._done.add(self._plan.points[index].id)
            if self._has_failed_it or not (result.verdict and result.verdict.failed):
                return
            error, limit = show(result.error or 0, result.unit, 4), tolerance_text(result)
            if self._stands(
                f"{label} did not pass: its error is {error}, and its tolerance {limit}."
            ):
                return
        self._context.record(entries.SkippedEntry(point=index))

    def _check(self, check: PlannedCheck) -> None:
        def record(passed: bool | None) -> None:
            self._context.record(
                entries.CheckEntry(index=check.index, id=check.id, text=check.text, passed=passed)
            )

        if self._is_refused(check.stages):
            return record(None)
        ask = partial(self._measuring.answer, check)
        while True:
            passed = self._persist(ask, lambda _: False, check.text)
            record(passed)
            if passed is not None:
                self._done.add(check.id)
            if passed is not False or self._stands(f"This check failed: {check.text}"):
                return None

    def _is_refused(self, stages: Iterable[PlannedStage]) -> bool:
        if refusal := _refusal(stages):
            self._context.record(entries.FaultEntry(text=refusal, transient=False))
        return bool(refusal)

    def _stands(self, failure: str) -> bool:
        text = f"{failure} Repeat it, or accept the failure and go on?"
        return self._context.ask(Prompt("failure", text, (REPEAT, ACCEPT, STOP), ACCEPT)) == ACCEPT

    def _attempt(self, index: int) -> PointResult:
        point, written = self._plan.points[index], self._context.journal.entries
        self._attempts[index] += 1
        first = len(written)
        with self._context.within(index, self._attempts[index]):
            self._context.record(entries.AttemptEntry(label=point.label))
            self._measuring.measure(point)
            self._context.lease.check_lapse()
            try:
                result = evaluate_point(
                    self._plan.method_of(point), point, observed(written[first:])
                )
            except BudgetError as error:
                raise BenchFault(f"{point.label}: {error}") from None
            self._context.record(result_entry(result))
        return result

    def _fail(self, index: int, problem: str) -> PointResult:
        """A reading of the point itself stands, and fails by its error. Else there is none."""
        point, number = self._plan.points[index], self._attempts[index]
        method, journal = self._plan.method_of(point), self._context.journal.entries
        attempt = [entry for entry in journal if (entry.point, entry.attempt) == (index, number)]
        result = None
        if any(isinstance(entry, entries.FarOffEntry) for entry in attempt):
            with suppress(BudgetError):
                result = evaluate_point(method, point, observed(attempt))
        with self._context.within(index, number):
            if not (result and result.verdict and result.verdict.failed):
                result = evaluate_point(method, point, Observed({}, 0.0, {}, problem))
                self._context.record(entries.UnitFaultEntry(problem=problem))
            self._context.record(result_entry(result))
        self._has_failed_it = True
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
        self,
        action: Callable[[], T],
        fail: Callable[[str], T] | None = None,
        label: str = "",
        needs_bench: bool = True,
    ) -> T | None:
        """Do it, starting afresh from standby after each fault. None if it was skipped.

        Only a point can be skipped, or `fail` because the unit is at fault.
        """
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
                choice = self._decide(fault, label, bool(fail) and was_ready, failures)
                if choice == SKIP:
                    return None
                if choice == FAIL and fail and isinstance(fault, NoReading):
                    return fail(fault.problem)

    def _rest_after(self, fault: BenchFault) -> BenchFault:
        """Go to standby. The fault stays transient only if the output was found undisturbed."""
        try:
            if fault.transient:
                self._rig.verify_on()
        except BenchFault as second:
            kind = SwitchedOff if isinstance(second, SwitchedOff) else BenchFault
            fault = kind(str(fault) if second.transient else f"{fault}. And then: {second}")
        try:
            self._rig.rest()
        finally:  # once the source is off, and also if it will not go off
            self._context.record(entries.FaultEntry(text=str(fault), transient=fault.transient))
        try:
            self._context.lease.check()
        except SwitchedOff as lapse:
            return self._rest_after(lapse)
        return fault

    def _decide(self, fault: BenchFault, label: str, may_skip: bool, failures: int) -> str:
        measuring = self._measuring
        text = str(fault)
        choices = [REPEAT]
        if may_skip:
            choices.append(SKIP)
        if isinstance(fault, NoReading) and fault.observed:
            choices.append(GO_ON)
        if isinstance(fault, NoReading) and fault.problem:
            choices.append(FAIL)
        if GO_ON in choices:
            text += ". If the leads and switches are right, go on and measure the point"
        if FAIL in choices:
            text += ". If the unit is at fault, fail it"
        may_retry = failures <= RETRIES and not isinstance(fault, SwitchedOff)
        usual = REPEAT if may_retry else STOP
        choice = self._context.decide(text, tuple(choices), usual, measuring.lead_checks.under_way)
        if choice == GO_ON and isinstance(fault, NoReading):
            self._context.excuse(f"for '{label}', {fault.observed}")
            measuring.lead_checks.excuse()
        else:
            measuring.doubt_leads()
        return choice


def _refusal(stages: Iterable[PlannedStage]) -> str:
    return next((stage.precautions.refusal for stage in stages if stage.precautions.refusal), "")

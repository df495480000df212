"""A run, as its journal tells it. Its results are those that were recorded."""

from collections import defaultdict
from datetime import date, datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from calrunner.definitions.names import DUT, split_port, unit_of
from calrunner.errors import InputError
from calrunner.evaluation.inputs import Observed
from calrunner.evaluation.point import PointResult, evaluate_point
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.steps import Assignment, PlannedCheck, PlannedPoint, PlannedStep, same_limits
from calrunner.records import formats
from calrunner.records.attempts import observed
from calrunner.records.clock_faults import clock_fault
from calrunner.records.entries import (
    CheckEntry,
    CorrectionEntry,
    DeviationEntry,
    EndEntry,
    Entry,
    IdentityEntry,
    IssueEntry,
    JobChangeEntry,
    OtherRunsEntry,
    ResultEntry,
    ResumeEntry,
    Revision,
    RoomEntry,
    StartEntry,
    TakenBackEntry,
)
from calrunner.records.failure import Failure
from calrunner.records.files import AS_FOUND
from calrunner.records.job import Job, overlaid
from calrunner.records.journal import read_journal
from calrunner.records.standing import own_failures, standing_failures
from calrunner.records.stored import restored
from calrunner.uncertainty.decision import Verdict

if TYPE_CHECKING:
    from calrunner.definitions.loading import Definitions

E = TypeVar("E", bound=Entry)


class Measured(NamedTuple):
    planned: PlannedPoint
    result: PointResult


class ShownRun(NamedTuple):
    """A run on a certificate. `state` is "As found" or "As left", or empty if it is alone."""

    state: str
    run: "RunRecord"


class Answered(NamedTuple):
    check: PlannedCheck
    passed: bool


class RunRecord:
    """`revision` is one that an as-left run holds for this, its as-found run."""

    def __init__(
        self, folder: Path, entries: list[Entry], revision: Revision | None = None
    ) -> None:
        start = entries[0]
        if not isinstance(start, StartEntry):
            raise InputError(f"{folder}: its journal does not begin with the start of a run")
        self.folder, self.entries, self.start, self.run = folder, entries, start, start.run
        self.name: str = start.definitions["name"]
        # Imported readings may have been taken on an earlier day.
        self.measured = start.imported.measured if start.imported else ""
        self.began = start.at
        if self.measured:
            self.began = datetime.fromisoformat(self.measured).replace(tzinfo=start.at.tzinfo)
        self.revisions = [entry.own for entry in self.of_kind(CorrectionEntry) if entry.own]
        if revision:
            self.revisions.append(revision)
        self.late_revision = revision
        # For a record that ends at an earlier certificate: the journal has gone on since.
        self.is_outdated = False
        self.later_numbers: list[str] = []

    def of_kind(self, kind: type[E]) -> list[E]:
        return [entry for entry in self.entries if type(entry) is kind]

    @cached_property
    def definitions(self) -> "Definitions":
        from calrunner.definitions.loading import Definitions  # a search needs none of it

        return Definitions.restore(self.start.definitions)

    @cached_property
    def simulated(self) -> bool:
        """Also where the bench file did not say so, and an instrument did."""
        if self.start.simulated or any(entry.simulated for entry in self.of_kind(IdentityEntry)):
            return True
        return bool(self.as_found and self.as_found.simulated)

    @cached_property
    def plan(self) -> RunPlan:
        return formats.plan_of(self.start, self.began.date(), *self.revisions[-1:])

    @cached_property
    def assignments(self) -> list[Assignment]:
        return formats.assignments_of(self.start, lambda: self.plan)

    @cached_property
    def results(self) -> dict[int, ResultEntry]:
        """Each finished point's last result, by the point's place in the plan."""
        latest: dict[int, ResultEntry] = {}
        for entry in self.entries:
            if isinstance(entry, ResultEntry):
                latest[entry.point] = entry
            elif isinstance(entry, TakenBackEntry):
                latest.pop(entry.point, None)
            elif isinstance(entry, CorrectionEntry) and entry.own:
                latest |= {result.point: result for result in entry.own.results}
        if self.late_revision:
            latest |= {result.point: result for result in self.late_revision.results}
        return dict(sorted(latest.items()))

    @cached_property
    def attempts(self) -> dict[tuple[int, int], list[Entry]]:
        """The entries of each attempt, by point and attempt number."""
        attempts = defaultdict(list)
        for entry in self.entries:
            if entry.attempt:
                attempts[entry.point, entry.attempt].append(entry)
        return attempts

    def observed(self, result: ResultEntry) -> Observed:
        if self.revisions and (read_again := self.revisions[-1].observed.get(result.point)):
            return restored(Observed, read_again)
        return observed(self.attempts[result.point, result.attempt])

    def recompute(self, result: ResultEntry) -> PointResult:
        point = self.plan.points[result.point]
        return evaluate_point(self.plan.method_of(point), point, self.observed(result))

    def full_result(self, result: ResultEntry) -> PointResult:
        point = self.plan.points[result.point]
        return formats.result_of(result, point, lambda: self.recompute(result))

    def is_undecided(self, result: ResultEntry) -> bool:
        """Without reading its whole budget, where that is stored."""
        if result.whole:
            return result.whole["conclusive"] is False
        return self.full_result(result).conclusive is False

    @cached_property
    def finished(self) -> dict[int, Measured]:
        """The points that have a result, by their places."""
        points = self.plan.points
        return {
            place: Measured(points[place], self.full_result(entry))
            for place, entry in self.results.items()
        }

    @property
    def points(self) -> list[PointResult]:
        return [measured.result for measured in self.finished.values()]

    @cached_property
    def checks(self) -> list[Answered]:
        """The last answer to each that has one, in the order of the plan."""
        if not (answers := self._answers):
            return []  # which spares a search the plan
        asked = [check for check in self.plan.checks if check.index in answers]
        return [Answered(check, answers[check.index]) for check in asked]

    @property
    def done(self) -> set[str]:
        """The ids of the steps that have a result or an answer."""
        points = {self.assignments[place].id for place in self.results}
        return points | {answered.check.id for answered in self.checks}

    @property
    def unfinished(self) -> list[PlannedStep]:
        done = self.done
        steps: list[PlannedStep] = [*self.plan.points, *self.plan.checks]
        return [step for step in steps if step.id not in done]

    @property
    def end(self) -> EndEntry | None:
        last = next(
            entry
            for entry in reversed(self.entries)
            if isinstance(entry, StartEntry | ResumeEntry | EndEntry)
        )
        return last if isinstance(last, EndEntry) else None

    @property
    def ended(self) -> datetime:
        """When the last work at the bench was done."""
        return self._bench_entries[-1].at

    @property
    def _bench_entries(self) -> list[Entry]:
        paperwork = IssueEntry | JobChangeEntry | CorrectionEntry | OtherRunsEntry
        return [entry for entry in self.entries if not isinstance(entry, paperwork)]

    @property
    def last_day(self) -> date:
        """Of the calibration itself."""
        return (self.began if self.measured else self.ended).date()

    @property
    def status(self) -> str:
        """complete, incomplete (points skipped), stopped, fault, or interrupted (no end yet)."""
        return self.end.status if self.end else "interrupted"

    @property
    def harm(self) -> list[str] | None:
        """What a simulated run would have done to a unit or a person.

        None if no harm is known, but a stretch of the work has no account: it was on hardware,
        or was killed, or was done by an earlier release.
        """
        if self.simulated and self.start.imported:
            return []  # nothing was applied
        accounts = [end.harm for end in self.of_kind(EndEntry) if end.harm is not None]
        known = list(dict.fromkeys(text for account in accounts for text in account))
        is_whole = len(accounts) == 1 + len(self.of_kind(ResumeEntry))
        return known if known or is_whole else None

    @property
    def job(self) -> Job:
        job = self.start.job
        for entry in self.of_kind(JobChangeEntry):
            job = overlaid(job, Job(**entry.new))
        return job

    @property
    def hash(self) -> str:
        return self.entries[-1].hash

    @property
    def issue(self) -> IssueEntry | None:
        """The certificate that is in force: none if anything has been recorded since."""
        last = self.entries[-1]
        return last if isinstance(last, IssueEntry) else None

    @property
    def replaced_by(self) -> str | None:
        return next(iter(self.later_numbers), None)

    @property
    def verdict(self) -> Verdict | None:
        """The worst verdict. A run that is not complete has not passed."""
        verdicts = [result.verdict for result in self.results.values() if result.verdict]
        verdicts += [failure.verdict for failure in self.still_failed]
        if not all(self._answers.values()):
            verdicts.append(Verdict.FAIL)
        elif self._answers and not self.start.points:  # a run of checks alone
            verdicts.append(Verdict.PASS)
        worst = max(verdicts, key=list(Verdict).index, default=None)
        return worst if self.status == "complete" or (worst and worst.failed) else None

    @cached_property
    def still_failed(self) -> list[Failure]:
        """Steps that failed, here or in a run before, and have no result now."""
        return standing_failures(self)

    @property
    def failures(self) -> list[Failure]:
        return own_failures(self)

    @property
    def failures_of_others(self) -> list[Failure]:
        """Each that it has recorded of another as-left run, whether or not it still stands."""
        return [failure for entry in self.of_kind(OtherRunsEntry) for failure in entry.failures]

    @property
    def earlier_adjustments(self) -> dict[str, str]:
        """By the as-left run that followed each."""
        entries = self.of_kind(OtherRunsEntry)
        return {run: text for entry in entries for run, text in entry.adjusted.items()}

    @property
    def unread_runs(self) -> list[str]:
        entries = self.of_kind(OtherRunsEntry)
        return entries[-1].unread if entries else []

    @property
    def has_work_since_issue(self) -> bool:
        """Also if it has never been issued."""
        issued = max((entry.n for entry in self.of_kind(IssueEntry)), default=0)
        return self._bench_entries[-1].n > issued

    @property
    def failed_ids(self) -> set[str]:
        return {failure.id for failure in (*self.failures, *self.still_failed)}

    @property
    def _answers(self) -> dict[int, bool]:
        entries = self.of_kind(CheckEntry)
        return {entry.index: entry.passed for entry in entries if entry.passed is not None}

    @property
    def with_other_limits(self) -> list[str]:
        """The ids of the points that were judged by other limits than as found."""
        if not self.as_found:
            return []
        before = {point.id: point.tolerance for point, _ in self.as_found.finished.values()}
        repeated = [point for point, _ in self.finished.values() if point.id in before]
        return [
            point.id for point in repeated if not same_limits(before[point.id], point.tolerance)
        ]

    @property
    def deviations(self) -> list[DeviationEntry]:
        """Those that were recorded, and those that follow from the record."""
        deviations = self.of_kind(DeviationEntry)
        if fault := clock_fault([entry.at for entry in self._bench_entries]):
            deviations.append(DeviationEntry(condition=fault, reason=""))
        if self.as_found and self.began.date() < (day := self.as_found.began.date()):
            text = f"by the clock this run came before its as-found run, of {day}"
            deviations.append(DeviationEntry(condition=text, reason=""))
        for entry in self.of_kind(OtherRunsEntry):
            for failure in entry.failures if entry.is_correction else ():
                text = f"earlier reports of this run left out that {failure.label} had failed"
                deviations.append(DeviationEntry(condition=text, reason=""))
            for failure in entry.cleared if entry.is_correction else ():
                text = (
                    f"earlier reports of this run gave {failure.label} as failed in the run "
                    f"{failure.other_run}, but readings that were imported since had cleared it"
                )
                deviations.append(DeviationEntry(condition=text, reason=""))
        runs_by_text = {text: run for run, text in self.earlier_adjustments.items()}
        for adjusted, run in runs_by_text.items():
            if adjusted != self.job.adjusted:  # one adjustment may be followed by two runs
                text = f"the earlier as-left run {run} says what was adjusted for it: “{adjusted}”"
                deviations.append(DeviationEntry(condition=text, reason=""))
        for run in self.unread_runs:
            text = f"the as-left run {run} of this job cannot be read, and may hold other failures"
            deviations.append(DeviationEntry(condition=text, reason=""))
        return deviations

    @property
    def releases(self) -> list[str]:
        """The versions of calrunner that took or corrected its results."""
        later = [
            entry for entry in self.entries if isinstance(entry, ResumeEntry | CorrectionEntry)
        ]
        versions = [entry.calrunner for entry in later if entry.calrunner != self.start.calrunner]
        return list(dict.fromkeys([formats.release_of(self.start), *versions]))

    def unit_under_test(self, index: int) -> tuple[str, str]:
        """Its model and channel, from the record's own text: that is quicker than its plan."""
        unit, channel = split_port(self.assignments[index].cast.get(DUT, ""))
        if not unit:
            return "", ""
        kept = self.start.definitions
        sheet = kept["instruments"][kept["bench"]["content"]["units"][unit]["model"]]["content"]
        channels = (function.get("channels") for function in sheet.get("measures", {}).values())
        return sheet["model"], channel or next(filter(None, channels), [""])[0]

    @cached_property
    def as_found(self) -> "RunRecord | None":
        """The run before an adjustment, of which this one keeps a copy."""
        if not self.start.as_found:
            return None
        revisions = [entry.as_found for entry in self.of_kind(CorrectionEntry) if entry.as_found]
        folder = self.folder / AS_FOUND
        return RunRecord(folder, read_entries(folder), *revisions[-1:])

    @property
    def runs(self) -> list[ShownRun]:
        """The runs that its certificate shows, each with its heading."""
        if self.as_found:
            return [ShownRun("As found", self.as_found), ShownRun("As left", self)]
        return [ShownRun("", self)]

    @property
    def standards(self) -> list[str]:
        """The units, other than the one under test, that took part in a finished step."""
        casts = [self.assignments[index].cast for index in self.results]
        units = [unit for cast in casts for role, unit in cast.items() if role != DUT]
        stages = [stage for check, _ in self.checks for stage in check.stages]
        units += [s.unit for stage in stages for role, s in stage.setups.items() if role != DUT]
        units += [entry.unit for entry in self.of_kind(RoomEntry) if entry.unit]
        return list(dict.fromkeys(unit_of(unit) for unit in units))


def read_entries(folder: Path) -> list[Entry]:
    contents = read_journal(folder)
    if contents.damage:
        raise InputError("\n".join([*contents.damage[:10], "The record is damaged."]))
    return contents.entries


def read_record(folder: Path) -> RunRecord:
    return RunRecord(folder, read_entries(folder))

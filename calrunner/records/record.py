"""A run, as its journal tells it. Its results are those that were recorded."""

from collections import defaultdict
from dataclasses import asdict, replace
from datetime import date, datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from calrunner.errors import InputError
from calrunner.evaluation.inputs import Observed
from calrunner.evaluation.point import PointResult, evaluate_point
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.stages import DUT
from calrunner.planned.steps import PlannedPoint
from calrunner.records.attempts import observed
from calrunner.records.entries import (
    CheckEntry,
    CorrectionEntry,
    DeviationEntry,
    EndEntry,
    Entry,
    IssueEntry,
    JobChangeEntry,
    ResultEntry,
    ResumeEntry,
    Revision,
    RoomEntry,
    StartEntry,
    TakenBackEntry,
)
from calrunner.records.files import AS_FOUND
from calrunner.records.job import Job, overlaid
from calrunner.records.journal import read_journal
from calrunner.records.stored import figures, restored
from calrunner.uncertainty.decision import Verdict

if TYPE_CHECKING:
    from calrunner.definitions.loading import Definitions

E = TypeVar("E", bound=Entry)


class RunRecord:
    """`revision` is one that an as-left run holds for this, its as-found run."""

    def __init__(
        self, folder: Path, entries: list[Entry], revision: Revision | None = None
    ) -> None:
        start = entries[0]
        if not isinstance(start, StartEntry):
            raise InputError(f"{folder}: its journal does not begin with the start of a run")
        self.folder, self.entries, self.start = folder, entries, start
        self.run, self.simulated, self.assignments = start.run, start.simulated, start.points
        self.name: str = start.definitions["name"]
        # Imported readings may have been taken on an earlier day.
        self.measured = start.imported.measured if start.imported else ""
        self.began = start.at
        if self.measured:
            self.began = datetime.fromisoformat(self.measured).replace(tzinfo=start.at.tzinfo)
        self.revisions = [entry.own for entry in self.of_kind(CorrectionEntry) if entry.own]
        self.revisions += [revision] if revision else []
        self._late_revision = revision

    def of_kind(self, kind: type[E]) -> list[E]:
        return [entry for entry in self.entries if type(entry) is kind]

    @cached_property
    def definitions(self) -> "Definitions":
        from calrunner.definitions.loading import Definitions  # a search needs none of it

        return Definitions.restore(self.start.definitions)

    @cached_property
    def plan(self) -> RunPlan:
        if data := self.revisions[-1].plan if self.revisions else self.start.plan:
            return restored(RunPlan, data)
        from calrunner.records.format_1 import plan_of

        return plan_of(self.start, self.began.date())

    @cached_property
    def results(self) -> dict[int, ResultEntry]:
        """Each finished point's last result, by the point's place in the plan."""
        found: list[ResultEntry] = []
        for entry in self.entries:
            if isinstance(entry, ResultEntry):
                found.append(entry)
            elif isinstance(entry, TakenBackEntry):
                found = [result for result in found if result.point != entry.point]
            elif isinstance(entry, CorrectionEntry) and entry.own:
                found += entry.own.results
        found += self._late_revision.results if self._late_revision else []
        return dict(sorted({result.point: result for result in found}.items()))

    @cached_property
    def attempts(self) -> dict[tuple[int, int], list[Entry]]:
        """The entries of each attempt, by point and attempt number."""
        found = defaultdict(list)
        for entry in self.entries:
            if entry.attempt:
                found[entry.point, entry.attempt].append(entry)
        return found

    def observed(self, result: ResultEntry) -> Observed:
        if self.revisions and (read_again := self.revisions[-1].observed.get(result.point)):
            return restored(Observed, read_again)
        return observed(self.attempts[result.point, result.attempt])

    def recompute(self, result: ResultEntry) -> PointResult:
        point = self.plan.points[result.point]
        return evaluate_point(self.plan.section_of(point), point, self.observed(result))

    def whole(self, result: ResultEntry) -> PointResult:
        if result.whole:
            return restored(PointResult, result.whole)
        return replace(self.recompute(result), **dict(figures(result)))

    @cached_property
    def points(self) -> list[PointResult]:
        return [self.whole(result) for result in self.results.values()]

    @property
    def planned_points(self) -> list[tuple[PlannedPoint, PointResult]]:
        return [(self.plan.points[n], p) for n, p in zip(self.results, self.points, strict=True)]

    @property
    def unfinished(self) -> list[str]:
        points = [a.full_label for n, a in enumerate(self.assignments) if n not in self.results]
        asked = enumerate(self.start.plan.get("checks", ()) if self.start.plan else ())
        return points + [each["text"] for n, each in asked if each["text"] and n not in self.checks]

    @cached_property
    def checks(self) -> dict[int, CheckEntry]:
        """The last answer to each, by its place in the plan."""
        answered = (entry for entry in self.of_kind(CheckEntry) if entry.passed is not None)
        return dict(sorted({entry.index: entry for entry in answered}.items()))

    @property
    def failed_checks(self) -> list[str]:
        """With any that failed as found, and has not been made since."""
        answers = {each.text: each.passed for each in self.checks.values()}
        earlier = self.as_found.failed_checks if self.as_found else []
        own = [each.text for each in self.checks.values() if not each.passed]
        return own + [text for text in earlier if text not in answers]

    @property
    def end(self) -> EndEntry | None:
        last = next(
            e for e in reversed(self.entries) if isinstance(e, StartEntry | ResumeEntry | EndEntry)
        )
        return last if isinstance(last, EndEntry) else None

    @property
    def ended(self) -> datetime:
        """When the last work at the bench was done."""
        paperwork = IssueEntry | JobChangeEntry | CorrectionEntry
        return next(e.at for e in reversed(self.entries) if not isinstance(e, paperwork))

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
        return last if isinstance(last := self.entries[-1], IssueEntry) else None

    @property
    def verdict(self) -> Verdict | None:
        """The worst verdict. A run that is not complete has not passed."""
        results = [*self.results.values(), *self.still_failed]
        verdicts = [result.verdict for result in results if result.verdict]
        verdicts += [Verdict.FAIL] * len(self.failed_checks)
        worst = max(verdicts, key=list(Verdict).index, default=None)
        return worst if self.status == "complete" or (worst and worst.failed) else None

    @property
    def still_failed(self) -> list[ResultEntry]:
        """What did not pass as found, and has not been measured since."""
        before = self.as_found
        measured = {self.identity(index) for index in self.results}
        return [
            result
            for index, result in (before.results.items() if before else ())
            if before
            and result.verdict
            and result.verdict.failed
            and before.identity(index) not in measured
        ]

    @property
    def still_failed_labels(self) -> list[str]:
        assignments = self.as_found.assignments if self.as_found else []
        return [assignments[result.point].full_label for result in self.still_failed]

    def identity(self, index: int) -> tuple[object, ...]:
        """What makes a point the same in another run of the procedure."""
        point = self.assignments[index]
        signal = point.nominal, point.frequency, point.amplitude, point.range
        return point.section or point.step, *signal, self.unit_under_test(index)[1]

    def unit_under_test(self, index: int) -> tuple[str, str]:
        """Its model and channel, from the record's own text: that is quicker than its plan."""
        unit, _, channel = self.assignments[index].cast.get(DUT, "").partition(".")
        if not unit:
            return "", ""
        kept = self.start.definitions
        sheet = kept["instruments"][kept["bench"]["content"]["units"][unit]["model"]]["content"]
        channels = (each.get("channels") for each in sheet.get("measures", {}).values())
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
    def runs(self) -> list[tuple[str, "RunRecord"]]:
        """The runs that its certificate shows, each with its heading."""
        return [("As found", self.as_found), ("As left", self)] if self.as_found else [("", self)]

    @property
    def standards(self) -> list[str]:
        """The units, other than the one under test, that took part in a finished point."""
        casts = [self.assignments[index].cast for index in self.results]
        units = [unit for cast in casts for role, unit in cast.items() if role != DUT]
        units += [entry.unit for entry in self.of_kind(RoomEntry) if entry.unit]
        return list(dict.fromkeys(unit.partition(".")[0] for unit in units))

    def as_json(self) -> dict[str, Any]:
        return {
            "run": self.run,
            "folder": str(self.folder),
            "simulated": self.simulated,
            "status": self.status,
            "verdict": self.verdict,
            "mark": "SIMULATED" if self.simulated else None,
            "procedure": self.name,
            "began": self.began.isoformat(timespec="milliseconds"),
            "imported": bool(self.start.imported),
            "job": vars(self.job),
            "certificate_number": self.issue.number if self.issue else None,
            "hash": self.hash,
            "cause": self.end.cause if self.end else None,
            "standby_unconfirmed": self.end.unconfirmed if self.end else [],
            "harm": self.harm,
            "points": [asdict(point) for point in self.points],
            "unfinished": self.unfinished,
            "left_out": self.start.left_out,
            "not_covered": self.start.left_out,
            "checks": [{"text": each.text, "passed": each.passed} for each in self.checks.values()],
            "not_asked_for": list(self.plan.not_asked_for),
            "still_failed": self.still_failed_labels,
            "deviations": [
                {"condition": entry.condition, "reason": entry.reason}
                for entry in self.of_kind(DeviationEntry)
            ],
            "corrected": [change for each in self.revisions for change in each.changes],
            "as_found": self.as_found.as_json() if self.as_found else None,
        }


def read_entries(folder: Path) -> list[Entry]:
    contents = read_journal(folder)
    if contents.damage:
        raise InputError("\n".join([*contents.damage[:10], "The record is damaged."]))
    return contents.entries


def read_record(folder: Path) -> RunRecord:
    return RunRecord(folder, read_entries(folder))

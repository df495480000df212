"""A run, as its journal tells it."""

from collections import defaultdict
from dataclasses import asdict
from datetime import date, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import DUT
from calrunner.errors import InputError
from calrunner.method.arrangement import Assignment
from calrunner.method.assessment import PointResult, assess
from calrunner.records.attempts import observed
from calrunner.records.files import AS_FOUND
from calrunner.records.job import Job, overlaid
from calrunner.records.journal import Entry, read_journal
from calrunner.uncertainty.decision import Verdict


class Log:
    """The facts of a journal. Nothing here needs the definitions, so it is quick."""

    def __init__(self, folder: Path, entries: list[Entry]) -> None:
        self.folder, self.entries, self.start = folder, entries, entries[0]
        self.run: str = self.start["run"]
        self.simulated: bool = self.start["simulated"]
        # Imported readings may have been taken on an earlier day.
        self.measured: str = (self.start["imported"] or {}).get("measured", "")
        self.began = datetime.fromisoformat(self.start["time"])
        if self.measured:
            self.began = datetime.fromisoformat(self.measured).replace(tzinfo=self.began.tzinfo)
        self.assignments = [Assignment(**each) for each in self.start["points"]]

    def of_kind(self, *kinds: str) -> list[Entry]:
        return [entry for entry in self.entries if entry["kind"] in kinds]

    @cached_property
    def results(self) -> dict[int, Entry]:
        """Each finished point's last result, by the point's place in the plan."""
        return dict(sorted({entry["point"]: entry for entry in self.of_kind("result")}.items()))

    @property
    def unfinished(self) -> list[str]:
        return [a.label for index, a in enumerate(self.assignments) if index not in self.results]

    @property
    def end(self) -> Entry | None:
        last = self.of_kind("start", "resume", "end")[-1]
        return last if last["kind"] == "end" else None

    @property
    def ended(self) -> datetime:
        """When the last work at the bench was done."""
        last = next(e for e in reversed(self.entries) if e["kind"] not in ("issue", "job"))
        return datetime.fromisoformat(last["time"])

    @property
    def last_day(self) -> date:
        """Of the calibration itself."""
        return (self.began if self.measured else self.ended).date()

    @property
    def status(self) -> str:
        """complete, incomplete (points skipped), stopped, fault, or interrupted (no end yet)."""
        return self.end["status"] if self.end else "interrupted"

    @property
    def job(self) -> Job:
        job = Job(**self.start["job"])
        for entry in self.of_kind("job"):
            job = overlaid(job, Job(**entry["new"]))
        return job

    @property
    def issue(self) -> Entry | None:
        """The certificate that is in force: none if anything has been recorded since."""
        return self.entries[-1] if self.entries[-1]["kind"] == "issue" else None

    def overall(self, verdicts: list[str | None]) -> Verdict | None:
        """The worst verdict. A run that is not complete has not passed."""
        worst = max(map(Verdict, filter(None, verdicts)), key=list(Verdict).index, default=None)
        return worst if self.status == "complete" or (worst and worst.failed) else None


class Evaluation(Log):
    """A journal with its results, computed from the raw readings and its own definitions."""

    @cached_property
    def definitions(self) -> Definitions:
        return Definitions.restore(self.start["definitions"])

    @cached_property
    def attempts(self) -> dict[tuple[int, int], list[Entry]]:
        """The entries of each attempt, by point and attempt number."""
        found = defaultdict(list)
        for entry in self.entries:
            if "attempt" in entry:
                found[entry["point"], entry["attempt"]].append(entry)
        return found

    def recompute(self, result: Entry) -> PointResult:
        readings = observed(self.attempts[result["point"], result["attempt"]])
        assignment = self.assignments[result["point"]]
        return assess(self.definitions, assignment, self.began.date(), readings)

    @cached_property
    def points(self) -> list[PointResult]:
        return [self.recompute(result) for result in self.results.values()]

    @property
    def verdict(self) -> Verdict | None:
        return self.overall([point.verdict for point in self.points])

    @cached_property
    def as_found(self) -> "Evaluation | None":
        """The run before an adjustment, of which this one keeps a copy."""
        return evaluate_folder(self.folder / AS_FOUND) if self.start["as_found"] else None

    @property
    def runs(self) -> list[tuple[str, "Evaluation"]]:
        """The runs that its certificate shows, each with its heading."""
        return [("As found", self.as_found), ("As left", self)] if self.as_found else [("", self)]

    @property
    def standards(self) -> list[str]:
        """The units, other than the one under test, that took part in a finished point."""
        casts = [self.assignments[index].cast for index in self.results]
        units = [unit for cast in casts for role, unit in cast.items() if role != DUT]
        units += [entry["unit"] for entry in self.of_kind("room") if entry["unit"]]
        return list(dict.fromkeys(unit.partition(".")[0] for unit in units))

    def as_json(self) -> dict[str, Any]:
        issue = self.issue
        return {
            "run": self.run,
            "folder": str(self.folder),
            "simulated": self.simulated,
            "status": self.status,
            "verdict": self.verdict,
            "mark": "SIMULATED" if self.simulated else None,
            "procedure": self.start["definitions"]["name"],
            "began": self.began.isoformat(timespec="milliseconds"),
            "imported": bool(self.start["imported"]),
            "job": vars(self.job),
            "certificate_number": issue["number"] if issue else None,
            "hash": self.entries[-1]["hash"],
            "cause": self.end["cause"] if self.end else None,
            "standby_unconfirmed": self.end["unconfirmed"] if self.end else [],
            "points": [asdict(point) for point in self.points],
            "unfinished": self.unfinished,
            "left_out": self.start["left_out"],
            "deviations": [
                {"condition": entry["condition"], "reason": entry["reason"]}
                for entry in self.of_kind("deviation")
            ],
            "as_found": self.as_found.as_json() if self.as_found else None,
        }


def read_entries(folder: Path) -> list[Entry]:
    contents = read_journal(folder)
    if contents.damage:
        raise InputError("\n".join([*contents.damage[:10], "The record is damaged."]))
    return contents.entries


def evaluate_folder(folder: Path) -> Evaluation:
    return Evaluation(folder, read_entries(folder))

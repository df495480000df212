"""Run a job as a front end does, and keep only what a user could see of it."""

import json
import traceback
from dataclasses import dataclass, field, replace
from pathlib import Path
from unittest.mock import patch

from calrunner import InputError
from calrunner.jobs import connection, runs
from calrunner.jobs.bench_work import Options
from calrunner.reports.result_json import result_json
from trial.job import BENCH, Job
from trial.person import Person

_MOST_RESUMES = 2


@dataclass
class Run:
    """`result` is the result JSON, and `journal` has each line of the journal."""

    result: dict
    journal: list[dict]


@dataclass
class Outcome:
    """`live` are the sources that a simulator was left with. `done` are the operator's acts."""

    runs: list[Run] = field(default_factory=list)
    shown: list[str] = field(default_factory=list)  # the plan's points, before any was unticked
    refusal: str = ""
    crash: str = ""
    live: list[str] = field(default_factory=list)
    done: set[str] = field(default_factory=set)

    @property
    def ending(self) -> str:
        if self.crash or not self.runs:
            return "crashed" if self.crash else "refused"
        return self.runs[0].result["status"]


def run_job(job: Job, folder: Path) -> Outcome:
    job.save(folder)
    outcome, simulators = Outcome(), []

    class Watched(connection.Simulator):
        def __enter__(self):
            simulators.append(self)
            return self

    person = Person(job, lambda seconds: simulators[-1].clock.sleep(seconds))
    # No disk is synced, which would be most of the time that a job takes.
    with patch.object(connection, "Simulator", Watched), patch("os.fsync"):
        try:
            _work(job, folder, person, outcome)
        except InputError as error:
            outcome.refusal = str(error)
        except Exception:
            outcome.crash = traceback.format_exc()
    outcome.live = [name for each in simulators for name in each.controls.state()["live"]]
    outcome.done |= person.done | ({"warning heeded"} if person.has_heeded else set())
    return outcome


def _work(job: Job, folder: Path, person: Person, outcome: Outcome) -> None:
    options = Options(folder / "records", yes=job.acts is None)
    with_faults = replace(options, simulator=connection.SimulatorOptions(faults=job.faults))
    request = runs.Request(job.procedure, folder / BENCH, job.points, only=job.only)
    if job.unticked:
        outcome.shown = [point["label"] for point in runs.forecast(request).as_json()["points"]]
        request = replace(
            request,
            unticked=frozenset(
                p.id for n, p in enumerate(runs.forecast(request).plan.points) if n in job.unticked
            ),
        )
    record = runs.start(request, with_faults, lambda *_: person, ask_job=False)
    for _ in range(_MOST_RESUMES):
        if record.status in ("stopped", "incomplete") and not person.has_heeded:
            record = runs.resume(record.folder, options, lambda *_: person)
            outcome.done.add("resume")
    outcome.runs.append(_seen(record))
    if job.as_left and record.status == "complete":
        request = replace(request, as_left=record.folder)
        outcome.runs.append(_seen(runs.start(request, with_faults, lambda *_: person, False)))
        outcome.done.add("as left")


def _seen(record) -> Run:
    lines = (record.folder / "journal.jsonl").read_text(encoding="utf-8").splitlines()
    return Run(json.loads(json.dumps(result_json(record))), [json.loads(line) for line in lines])

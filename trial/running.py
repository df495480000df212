"""Run a job as a front end does, and keep only what a user could see of it."""

import json
import traceback
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import calrunner
from calrunner import InputError
from calrunner.jobs import connection, runs
from calrunner.jobs.bench_work import Options
from trial.editing import as_left_job, variant_job, whole_job
from trial.job import BENCH, Job, Part
from trial.matching import names_of
from trial.outcome import Outcome, Plan, Run
from trial.person import Person
from trial.reporting import add_reports

Sleep = Callable[[float], None]


def run_job(job: Job, folder: Path) -> Outcome:
    outcome, simulators = Outcome(), []

    class Watched(connection.Simulator):
        def __enter__(self):
            simulators.append(self)
            return self

    def sleep(seconds: float) -> None:
        simulators[-1].clock.sleep(seconds)

    # No disk is synced, which would be most of the time that a job takes.
    with patch.object(connection, "Simulator", Watched), patch("os.fsync"):
        try:
            _work(job, folder, sleep, outcome)
        except Exception:
            outcome.crash = traceback.format_exc()
    for simulator in simulators:
        outcome.live += simulator.controls.state()["live"]
    return outcome


def _work(job: Job, folder: Path, sleep: Sleep, outcome: Outcome) -> None:
    job.save(folder)
    try:
        outcome.runs.append(_run(job, folder, sleep, outcome))
    except InputError as error:
        outcome.refusal = str(error)
        return
    if job.as_left and "warning heeded" not in outcome.done:
        later, as_found = as_left_job(job), outcome.runs[0]
        later.save(folder / "as-left")
        try:
            outcome.runs.append(_run(later, folder / "as-left", sleep, outcome, as_found))
            outcome.done.add("as left")
        except InputError as error:
            outcome.as_left_refusal = str(error)
    # The reports of an as-left run hold its as-found run too.
    add_reports(outcome.runs[-1])
    if job.variant:
        _plan_both(job, folder, outcome)


def _plan_both(job: Job, folder: Path, outcome: Outcome) -> None:
    whole = whole_job(job)
    try:
        outcome.plan = _plan(whole, folder)
    except InputError:
        if whole.part == job.part:
            raise
        return  # a step that the job left out is refused, so there is no whole plan
    variant = variant_job(job)
    variant.save(folder / "variant")
    try:
        outcome.variant = _plan(variant, folder / "variant")
    except InputError as error:
        outcome.variant_refusal = str(error)


def _run(
    job: Job, folder: Path, sleep: Sleep, outcome: Outcome, as_found: Run | None = None
) -> Run:
    person, part, shown = Person(job, sleep), job.part, []
    options = Options(folder / "records", yes=job.acts is None)
    faults = job.faults + [f"failed-check@{number}" for number in job.failed_checks]
    with_faults = replace(options, simulator=connection.SimulatorOptions(faults=faults))
    earlier = Path(as_found.result["folder"]) if as_found else None
    request = runs.Request(
        job.procedure, folder / BENCH, part.points, only=part.only, as_left=earlier
    )
    if part.has_unticked:
        plan = _plan(job, folder).result
        shown = names_of(plan["points"])
        request = replace(request, unticked=_unticked(plan, part))
    record = runs.start(request, with_faults, lambda *_: person, ask_job=False)
    for _ in range(job.habits.resumes):
        if record.status in ("stopped", "incomplete") and not person.has_heeded:
            record = runs.resume(record.folder, options, lambda *_: person)
            outcome.done.add("resume")
    outcome.done |= person.done
    if person.has_heeded:
        outcome.done.add("warning heeded")
    result = _as_plain_json(calrunner.open_record(record.folder).as_json())
    lines = (record.folder / "journal.jsonl").read_text(encoding="utf-8").splitlines()
    journal = [json.loads(line) for line in lines]
    return Run(job, result, journal, runs.exit_status(record), shown, as_found=as_found)


def _unticked(plan: dict, part: Part) -> frozenset[str]:
    """What the console sends for these places among the points and checks of the plan's JSON."""
    points = [step for place, step in enumerate(plan["points"]) if place in part.unticked]
    checks = [step for place, step in enumerate(plan["checks"]) if place in part.unticked_checks]
    return frozenset(step["id"] for step in points + checks)


def _plan(job: Job, folder: Path) -> Plan:
    plan = calrunner.plan(job.procedure, folder / BENCH, points=job.part.points, only=job.part.only)
    return Plan(job, _as_plain_json(plan.as_json()))


def _as_plain_json(result: dict) -> dict:
    return json.loads(json.dumps(result))

"""The features that a job came upon as it ran, which no drawing can promise."""

from trial.job import Job
from trial.laws.no_lost_failure import failures_left, taken_back
from trial.outcome import Outcome, Run
from trial.verdicts import FAILING, flicker_of, flickers_outside


def features_met(job: Job, outcome: Outcome) -> set[str]:
    met = {f"operator: {act}" for act in outcome.done}
    for run in outcome.runs:
        met |= _of_run(run)
        # A slip counts only in a run that came upon a fault: one that never struck shows nothing.
        if run.entries("fault"):
            met |= {f"fault: {fault.partition('@')[0]}" for fault in job.faults}
    if outcome.as_left_refusal:
        met.add("met: as left refused")
    if len(outcome.runs) == 2:
        as_found, as_left = outcome.runs
        left = [failure for failure in failures_left(as_left) if failure.is_certain]
        measured = [point["label"] for point in as_left.result["points"]]
        measured += [check["text"] for check in as_left.result["checks"]]
        if any(failure.name.label in measured for failure in left):
            met.add("met: only a failure's twin as left")
        if left:
            met.add("met: failure not measured as left")
        elif as_found.result["verdict"] in FAILING and as_left.result["verdict"] == "pass":
            met.add("met: failure cleared as left")
    return met


def _of_run(run: Run) -> set[str]:
    met = set()
    for point in run.result["points"]:
        met.add(f"met: {point['verdict'] or 'no verdict'}")
        if point["problem"]:
            met.add("met: no reading")
        if point["conclusive"] is False:
            met.add("met: cannot be decided")
        if flicker_of(point):
            met.add("met: flicker")
        if flickers_outside(point):
            met.add("met: flicker past a limit")
        if run.job.is_source and point["verdict"] in FAILING:
            met.add("met: failed source")
    if any(entry["passed"] is False for entry in run.entries("check")):
        met.add("met: failed check")
    if taken_back(run):
        met.add("met: failure taken back")
    if any("the room's" in entry["condition"] for entry in run.entries("deviation")):
        met.add("met: unmet condition")
    if None in run.point_steps or run.standing_checks.keys() - run.check_steps.keys():
        met.add("met: a step that the judge cannot tell")
    return met

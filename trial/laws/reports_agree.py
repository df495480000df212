"""The law "Every report agrees": each row follows from its numbers, and all formats say so.

The clauses here hold the result JSON to the job's files. Those of `format_clauses` hold each
format to that JSON.
"""

import math
from collections.abc import Iterator

from trial import verdicts
from trial.laws import format_clauses
from trial.laws.breach import Breach, breaches_of_runs
from trial.levels import Span
from trial.outcome import Outcome, Run
from trial.verdicts import FAILING, VERDICTS

LAW = "Every report agrees"
_LOADING = 2e-3  # a data sheet's % may be of the value that the load leaves


def breaches(outcome: Outcome) -> list[Breach]:
    return breaches_of_runs(LAW, _CLAUSES | format_clauses.CLAUSES, outcome.runs)


def _written_error_limits(run: Run, place: int) -> Span | None:
    step, point = run.point_steps[place], run.rows[place]
    written = verdicts.written_limits(run.job, step, point) if step else None
    return verdicts.error_limits(run.job, written, point["nominal"]) if written else None


def _error_limits(run: Run, place: int) -> Span | None:
    """As the row states them, unless the files wrote others."""
    stated, written = run.rows[place]["error_limits"], _written_error_limits(run, place)
    if written and not _agree(stated, written, _LOADING):
        return written
    return Span(*stated) if stated else None


def _agree(stated: list[float] | None, expected: Span, share: float = 1e-4) -> bool:
    """To a share of their width."""
    if not stated or None in stated:
        return False
    leeway = share * (expected.high - expected.low)
    return max(abs(stated[0] - expected.low), abs(stated[1] - expected.high)) <= leeway


def _limits_as_written(run: Run) -> Iterator[str]:
    for place, point in run.rows.items():
        step, stated = run.point_steps[place], point["error_limits"]
        written = _written_error_limits(run, place)
        if written and not _agree(stated, written, _LOADING):
            yield f"{step}: the files bound its error by {written}, and the row by {stated}"
        if step and verdicts.has_tolerance(step) != bool(stated):
            yield f"{step}: its method is {step.measurement.method}, and its limits are {stated}"


def _limits_of_the_row(run: Run) -> Iterator[str]:
    """`lower`, `upper` and `limits` are its `error_limits`, each about its own quantity."""
    for place, point in run.rows.items():
        if not point["error_limits"] or point["error"] is None or point["indicated"] is None:
            continue
        low, high = point["error_limits"]
        reference = point["indicated"] - point["error"]
        expected = {
            "reading": Span(reference + low, reference + high),
            "output": Span(point["indicated"] - high, point["indicated"] - low),
        }
        if not _agree([point["lower"], point["upper"]], expected["reading"]):
            yield f"{run.names[place]}: lower and upper are not {expected['reading']}"
        quantity, limits = "output" if run.job.is_source else "reading", point.get("limits")
        if not limits:
            yield "a point with a tolerance has no `limits`"
        elif limits["of"] != quantity:
            yield f"{run.names[place]}: its limits are of the {limits['of']}, not the {quantity}"
        elif not _agree([limits["lower"], limits["upper"]], expected[quantity]):
            yield f"{run.names[place]}: its limits are {limits}, not {expected[quantity]}"


def _verdict(run: Run) -> Iterator[str]:
    for place, point in run.rows.items():
        limits = _error_limits(run, place)
        if point["problem"]:
            expected = "fail"
        elif limits:
            expected = verdicts.verdict_of(run.job, point, limits)
        else:
            expected = None
        if point["verdict"] != expected:
            yield f"{_figures(run, place, limits)} is {expected}, not {point['verdict']}"


def _conclusive(run: Run) -> Iterator[str]:
    for place, point in run.rows.items():
        limits = _error_limits(run, place)
        is_undecided = False
        if limits and not point["problem"]:
            # A typed reading can put U on the tolerance itself, to within the rounding.
            if math.isclose(2 * point["U"], limits.high - limits.low):
                continue
            is_undecided = not verdicts.is_conclusive(point, limits)
        if is_undecided != (point["conclusive"] is False):
            yield f"{_figures(run, place, limits)} has conclusive: {point['conclusive']}"


def _figures(run: Run, place: int, limits: Span | None) -> str:
    point = run.rows[place]
    return f"{run.names[place]}: an error of {point['error']} ± {point['U']} against {limits}"


def _has_failed(result: dict) -> bool:
    return (
        any(point["verdict"] in FAILING for point in result["points"])
        or any(check["passed"] is False for check in result["checks"])
        or bool(result["still_failed"] or result["still_failed_checks"])
    )


def _verdict_of_the_run(run: Run) -> Iterator[str]:
    result, stated = run.result, run.result["verdict"]
    words = [point["verdict"] for point in result["points"] if point["verdict"]]
    words += ["fail" for check in result["checks"] if check["passed"] is False]
    if not run.names:  # only then does a check that passes give the run a verdict
        words += ["pass" for check in result["checks"] if check["passed"]]
    worst = max(words, key=VERDICTS.index, default=None)
    if (result["still_failed"] or result["still_failed_checks"]) and worst != "fail":
        allowed = FAILING
    elif result["status"] == "complete" or worst in FAILING:
        allowed = (worst,)
    else:
        allowed = (None,)  # a run that is not complete has not passed
    if stated not in allowed:
        yield f"the run is {result['status']}, its worst row {worst}, and its verdict {stated}"


def _exit_status(run: Run) -> Iterator[str]:
    result = run.result
    if result["standby_unconfirmed"]:
        expected = 3
    elif result["status"] == "complete":
        expected = 1 if _has_failed(result) else 0
    else:
        expected = 130 if result["status"] == "stopped" else 3
    statuses = [run.exit_status, run.terminal.exit_status] if run.terminal else [run.exit_status]
    for status in statuses:
        if status != expected:
            yield f"the rows call for exit status {expected}, not {status}"


_CLAUSES = {
    "limits as written": _limits_as_written,
    "limits of the row": _limits_of_the_row,
    "verdict": _verdict,
    "conclusive": _conclusive,
    "verdict of the run": _verdict_of_the_run,
    "exit status": _exit_status,
}

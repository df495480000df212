"""Past runs, drift and recalls on the terminal."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar

from rich.text import Text

from calrunner.notation import counted, show
from calrunner.records.history import Drift, RunSummary
from calrunner.reports.figures import plus_or_minus
from calrunner.reports.terminal import console

if TYPE_CHECKING:
    from calrunner.records.recall import Affected

# Printing them all takes longer than finding ten thousand runs.
_MOST_SHOWN = 100
_MANY = 50
T = TypeVar("T")


def with_progress(runs: Sequence[T], work: str) -> Iterable[T]:
    """A bar on a screen, and a line for each tenth in a log. Nothing for a few runs."""
    out = console(stderr=True)
    if len(runs) < _MANY:
        yield from runs
    elif out.is_terminal:
        from rich.progress import track

        yield from track(runs, work, console=out, transient=True)
    else:
        for done, run in enumerate(runs):
            if done % (len(runs) // 10) == 0:
                out.print(f"{work}: {done} of {len(runs)} runs")
            yield run


def print_history(runs: Sequence[RunSummary], drifts: Sequence[Drift]) -> None:
    out = console()
    for run in runs[-_MOST_SHOWN:]:
        state = run.verdict or ("" if run.status == "complete" else run.status)
        if run.undecided:
            state += f" ({counted(run.undecided, 'point')} cannot be decided)"
        marks = [
            state.strip(),
            run.certificate_number or "draft",
            "SIMULATED" if run.simulated else "",
        ]
        out.print(Text.assemble((run.run, "bold"), "  ", ", ".join(filter(None, marks))))
        out.print("  " + ", ".join(filter(None, (run.unit, run.serial, run.customer))))
    total = counted(len(runs), "run")
    if len(runs) > _MOST_SHOWN:
        total += f"; the last {_MOST_SHOWN} are shown, and --json gives all"
    out.print(total)
    for drift in drifts:
        rate = ""
        if drift.per_year is not None and drift.per_year_U:
            rate = f": {plus_or_minus(drift.per_year, drift.per_year_U, drift.unit)} a year"
        out.print(f"\n{drift.label}{rate}", style="bold")
        for result in drift.results:
            figures = plus_or_minus(result.value, result.U, drift.unit)
            marks = [result.verdict or ""]
            if result.undecided:
                marks.append("cannot be decided")
            if result.as_left:
                marks.append("as left")
            if result.simulated:
                marks.append("SIMULATED")
            out.print(f"  {result.began[:10]}  {figures}  {', '.join(filter(None, marks))}")


def print_recall(standard: str, affected: "Sequence[Affected]") -> None:
    out, changed = console(), 0
    for run in affected:
        title = " and ".join(run.certificates) or "Draft"
        if run.simulated:
            title += " (SIMULATED)"
        who = ", ".join(filter(None, (run.unit, run.serial, run.customer)))
        out.print(f"{title}: {who}. Run {run.run}", style="bold")
        for point in run.points:
            then, now = (show(value, point.unit, 4) for value in (point.recorded, point.corrected))
            if point.verdict != point.corrected_verdict:
                changed += 1
                verdicts = f"{point.verdict} would be {point.corrected_verdict}"
                out.print(f"  {point.label}: {then} would be {now}; {verdicts}", style="red")
            elif abs(point.corrected - point.recorded) > point.U:
                out.print(f"  {point.label}: {then} would be {now}, which is outside its stated U")
        for check in run.checks:
            out.print(f"  It gave the signal for a check: {check}")
    runs, verdicts = counted(len(affected), "run"), counted(changed, "verdict")
    out.print(f"{runs} used {standard}; {verdicts} would change.")

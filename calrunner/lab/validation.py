"""Run the published examples on this installation, and report expected against computed."""

import math
import platform
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from calrunner import __version__
from calrunner.definitions.budget_file import BudgetFile
from calrunner.definitions.catalog import Catalog
from calrunner.evaluation.budgets import LoadedBudget
from calrunner.jobs import runs
from calrunner.jobs.bench_work import Options
from calrunner.parsing.document import Document, read_document
from calrunner.running.operator import Nobody
from calrunner.uncertainty.decision import Rule, acceptance_limit, global_risks

# TUR, in-tolerance probability and rule; then A/T, PFA in % and PFR in %, from suncal 1.7.1.
_RISKS: tuple[tuple[float, float, Rule, float, float, float], ...] = (
    (4, 0.95, "simple", 1, 0.8583, 1.5537),
    (4, 0.65, "simple", 1, 2.2381, 2.5646),
    (2, 0.95, "simple", 1, 1.3373, 4.1775),
    (2, 0.80, "simple", 1, 3.4580, 5.6877),
    (2, 0.80, "method-6", 0.859177, 1.6229, 11.0601),
    (1.5, 0.60, "method-6", 0.759882, 1.9120, 15.7172),
    (2, 0.80, "rss", 0.866025, 1.6919, 10.7461),
    (3, 0.90, "rss", 0.942809, 1.1094, 4.5851),
    (4, 0.95, "guarded", 0.75, 0.0208, 10.3572),
)
# Whole runs through the drivers: each figure with its tolerance.
_RUNS = {
    ("dc-current-direct", "1 A"): {"u": (76.60e-6, 5e-9)},
    ("dc-current-shunt", "1 A"): {"u": (18.016e-6, 5e-10)},
    ("ac-voltage", "2 V 1 kHz"): {"error": (-169.7e-6, 5e-8), "U": (126.52e-6, 5e-9)},
    ("attenuator", "6.5 kV"): {"value": (10931.0, 55.0), "k": (1.96, 0.005)},
}


@dataclass(frozen=True)
class CheckedFigure:
    example: str
    figure: str
    expected: float
    computed: float
    tolerance: float

    @property
    def passed(self) -> bool:
        return (
            self.expected == self.computed or abs(self.computed - self.expected) <= self.tolerance
        )


def checks() -> list[CheckedFigure]:
    return [*_budgets(), *_risks(), *_runs()]


def _budgets() -> Iterator[CheckedFigure]:
    document = read_document(Path(__file__).with_name("examples.yaml"))
    for name, example in document.data.items():
        budget = LoadedBudget(BudgetFile.read(Document(example["budget"], name)))
        result = budget.evaluate()
        for figure, text in example["expected"].items():
            expected, computed = float(text), getattr(result, figure)
            scale = min(abs(expected), 1e4 * result.u) if figure == "value" else expected
            tolerance = 1e-7 * scale if math.isfinite(scale) else 0.0
            yield CheckedFigure(
                name, figure, expected, math.inf if computed is None else computed, tolerance
            )
        trials = budget.monte_carlo() if "monte_carlo" in example else None
        for figure, (*wanted, allowed) in example.get("monte_carlo", {}).items():
            sampled = getattr(trials, figure)
            ends = (
                zip((" low", " high"), sampled, strict=True)
                if len(wanted) == 2
                else [("", sampled)]
            )
            for (end, value), text in zip(ends, wanted, strict=True):
                yield CheckedFigure(
                    name, f"Monte Carlo {figure}{end}", float(text), value, float(allowed)
                )


def _risks() -> Iterator[CheckedFigure]:
    for tur, in_tolerance, rule, limit, pfa, pfr in _RISKS:
        name = f"Risk, {rule}, TUR {tur}, {in_tolerance:.0%} in tolerance"
        acceptance = acceptance_limit(rule, 1.0, 1 / tur)
        accepts, rejects = global_risks(1.0, 0.5 / tur, acceptance, in_tolerance)
        yield CheckedFigure(name, "A / T", limit, acceptance, 5e-7)
        yield CheckedFigure(name, "PFA, %", pfa, 100 * accepts, 5e-5)
        yield CheckedFigure(name, "PFR, %", pfr, 100 * rejects, 5e-5)


def _runs() -> Iterator[CheckedFigure]:
    shipped = Catalog(())
    for (procedure, point), figures in _RUNS.items():
        files = shipped.find("procedures", procedure), shipped.find("sim", "published")
        with TemporaryDirectory() as records:
            request, options = runs.Request(*files, [point]), Options(Path(records), yes=True)
            results = runs.start(request, options, lambda *_: Nobody()).points
        for figure, (expected, tolerance) in figures.items():
            computed = getattr(results[0], figure) if results else math.nan
            yield CheckedFigure(
                f"SIMULATED run of {procedure} at {point}", figure, expected, computed, tolerance
            )


def report(figures: list[CheckedFigure], now: datetime) -> str:
    """As Markdown."""
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "scipy", "pint", "pyvisa", "pyvisa-py")
    )
    passed = sum(check.passed for check in figures)
    rows = (
        f"| {check.example} | {check.figure} | {check.expected:.12g} | {check.computed:.12g} "
        f"| {check.tolerance:.1g} | {'pass' if check.passed else '**FAIL**'} |"
        for check in figures
    )
    lines = [
        "# Software validation of calrunner\n",
        f"- Date: {now:%Y-%m-%d %H:%M %z}",
        f"- Software: calrunner {__version__}, Python {platform.python_version()}, {libraries}",
        f"- Computer: {platform.node()}, {platform.platform()}",
        f"- Result: {passed} of {len(figures)} figures agree\n",
        "The inputs are those of the published examples. The expected figures were recomputed "
        "from them, unrounded, with GTC (first order), numpy (Monte Carlo) and suncal (risk). "
        "This shows that the calculations hold on this computer. It says nothing of the "
        "instruments, the data-sheet tables or the lab's own procedures.\n",
        "| Example | Figure | Expected | Computed | Tolerance | Result |",
        "| --- | --- | --- | --- | --- | --- |",
        *rows,
        "\nReviewed by: ____________________  Date: ____________\n",
    ]
    return "\n".join(lines)

"""Which certificates a faulty standard touched, and which verdicts would change."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

from calrunner.definitions.names import DUT
from calrunner.errors import InputError
from calrunner.evaluation.inputs import Truth
from calrunner.evaluation.point import PointResult, evaluate_point
from calrunner.notation import show
from calrunner.parsing.quantities import Quantity
from calrunner.parsing.units import NUMBER, parse_unit
from calrunner.planned.setup import Setup
from calrunner.records.entries import IssueEntry, ResultEntry
from calrunner.records.history import History, Query
from calrunner.records.record import RunRecord


@dataclass(frozen=True)
class RecalledPoint:
    """The point's error (or its value, where it has no error) as recorded and as corrected.

    `applied` is the standard's error that the run had already taken off.
    """

    label: str
    unit: str
    U: float
    recorded: float
    corrected: float
    verdict: str | None
    corrected_verdict: str | None
    applied: float | None = None


@dataclass(frozen=True)
class Affected:
    """`certificates` are all in force that show its results, as found on an as-left one too."""

    run: str
    began: str
    certificate_number: str | None
    customer: str
    unit: str
    serial: str
    simulated: bool
    points: list[RecalledPoint]
    certificates: list[str]
    checks: list[str]  # which had their signal from it, and cannot be judged again


@dataclass(frozen=True)
class FaultyStandard:
    """`name` is a unit's name, model, serial number or certificate number.

    `error` has the usual sign: what the standard read, was set to or was certified as, less the
    truth. In % or ppm it is a gain error of every function; in a unit, an offset of those in it.
    """

    name: str
    error: Quantity
    function: str | None = None
    range: Quantity | None = None

    def is_wrong_at(self, setup: Setup) -> bool:
        dimension = parse_unit(setup.unit).dimension
        on_range = not self.range or (
            self.range.dimension == dimension and math.isclose(self.range.value, setup.range)
        )
        is_alike = self.error.dimension in (NUMBER, dimension)
        return on_range and is_alike and self.function in (None, setup.function)


def recall(history: History, period: Query, standard: FaultyStandard) -> list[Affected]:
    affected: dict[str, Affected] = {}
    others: set[str] = set()
    uses: set[tuple[str, str]] = set()
    # A later run may hold the certificate of one in the period.
    for record in history.records(replace(period, until=None)):
        numbers = [issue.number for issue in record.of_kind(IssueEntry)[-1:]]
        for _, run in record.runs:
            if not (period.since or date.min) <= run.began.date() <= (period.until or date.max):
                continue
            names = {unit: _names(run, unit) for unit in run.standards}
            others.update(" ".join(aliases[1:3]).strip() for aliases in names.values())
            wanted = standard.name.casefold()
            units = {
                unit for unit, aliases in names.items() if wanted in map(str.casefold, aliases)
            }
            changes, checks = _changes(run, units, standard, uses), _checks(run, units, standard)
            if changes or checks:
                earlier = affected.get(run.run)
                shown_on = sorted({*numbers, *(earlier.certificates if earlier else ())})
                job, began = record.job, run.began.isoformat(timespec="milliseconds")
                whose = job.customer, job.unit, job.serial, run.simulated
                number = shown_on[-1] if shown_on else None
                affected[run.run] = Affected(
                    run.run, began, number, *whose, changes, shown_on, checks
                )
    # A slip of the keyboard must not pass for an all-clear.
    if uses and not affected:
        used = ", ".join(
            sorted(
                {
                    f"{function} on {range}" if standard.range else function
                    for function, range in uses
                }
            )
        )
        raise InputError(
            f"{standard.name} was used only for {used}: "
            "check --function, --range and the unit of --error"
        )
    if others and not affected:
        used = ", ".join(sorted(others))
        raise InputError(
            f"no result of that period rests on '{standard.name}'; the runs used {used}"
        )
    return sorted(affected.values(), key=lambda run: run.began)


def _changes(
    run: RunRecord, units: set[str], standard: FaultyStandard, uses: set[tuple[str, str]]
) -> list[RecalledPoint]:
    """Adds each function and range of these units that the run used to `uses`."""
    changes: list[RecalledPoint] = []
    if not units:
        return changes
    for index, result in run.results.items():
        stage = run.plan.points[index].stages[0]
        setups = {
            role: taking.setup
            for role, taking in stage.setups.items()
            if taking.unit in units and role != DUT
        }
        uses.update((setup.function, show(setup.range, setup.unit)) for setup in setups.values())
        roles = [role for role, setup in setups.items() if standard.is_wrong_at(setup)]
        if roles and result.value is not None:
            changes.append(_change(run, result, dict.fromkeys(roles, _truth(standard.error))))
    return changes


def _checks(run: RunRecord, units: set[str], standard: FaultyStandard) -> list[str]:
    if not units:
        return []
    signals = [(check.text, stage.source) for check, _ in run.checks for stage in check.stages]
    return [
        text
        for text, source in signals
        if source.unit in units and standard.is_wrong_at(source.setup)
    ]


def _names(record: RunRecord, unit: str) -> list[str]:
    """From the record's own text, which is quicker than loading its definitions."""
    kept = record.start.definitions
    entry = kept["bench"]["content"]["units"][unit]
    sheet = kept["instruments"][entry["model"]]["content"]
    name = f"{sheet.get('maker', '')} {sheet['model']}".strip()
    number = entry.get("certificate", {}).get("number", "")
    return [unit, name, entry.get("serial", ""), entry["model"], number]


def _truth(error: Quantity) -> Callable[[float], float]:
    if error.dimension != NUMBER:
        return lambda value: value - error.value
    if error.value <= -1:
        raise InputError(f"--error {error.text}: that would leave nothing of the value")
    return lambda value: value / (1 + error.value)


def _error_or_value(result: ResultEntry | PointResult) -> float:
    if result.error is not None:
        return result.error
    return result.value or 0.0


def _change(record: RunRecord, then: ResultEntry, truth: Truth) -> RecalledPoint:
    """The point again, with the standard's error taken out of whatever came from it."""
    point = record.plan.points[then.point]
    method, observed = record.plan.method_of(point), record.observed(then)
    now = evaluate_point(method, point, observed, truth, brief=True)
    recorded, corrected = _error_or_value(then), _error_or_value(now)
    applied = [
        -float(term.value) for term in point.terms if term.is_correction and term.role in truth
    ]
    verdicts = then.verdict, now.verdict
    return RecalledPoint(
        point.full_label, then.unit, then.U, recorded, corrected, *verdicts, *applied[:1]
    )

"""Which certificates a faulty standard touched, and which verdicts would change."""

from collections.abc import Callable
from dataclasses import dataclass

from calrunner.errors import InputError
from calrunner.evaluation.inputs import Truth
from calrunner.evaluation.point import evaluate_point
from calrunner.parsing.quantities import Quantity
from calrunner.parsing.units import NUMBER, parse_unit
from calrunner.planned import DUT
from calrunner.records.entries import Issue, Result
from calrunner.records.history import History, Query
from calrunner.records.record import Record


@dataclass(frozen=True)
class Change:
    """The point's error (or its value, where it has no error) as recorded and as corrected."""

    label: str
    unit: str
    U: float
    recorded: float
    corrected: float
    verdict: str | None
    corrected_verdict: str | None


@dataclass(frozen=True)
class Affected:
    run: str
    began: str
    certificate_number: str | None
    customer: str
    unit: str
    serial: str
    simulated: bool
    points: list[Change]


def recall(
    history: History,
    period: Query,
    standard: str,
    error: Quantity,
    function: str | None = None,
) -> list[Affected]:
    """`standard` is a unit's name, model, serial number or certificate number.

    `error` has the usual sign: what the standard read, was set to or was certified as, less the
    truth. In % or ppm it is a gain error of every function; in a unit, an offset of those in it.
    """
    found: list[Affected] = []
    others: set[str] = set()
    functions: set[str] = set()
    for record in history.records(period):
        names = {unit: _names(record, unit) for unit in record.standards}
        others.update(" ".join(each[1:3]).strip() for each in names.values())
        units = {u for u, each in names.items() if standard.casefold() in map(str.casefold, each)}
        changes = []
        for index, result in record.results.items() if units else ():
            point = record.plan.points[index]
            setups = {r: s.setup for r, s in point.stages[0].setups.items() if s.unit in units}
            functions.update(setup.function for setup in setups.values())
            roles = [
                role
                for role, setup in setups.items()
                if role != DUT
                and function in (None, setup.function)
                and error.dimension in (NUMBER, parse_unit(setup.unit).dimension)
            ]
            if roles:
                changes.append(_change(record, result, dict.fromkeys(roles, _truth(error))))
        if changes:
            job, began = record.job, record.began.isoformat(timespec="milliseconds")
            number = next((each.number for each in reversed(record.of_kind(Issue))), None)
            whose = job.customer, job.unit, job.serial
            found.append(Affected(record.run, began, number, *whose, record.simulated, changes))
    # A slip of the keyboard must not pass for an all-clear.
    if functions and not found:
        used = ", ".join(sorted(functions))
        raise InputError(
            f"{standard} was used only for {used}: check --function and --error's unit"
        )
    if others and not found:
        used = ", ".join(sorted(others))
        raise InputError(f"no result of that period rests on '{standard}'; the runs used {used}")
    return sorted(found, key=lambda run: run.began)


def _names(record: Record, unit: str) -> list[str]:
    """From the record's own text, which is quicker than loading its definitions."""
    kept = record.start.definitions
    each = kept["bench"]["content"]["units"][unit]
    sheet = kept["instruments"][each["model"]]["content"]
    name = f"{sheet.get('maker', '')} {sheet['model']}".strip()
    number = each.get("certificate", {}).get("number", "")
    return [unit, name, each.get("serial", ""), each["model"], number]


def _truth(error: Quantity) -> Callable[[float], float]:
    if error.dimension != NUMBER:
        return lambda value: value - error.value
    if error.value <= -1:
        raise InputError(f"--error {error.text}: that would leave nothing of the value")
    return lambda value: value / (1 + error.value)


def _change(record: Record, then: Result, truth: Truth) -> Change:
    """The point again, with the standard's error taken out of whatever came from it."""
    point = record.plan.points[then.point]
    section, observed = record.plan.section_of(point), record.observed(then)
    now = evaluate_point(section, point, observed, truth, brief=True)
    recorded, corrected = (p.value if p.error is None else p.error for p in (then, now))
    return Change(then.label, then.unit, then.U, recorded, corrected, then.verdict, now.verdict)

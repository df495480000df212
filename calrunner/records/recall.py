"""Which certificates a faulty standard touched, and which verdicts would change."""

from dataclasses import dataclass, replace
from pathlib import Path

from calrunner.definitions.procedure import DUT
from calrunner.definitions.quantities import Quantity
from calrunner.definitions.units import NUMBER
from calrunner.errors import InputError
from calrunner.method.arrangement import Assignment, arrange
from calrunner.method.assessment import PointResult, assess
from calrunner.records.attempts import observed
from calrunner.records.history import History, Query
from calrunner.records.journal import Entry
from calrunner.records.record import Evaluation, evaluate_folder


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
    history: History, period: Query, standard: str, error: Quantity, function: str | None = None
) -> list[Affected]:
    """`standard` is a unit's name, model, serial number or certificate number.

    `error` has the usual sign: what the standard read, was set to or was certified as, less the
    truth. In % or ppm it is a gain error of every function; in a unit, an offset of those in it.
    """
    found: list[Affected] = []
    others: set[str] = set()
    functions: set[str] = set()
    for summary in history.runs(period):
        record = evaluate_folder(Path(summary.folder))
        names = {unit: _names(record, unit) for unit in record.standards}
        others.update(" ".join(each[1:3]).strip() for each in names.values())
        units = {u for u, each in names.items() if standard.casefold() in map(str.casefold, each)}
        changes = []
        for index, result in record.results.items() if units else ():
            assignment = record.assignments[index]
            roles = [r for r, unit in assignment.cast.items() if unit.partition(".")[0] in units]
            functions.update(record.definitions.procedure.roles[role].function for role in roles)
            entries = record.attempts[index, result["attempt"]]
            corrected = _corrected(record, assignment, entries, roles, error, function)
            if corrected:
                changes.append(_change(record.recompute(result), corrected))
        if changes:
            keys = ("run", "began", "certificate_number", "customer", "unit", "serial", "simulated")
            found.append(Affected(**{key: getattr(summary, key) for key in keys}, points=changes))
    # A slip of the keyboard must not pass for an all-clear.
    if functions and not found:
        used = ", ".join(sorted(functions))
        raise InputError(
            f"{standard} was used only for {used}: check --function and --error's unit"
        )
    if others and not found:
        used = ", ".join(sorted(others))
        raise InputError(f"no result of that period rests on '{standard}'; the runs used {used}")
    return found


def _names(record: Evaluation, unit: str) -> list[str]:
    """From the record's own text, which is quicker than loading its definitions."""
    kept = record.start["definitions"]
    each = kept["bench"]["content"]["units"][unit]
    sheet = kept["instruments"][each["model"]]["content"]
    name = f"{sheet.get('maker', '')} {sheet['model']}".strip()
    number = each.get("certificate", {}).get("number", "")
    return [unit, name, each.get("serial", ""), each["model"], number]


def _corrected(
    record: Evaluation,
    assignment: Assignment,
    entries: list[Entry],
    roles: list[str],
    error: Quantity,
    function: str | None,
) -> PointResult | None:
    """The point again, with the standard's error taken out of whatever came from it."""
    definitions = record.definitions
    stations = arrange(definitions, assignment)[0].stations
    is_relative = error.dimension == NUMBER
    roles = [
        role
        for role in roles
        if role != DUT
        and function in (None, stations[role].setup.function)
        and (is_relative or stations[role].player.function.dimension == error.dimension)
    ]
    if not roles:
        return None
    if is_relative and error.value <= -1:
        raise InputError(f"--error {error.text}: that would leave nothing of the value")

    def true(value: float) -> float:
        return value / (1 + error.value) if is_relative else value - error.value

    # Zero readings too, so that an offset cancels here as it did at the bench.
    read = {name for name, role in definitions.procedure.reads.items() if role in roles}
    entries = [
        entry | {"value": true(entry["value"])}
        if entry["kind"] == "reading" and entry["input"] in read and entry["value"] is not None
        else entry
        for entry in entries
    ]
    corrected = replace(observed(entries), truth=dict.fromkeys(roles, true))
    return assess(definitions, assignment, record.began.date(), corrected)


def _change(then: PointResult, now: PointResult) -> Change:
    recorded, corrected = (p.value if p.error is None else p.error for p in (then, now))
    return Change(then.label, then.unit, then.U, recorded, corrected, then.verdict, now.verdict)

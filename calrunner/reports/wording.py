"""What a certificate says in words. The PDF and the DCC both say exactly this."""

import math
from collections import Counter
from collections.abc import Iterable

from calrunner.definitions.procedure import Procedure
from calrunner.evaluation.point import PointResult
from calrunner.notation import counted, sentence
from calrunner.records import entries
from calrunner.records.job import LABELS
from calrunner.records.record import Record
from calrunner.reports.figures import UNDECIDED, label_of

SIMULATED = "SIMULATED: these results come from a simulated bench and calibrate nothing."
SCOPE = (
    "The results apply only to the item calibrated, as it was at the time. This certificate may "
    "not be reproduced in part without the written approval of the laboratory. The customer's "
    "details and the item's identity are as the customer supplied them."
)
SIGN = (
    "Error is the unit's value less the reference value: a meter's reading, or a source's "
    "setting, less the best estimate of the true value. A positive error means that a meter "
    "reads high, or that a source puts out less than it is set to."
)
_RULES = {
    "simple": "Simple acceptance (ILAC G8): a point passes if its error is within the tolerance. "
    "There is no guard band, so the nearer a result is to a limit, and the larger U, the greater "
    "the risk of a wrong verdict.",
    "guarded": "Guarded acceptance (ILAC G8): a point passes if its error is within the tolerance "
    "less a guard band of {band}; otherwise it fails.",
    "four-state": "Non-binary statement (ILAC G8) with a guard band of {band}: pass within the "
    "tolerance less the band, conditional pass up to the tolerance, conditional fail up to the "
    "tolerance plus the band, and fail beyond.",
    "method-6": "ANSI/NCSL Z540.3 method 6: a point passes if its error is within the tolerance "
    "less a guard band, from the 95 % uncertainty, that holds the probability of false acceptance "
    "under 2 %.",
    "rss": "Root-sum-square guard band: a point passes if its error is within the square root of "
    "the tolerance squared less the 95 % uncertainty squared.",
}


def traceability(record: Record) -> str:
    procedure, equipment = record.definitions.procedure, record.definitions.equipment
    units = (
        point.cast[role].partition(".")[0]
        for point in record.points
        for line in point.budget
        if line.name in procedure.inputs and (role := procedure.inputs[line.name].specification)
    )
    bare = [
        equipment.instruments[u].name for u in units if not equipment.bench.units[u].certificate
    ]
    if bare:
        return (
            f"The results rest on the maker's specification of the {_some(dict.fromkeys(bare))}, "
            "for which no calibration certificate is on file, so no traceability is claimed."
        )
    return (
        "The results are traceable to the International System of Units (SI) through the "
        "calibration certificates of the standards listed."
    )


def rule(procedure: Procedure) -> str:
    if not procedure.tolerance:
        return ""
    text = _RULES[procedure.decision.rule].format(band=f"{procedure.decision.guard_band:g} × U")
    return f"{text} Verdicts come from unrounded figures; a result on a limit is inside it."


def specification(record: Record) -> str:
    stated = record.definitions.procedure.tolerance
    if not stated:
        return "No tolerance was applied, and no statement of conformity is made."
    origin = stated.limit.text if stated.limit else "the maker's specification"
    if stated.specification and any(
        stated.interval.text in (p.tolerance_source or "") for p in record.points
    ):
        origin += f" for {stated.interval.text}"
    return f"The tolerance is {origin}; a part of the reading in it is taken of the nominal value."


def conformity(record: Record) -> str:
    """It claims no more than the rows do."""
    points = record.points
    verdicts = Counter(point.verdict for point in points if point.verdict)
    if not verdicts:
        return "No statement of conformity is made." if points else "No point was finished."
    total = counted(len(points), "point")
    undecided = sum(point.conclusive is False for point in points)
    if set(verdicts) == {"pass"} and not undecided and not record.still_failed:
        text = f"Within tolerance at {'the' if len(points) == 1 else 'all'} {total} measured."
    else:
        text = f"Of {total} measured: " + ", ".join(f"{n} {v}" for v, n in verdicts.items())
        text += (
            f"; {undecided} (marked{UNDECIDED}) cannot be decided, because U exceeds the tolerance."
            if undecided
            else "."
        )
    for point in (point for point in points if point.problem):
        text += f" At {label_of(point)} the unit is at fault: {point.problem}."
    if failed := [result.label for result in record.still_failed]:
        text += f" Failed as found, and not measured again: {_some(failed)}."
    if others := len(record.plan.not_asked_for):
        text += f" This is a part of the procedure: {counted(others, 'other point')} not measured."
    return text


def operators(record: Record) -> str:
    names = {run.job.operator: state.lower() for state, run in record.runs if run.job.operator}
    if len(names) < 2:
        return record.job.operator
    return ", ".join(f"{name} ({state})" for name, state in names.items())


def incomplete(record: Record) -> str:
    if record.status == "complete":
        return ""
    missing = f" Not measured: {_some(record.unfinished)}." if record.unfinished else ""
    return f"INCOMPLETE: the run did not come to its end ({record.status}).{missing}"


def uncertainty(record: Record) -> str:
    coverage = record.definitions.procedure.coverage
    levels = [point.probability for _, run in record.runs for point in run.points] or [0.95]
    level = " to ".join(dict.fromkeys(_roughly(end(levels)) for end in (min, max)))
    text = (
        "The expanded uncertainty U is the standard uncertainty multiplied by the coverage factor "
        f"k, for a coverage probability of about {level}. It is evaluated after the GUM "
        "(JCGM 100:2008) and includes the unit's behaviour during the calibration, but not its "
        "stability afterwards."
    )
    if coverage and coverage.monte_carlo:
        text += f" U holds the {coverage.monte_carlo} Monte Carlo interval (JCGM 101:2008)."
    return text


def _roughly(probability: float) -> str:
    """With as many nines as it has, so that 99.73 % does not become 100 %."""
    decimals = max(0, math.ceil(-math.log10(max(1 - probability, 1e-9)) - 2.001))
    return f"{100 * probability:.{decimals}f} %"


def room(record: Record) -> str:
    readings = record.of_kind(entries.Room)
    if not readings:
        return "Not recorded."

    def span(name: str, unit: str) -> str:
        values = sorted({getattr(entry, name) for entry in readings})
        return " to ".join(dict.fromkeys(f"{v:.1f} {unit}" for v in (values[0], values[-1])))

    times = counted(len(readings), "reading")
    return f"{span('temperature', '°C')}; {span('humidity', '%')} relative humidity ({times})."


def deviations(record: Record) -> list[str]:
    """Every addition to, deviation from and exclusion from the method."""
    found = [
        sentence(entry.condition)
        + f" Reason given by {entry.operator}: {entry.reason}" * bool(entry.reason)
        for entry in record.of_kind(entries.Deviation)
    ]
    if imported := record.start.imported:
        found.append(
            f"The readings were taken elsewhere and imported from {imported.name}. "
            "The bench and the room were not checked."
            + ("" if record.measured else " The date of calibration is that of the import.")
        )
    found += [f"{each['label']} was left out: {each['reason']}." for each in record.start.left_out]
    if others := record.plan.not_asked_for:
        found.append(f"Of the procedure's points, these were not measured: {_some(others)}.")
    found += [
        f"{entry.label} was repeated; an earlier attempt gave '{entry.verdict}'."
        for entry in record.of_kind(entries.Result)
        if entry.attempt != record.results[entry.point].attempt
    ]
    return found + corrections(record)


def corrections(record: Record) -> list[str]:
    return [
        f"Corrected since it was first recorded, because the software had a mistake. {change}."
        for revision in record.revisions
        for change in revision.changes
    ]


def remarks(points: Iterable[PointResult]) -> list[str]:
    """The points' warnings, each said once."""
    labels: dict[str, list[str]] = {}
    for point in points:
        for warning in point.warnings:
            # What to put in the procedure is no business of the customer's.
            labels.setdefault(warning.partition("; set '")[0], []).append(label_of(point))
    return [f"At {_some(where)}: {warning}." for warning, where in labels.items()]


def unchecked(record: Record) -> list[str]:
    return list(dict.fromkeys(source for point in record.points for source in point.unchecked))


def amendment(record: Record) -> str:
    issue = record.issue
    if not issue or not issue.amends:
        return ""
    earlier = record.of_kind(entries.Issue)[-2]
    changes = [
        f"{LABELS[key]} was '{entry.old[key]}' and is now '{value}'."
        for entry in record.of_kind(entries.JobChange)
        if entry.n > earlier.n
        for key, value in entry.new.items()
    ]
    if earlier.results != issue.results:
        changes.append("The results have changed.")
    opening = f"Amendment to certificate {issue.amends}, which it replaces."
    return " ".join([opening, f"Reason: {sentence(issue.reason)}", *changes])


def _some(labels: Iterable[str], most: int = 12) -> str:
    labels = list(labels)
    more = f" and {len(labels) - most} more" if len(labels) > most else ""
    return ", ".join(labels[:most]) + more

"""What a certificate says in words. The PDF and the DCC both say exactly this."""

import math
from collections import Counter
from collections.abc import Iterable

from calrunner.definitions.commands import UNTESTED
from calrunner.definitions.procedure import Procedure
from calrunner.evaluation.point import INCONCLUSIVE, PointResult
from calrunner.notation import counted, sentence
from calrunner.records import entries
from calrunner.records.job import LABELS
from calrunner.records.record import RunRecord
from calrunner.reports.figures import UNDECIDED, full_label, label_of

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
_MOST_NAMED = 12
_DOMINATES = "the rectangular term"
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


def traceability(record: RunRecord) -> str:
    bare, is_any_certified = [], False
    for _, run in record.runs:
        steps, equipment = run.definitions.steps, run.definitions.equipment
        is_any_certified |= any(equipment.bench.units[unit].certificate for unit in run.standards)
        units = (
            point.cast[entry.specification].partition(".")[0]
            for planned, point in run.planned_points
            for entry in steps[planned.step].procedure.inputs.values()
            if entry.specification
        )
        bare += [
            equipment.instruments[u].name for u in units if not equipment.bench.units[u].certificate
        ]
    if not is_any_certified and not bare:
        return "No standard with a calibration certificate was used, so no traceability is claimed."
    if bare:
        return (
            f"The results rest on the maker's specification of the {_some(dict.fromkeys(bare))}, "
            "for which no calibration certificate is on file, so no traceability is claimed."
        )
    return (
        "The results are traceable to the International System of Units (SI) through the "
        "calibration certificates of the standards listed."
    )


def methods(record: RunRecord) -> list[Procedure]:
    """Those of the finished points, as left and then as found; with none, the first."""
    steps = [
        run.definitions.steps[run.assignments[n].step]
        for _, run in reversed(record.runs)
        for n in run.results
    ]
    by_step = {id(step.procedure): step.procedure for step in steps or record.definitions.steps[:1]}
    return list(by_step.values())


def description(record: RunRecord) -> str:
    texts = [record.definitions.written.description, *(m.description for m in methods(record))]
    return " ".join(dict.fromkeys(text.strip() for text in texts if text))


def model(record: RunRecord) -> list[str]:
    return [line for lines in dict.fromkeys(m.model for m in methods(record)) for line in lines]


def rule(record: RunRecord) -> str:
    decisions = dict.fromkeys(
        (method.decision.rule, method.decision.guard_band)
        for method in methods(record)
        if method.tolerance or any(point.verdict for point in record.points)
    )
    texts = [_RULES[name].format(band=f"{band:g} × U") for name, band in decisions]
    ending = " Verdicts come from unrounded figures; a result on a limit is inside it."
    return " ".join(texts) + ending if texts else ""


def specification(record: RunRecord) -> str:
    origins, measured = [], [each for _, run in record.runs for each in run.planned_points]
    for stated in filter(None, (method.tolerance for method in methods(record))):
        origin = stated.limit.text if stated.limit else "the maker's specification"
        if stated.specification and any(
            stated.interval.text in (p.tolerance_source or "") for _, p in measured
        ):
            origin += f" for {stated.interval.text}"
        origins.append(origin + ", rounded to the nearest count, halves upwards" * stated.rounded)
    own = dict.fromkeys(planned.full_label for planned, _ in measured if planned.limits)
    own_text = f" The procedure states its own limits for: {_some(own, '; ')}." * bool(own)
    if not origins:
        return (
            own_text.strip() or "No tolerance was applied, and no statement of conformity is made."
        )
    return (
        f"The tolerance is {', or '.join(dict.fromkeys(origins))}; a part of the reading in it is "
        f"taken of the nominal value.{own_text}"
    )


def conformity(record: RunRecord) -> str:
    """It claims no more than the rows do."""
    said = [tally(record)]
    said += [
        f"At {_named(record, point)} the unit is at fault: {point.problem}."
        for point in record.points
        if point.problem
    ]
    if failed := record.still_failed_labels:
        said.append(f"Failed as found, and not measured again: {_listed(record, failed)}.")
    said += [f"This check failed: {text}" for text in record.failed_checks]
    if record.plan.has_sections and record.start.left_out:
        said.append(f"Not covered: {counted(len(record.start.left_out), 'step')}.")
    return " ".join(filter(None, [*said, part(record)]))


def part(record: RunRecord) -> str:
    others = len(record.plan.not_asked_for)
    what = counted(others, "other step" if record.plan.has_sections else "other point")
    return f"This is a part of the procedure: {what} not measured." * bool(others)


def findings(record: RunRecord) -> list[dict[str, str]]:
    """For the cover: what failed, what could not be decided, and what was not covered."""
    still = [f"{label} (as found, and not measured again)" for label in record.still_failed_labels]
    found = {
        "Failed as found": _failures(record.as_found) if record.as_found else [],
        "Failed": _failures(record) + still,
        "Cannot be decided": undecided(record),
        "Not covered": [each["label"] for each in not_covered(record)],
    }
    return [{"kind": kind, "text": _some(each, "; ", 8)} for kind, each in found.items() if each]


def undecided(record: RunRecord) -> list[str]:
    return [
        _named(run, point) + f" ({state.lower()})" * bool(record.as_found)
        for state, run in record.runs
        for point in run.points
        if point.conclusive is False
    ]


def _failures(record: RunRecord) -> list[str]:
    return [
        _named(record, point) + (f" ({point.problem})" if point.problem else "")
        for point in record.points
        if point.verdict and point.verdict.failed
    ] + [f"the check “{text}”" for text in record.failed_checks]


def not_covered(record: RunRecord) -> list[dict[str, str]]:
    listed = {each["label"]: each for _, run in record.runs for each in run.start.left_out}
    return list(listed.values())


def tally(record: RunRecord) -> str:
    points = record.points
    verdicts = Counter(point.verdict for point in points if point.verdict)
    if not verdicts:
        return "No statement of conformity is made." if points else "No point was finished."
    total = counted(len(points), "point")
    unsure = sum(point.conclusive is False for point in points)
    if set(verdicts) == {"pass"} and not (unsure or record.still_failed or record.failed_checks):
        text = f"Within tolerance at {'the' if len(points) == 1 else 'all'} {total} measured."
    else:
        text = f"Of {total} measured: " + ", ".join(f"{n} {v}" for v, n in verdicts.items())
        text += (
            f"; {unsure} (marked{UNDECIDED}) cannot be decided, because U exceeds the tolerance."
            if unsure
            else "."
        )
    if checks := [each.passed for each in record.checks.values()]:
        text += f" {sum(map(bool, checks))} of {counted(len(checks), 'check')} passed."
    return text


def operators(record: RunRecord) -> str:
    names = {run.job.operator: state.lower() for state, run in record.runs if run.job.operator}
    if len(names) < 2:
        return record.job.operator
    return ", ".join(f"{name} ({state})" for name, state in names.items())


def incomplete(record: RunRecord) -> str:
    if record.status == "complete":
        return ""
    missing = f" Not measured: {_listed(record, record.unfinished)}." if record.unfinished else ""
    return f"INCOMPLETE: the run did not come to its end ({record.status}).{missing}"


def uncertainty(record: RunRecord) -> str:
    coverage = methods(record)[0].coverage
    factors = {f"{point.k:.3g}" for _, run in record.runs for point in run.points}
    k = f"k = {factors.pop()}" if len(factors) == 1 else "k"
    levels = [point.probability for _, run in record.runs for point in run.points] or [0.95]
    level = " to ".join(dict.fromkeys(_roughly(end(levels)) for end in (min, max)))
    text = (
        "The expanded uncertainty U is the standard uncertainty multiplied by the coverage factor "
        f"{k}, for a coverage probability of about {level}. It is evaluated after the GUM "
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


def room(record: RunRecord) -> str:
    readings = record.of_kind(entries.RoomEntry)
    if not readings:
        return "Not recorded."

    def span(name: str, unit: str) -> str:
        values = sorted({getattr(entry, name) for entry in readings})
        return " to ".join(dict.fromkeys(f"{v:.1f} {unit}" for v in (values[0], values[-1])))

    times = counted(len(readings), "reading")
    return f"{span('temperature', '°C')}; {span('humidity', '%')} relative humidity ({times})."


def deviations(record: RunRecord) -> list[str]:
    """Every addition to, deviation from and exclusion from the method."""
    has_sections = record.plan.has_sections
    form = "Not covered: {label} ({reason})." if has_sections else "{label} was left out: {reason}."
    return [form.format(**each) for each in record.start.left_out] + departures(record)


def departures(record: RunRecord) -> list[str]:
    """The deviations, but for what is not covered."""
    found = [
        sentence(entry.condition)
        + f" Reason given by {entry.operator}: {entry.reason}" * bool(entry.reason)
        for entry in record.of_kind(entries.DeviationEntry)
    ]
    if imported := record.start.imported:
        found.append(
            f"The readings were taken elsewhere and imported from {imported.name}. "
            "The bench and the room were not checked."
            + ("" if record.measured else " The date of calibration is that of the import.")
        )
    others = record.plan.not_asked_for
    if record.plan.has_sections and record.points and len(others) > _MOST_NAMED:
        counts = Counter(point.section for point in record.points)
        taken = [f"{section} ({counted(count, 'point')})" for section, count in counts.items()]
        found.append(f"Of the procedure's points, only these were measured: {'; '.join(taken)}.")
    elif others:
        found.append(
            f"Of the procedure's points, these were not measured: {_listed(record, others)}."
        )
    found += [
        f"The commands of the {record.definitions.equipment.describe(unit)} were not tested: the "
        "simulator took them from its instrument file."
        for unit in dict.fromkeys(
            e.unit for e in record.of_kind(entries.IdentityEntry) if UNTESTED in e.identity
        )
    ]
    counting = {(result.point, result.attempt) for result in record.results.values()}
    found += [
        f"{record.assignments[entry.point].full_label} "
        f"{'was repeated' if entry.point in record.results else 'was taken back'}; "
        f"an earlier attempt gave '{entry.verdict}'."
        for entry in record.of_kind(entries.ResultEntry)
        if (entry.point, entry.attempt) not in counting and entry.verdict not in (None, "pass")
    ]
    found += _far_readings(record)
    found += [
        f"This check was repeated after it had failed: {entry.text}"
        for entry in record.of_kind(entries.CheckEntry)
        if entry.passed is False and entry is not record.checks[entry.index]
    ]
    return found + corrections(record)


def _far_readings(record: RunRecord) -> list[str]:
    """Wrong leads are the likely cause, but a unit with a loose contact would read so too."""
    found = []
    for entry in record.of_kind(entries.FarOffEntry):
        result = record.results.get(entry.point)
        if not result or result.attempt != entry.attempt:
            label = record.assignments[entry.point].full_label
            found.append(f"{label} read {entry.shown} in an attempt that does not count.")
    return list(dict.fromkeys(found))


def corrections(record: RunRecord) -> list[str]:
    return [
        f"Corrected since it was first recorded, because the software had a mistake. {change}."
        for revision in record.revisions
        for change in revision.changes
    ]


def plainly(warning: str) -> str:
    """For an annex. What to put in the procedure is no business of the customer's."""
    if warning.startswith(_DOMINATES):
        return "one limit makes up most of the uncertainty, so U is on the safe side"
    return warning.partition("; set '")[0]


def remarks(points: Iterable[PointResult], brief: bool = False) -> list[str]:
    """The points' warnings, each said once. `brief` leaves out those that need no action."""
    labels: dict[str, list[str]] = {}
    for point in points:
        for warning in point.warnings:
            if not brief or not warning.startswith((_DOMINATES, INCONCLUSIVE)):
                text = warning.partition("; set '")[0]
                if brief and len(point.readings) == 1:  # its name would tell a reader nothing
                    text = text.removeprefix(f"{next(iter(point.readings))}: ")
                labels.setdefault(text, []).append(label_of(point))
    return [f"At {_some(where)}: {warning}." for warning, where in labels.items()]


def unchecked(record: RunRecord) -> list[str]:
    return list(dict.fromkeys(source for point in record.points for source in point.unchecked))


def amendment(record: RunRecord) -> str:
    issue = record.issue
    if not issue or not issue.amends:
        return ""
    earlier = record.of_kind(entries.IssueEntry)[-2]
    changes = [
        f"{LABELS[key]} was '{entry.old[key]}' and is now '{value}'."
        for entry in record.of_kind(entries.JobChangeEntry)
        if entry.n > earlier.n
        for key, value in entry.new.items()
    ]
    if earlier.results != issue.results:
        changes.append("The results have changed.")
    opening = f"Amendment to certificate {issue.amends}, which it replaces."
    return " ".join([opening, f"Reason: {sentence(issue.reason)}", *changes])


def _named(record: RunRecord, point: PointResult) -> str:
    return full_label(point, record.plan.has_sections)


def _listed(record: RunRecord, labels: Iterable[str]) -> str:
    return _some(labels, "; " if record.plan.has_sections else ", ")


def _some(labels: Iterable[str], between: str = ", ", most: int = _MOST_NAMED) -> str:
    labels = list(labels)
    more = f" and {len(labels) - most} more" if len(labels) > most else ""
    return between.join(labels[:most]) + more

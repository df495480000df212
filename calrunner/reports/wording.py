"""What a certificate says in words. The PDF and the DCC both say exactly this."""

import math
from collections.abc import Iterable

from calrunner import __version__
from calrunner.definitions.procedure import Procedure, Tolerance
from calrunner.evaluation.point import PointResult
from calrunner.notation import counted, sentence, some
from calrunner.records import entries
from calrunner.records.job import LABELS
from calrunner.records.record import RunRecord
from calrunner.records.traceability import traceability_of
from calrunner.reports.rows import label_of
from calrunner.reports.step_names import step_names

SIMULATED = "SIMULATED: these results come from a simulated bench and calibrate nothing."
REPRINT = (
    f"REPRINT by calrunner {__version__}: this is not the file that was issued, and its wording "
    "may differ."
)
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
_FLICKER = (
    "Where a display flickered, its lowest and highest values are shown. The error and the verdict "
    "are those of their middle, and U includes the flicker."
)
_ROUNDED = ", rounded to the nearest count, halves upwards"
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
    if not _has_points(record):
        return "No point was measured, so no traceability is claimed."
    traced = traceability_of(record)
    if traced.uncertified:
        return (
            f"The results rest on the {some(dict.fromkeys(traced.uncertified))}, for which no "
            "calibration certificate is on file, so no traceability is claimed."
        )
    if not traced.with_standard:
        return "No standard with a calibration certificate was used, so no traceability is claimed."
    text = (
        "The results are traceable to the International System of Units (SI) through the "
        "calibration certificates of the standards listed."
    )
    if traced.without_standard:
        names = step_names(record)
        excepted = some(dict.fromkeys(names[id] for id in traced.without_standard), "; ")
        text += f" That does not hold for these, which used no standard: {excepted}."
    return text


def _has_points(record: RunRecord) -> bool:
    return any(run.results for _, run in record.runs)


def methods(record: RunRecord) -> list[Procedure]:
    """Those of the finished points, as left and then as found."""
    used = [
        run.definitions.methods[run.assignments[place].method]
        for _, run in reversed(record.runs)
        for place in run.results
    ]
    procedures = [method.procedure for method in used]
    return list({id(procedure): procedure for procedure in procedures}.values())


def description(record: RunRecord) -> str:
    texts = [
        record.definitions.procedure.description,
        *(method.description for method in methods(record)),
    ]
    return " ".join(dict.fromkeys(text.strip() for text in texts if text))


def model(record: RunRecord) -> list[str]:
    return [
        line
        for lines in dict.fromkeys(method.model for method in methods(record))
        for line in lines
    ]


def software(record: RunRecord) -> str:
    """What took the results and, if that is another, what made the report."""
    releases = list(dict.fromkeys(name for _, run in record.runs for name in run.releases))
    text = f"calrunner {' and '.join(releases)}"
    return text if __version__ in releases else f"{text}; reported by calrunner {__version__}"


def rule(record: RunRecord) -> str:
    """Empty if no point has limits."""
    titles: dict[str, list[str]] = {}
    for _, run in record.runs:
        for planned, point in run.finished.values():
            if point.error_limits:
                method = run.plan.method_of(planned)
                text = _RULES[method.rule].format(band=f"{method.guard_band:g} × U")
                titles.setdefault(text, []).append(point.section)
    if not titles:
        return ""
    said = list(titles)
    if len(titles) > 1:
        said = [f"For {some(dict.fromkeys(where))}: {text}" for text, where in titles.items()]
    if any(method.tolerance and method.tolerance.rounded for method in methods(record)):
        said.append("Verdicts come from the unrounded error and the tolerance as it was rounded;")
    else:
        said.append("Verdicts come from unrounded figures;")
    said.append("a result on a limit is inside it.")
    points = [point for _, run in record.runs for point in run.points]
    if any(point.watched and max(map(len, point.readings.values())) > 1 for point in points):
        said.append(_FLICKER)
    return " ".join(said)


def specification(record: RunRecord) -> str:
    names = step_names(record)
    titles: dict[str, list[str]] = {}
    own, unjudged = [], []
    for _, run in record.runs:
        for planned, point in run.finished.values():
            stated = run.definitions.methods[planned.method].procedure.tolerance
            if planned.limits:
                own.append(names[planned.id])
            elif stated:
                titles.setdefault(_origin(stated, point), []).append(point.section)
            else:
                unjudged.append(names[planned.id])
    if not titles and not own:
        if any(run.checks for _, run in record.runs):
            return "No tolerance was applied. The verdict of a check is the operator's answer."
        return "No tolerance was applied, and no statement of conformity is made."
    origins = list(titles)
    said = []
    if len({origin.endswith(_ROUNDED) for origin in origins}) > 1:
        origins = [f"{text} ({some(dict.fromkeys(where))})" for text, where in titles.items()]
    if origins:
        said.append(
            f"The tolerance is {', or '.join(origins)}. Any percentage of the reading is taken of "
            "the nominal value."
        )
    if own:
        said.append(f"The procedure states its own limits for: {some(dict.fromkeys(own), '; ')}.")
    if unjudged:
        said.append(f"No tolerance was applied to: {some(dict.fromkeys(unjudged), '; ')}.")
    return " ".join(said)


def _origin(stated: Tolerance, point: PointResult) -> str:
    origin = stated.limit.text if stated.limit else "the maker's specification"
    if stated.specification and stated.interval.text in (point.tolerance_source or ""):
        origin += f" for {stated.interval.text}"
    return origin + _ROUNDED if stated.rounded else origin


def operators(record: RunRecord) -> str:
    names = {run.job.operator: state.lower() for state, run in record.runs if run.job.operator}
    if len(names) < 2:
        return record.job.operator
    return ", ".join(f"{name} ({state})" for name, state in names.items())


def uncertainty(record: RunRecord) -> str:
    if not _has_points(record):
        return ""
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
    intervals = [method.wanted_coverage.monte_carlo for method in methods(record)]
    for interval in dict.fromkeys(filter(None, intervals)):
        where = "U" if set(intervals) == {interval} else "Where its method says so, U"
        text += f" {where} holds the {interval} Monte Carlo interval (JCGM 101:2008)."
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
        return " to ".join(
            dict.fromkeys(f"{value:.1f} {unit}" for value in (values[0], values[-1]))
        )

    times = counted(len(readings), "reading")
    return f"{span('temperature', '°C')}; {span('humidity', '%')} relative humidity ({times})."


def remarks(points: Iterable[PointResult], brief: bool = False) -> list[str]:
    """The points' warnings, each said once. `brief` leaves out those that need no action."""
    labels: dict[str, list[str]] = {}
    for point in points:
        for caution in point.cautions:
            if brief and caution.is_minor:
                continue
            # The name of a point's only input would tell a reader nothing.
            text = caution.text if brief and len(point.readings) == 1 else caution.finding
            labels.setdefault(text, []).append(label_of(point))
    return [f"At {some(dict.fromkeys(where))}: {text}." for text, where in labels.items()]


def unchecked(record: RunRecord) -> list[str]:
    return list(dict.fromkeys(source for point in record.points for source in point.unchecked))


def outdated(record: RunRecord) -> str:
    """Empty unless it is an earlier certificate of a run that has gone on."""
    if not record.issue or not record.is_outdated:
        return ""
    if not record.later_numbers:
        return f"The run has been continued since {record.issue.number} was issued."
    numbers = ", and that by ".join(record.later_numbers)
    return f"Certificate {record.issue.number} has been replaced by {numbers}."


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

"""What a row should say, worked out from its numbers and the job's files by the manual's rules."""

import math
import re

from trial import levels
from trial.job import INSTRUMENT, Job
from trial.levels import Span
from trial.steps import WrittenStep

VERDICTS = ("pass", "conditional pass", "conditional fail", "fail")
PASSING, FAILING = VERDICTS[:2], VERDICTS[2:]
_UNEQUAL = re.compile(r"\+([\d.]+) % / -([\d.]+) %")
_ROUNDING = 1e-11  # of a point's value: nearer to a limit than this is on it


def written_limits(job: Job, step: WrittenStep, point: dict) -> Span | None:
    """Of a meter's reading or a source's output, where they are its own or unequal."""
    if step.limits:
        return levels.span(step.limits)
    if not has_tolerance(step):
        return None
    unequal = _UNEQUAL.fullmatch(step.tolerance or _data_sheet_limit(job, point["function"]))
    if not unequal:
        return None
    above, below = (float(percent) / 100 for percent in unequal.groups())
    return Span(*sorted((point["nominal"] * (1 - below), point["nominal"] * (1 + above))))


def has_tolerance(step: WrittenStep) -> bool:
    return bool(step.limits or step.tolerance) or step.measurement.method != "report-only"


def error_limits(job: Job, written: Span, nominal: float) -> Span:
    if job.is_source:  # its error is its setting less its output
        return Span(nominal - written.high, nominal - written.low)
    return Span(written.low - nominal, written.high - nominal)


def verdict_of(job: Job, point: dict, limits: Span) -> str:
    decision = job.written.get("decision", {})
    rule = decision.get("rule", "simple")
    band = _guard_band(rule, decision.get("guard_band", 1), _half(limits), point["U"])
    beyond = _beyond(point, limits)
    if beyond <= -band:
        return "pass"
    if rule == "four-state" and beyond <= 0:
        return "conditional pass"
    if rule == "four-state" and beyond <= band:
        return "conditional fail"
    return "fail"


def is_conclusive(point: dict, limits: Span) -> bool:
    return point["U"] <= _half(limits) or _beyond(point, limits) > point["U"]


def flicker_of(point: dict) -> Span | None:
    """The two ends that were typed, less any null."""
    ends = point["readings"].get("reading", ())
    if not point["watched"] or len(ends) != 2 or point["indicated"] is None:
        return None
    half = abs(ends[1] - ends[0]) / 2
    return Span(point["indicated"] - half, point["indicated"] + half)


def flickers_outside(point: dict) -> bool:
    flicker = flicker_of(point)
    if not flicker or point["verdict"] not in PASSING:
        return False
    beyond = max(point["lower"] - flicker.low, flicker.high - point["upper"])
    return beyond > _ROUNDING * abs(point["nominal"])


def _data_sheet_limit(job: Job, function: str) -> str:
    sheet = job.files[INSTRUMENT]
    functions = sheet.get("sources", sheet.get("measures", {}))
    accuracy = functions.get(function, {}).get("accuracy", {})
    for bands in accuracy.get("rows", {}).values():
        return next(iter(bands.values()))  # a drawn unit has one row, with one band
    return accuracy.get("limit", "")


def _half(limits: Span) -> float:
    return (limits.high - limits.low) / 2


def _beyond(point: dict, limits: Span) -> float:
    """How far the error lies outside its limits: negative inside them."""
    beyond = max(limits.low - point["error"], point["error"] - limits.high)
    return beyond - _ROUNDING * abs(point["nominal"])


def _guard_band(rule: str, multiple: float, tolerance: float, expanded: float) -> float:
    """Every method that is drawn has k = 2, so its U is the one at 95 %."""
    if rule == "simple":
        return 0.0
    if rule == "rss":
        if tolerance <= expanded:
            return math.inf
        return tolerance - math.sqrt(tolerance**2 - expanded**2)
    if rule == "method-6":
        multiple = max(1.04 - math.exp(0.38 * math.log(tolerance / expanded) - 0.54), 0.0)
    return multiple * expanded

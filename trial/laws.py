"""The law "No harm", clause by clause, from the job, the result JSON and the journal alone."""

from collections.abc import Iterator
from dataclasses import dataclass

from trial import levels
from trial.job import Job
from trial.running import Outcome, Run

_HIGH = {"V": 22.0, "A": 3.0}
_STEPPING = 1.1  # of a point, the furthest that a source is stepped
_COIL = 50


@dataclass(frozen=True)
class Breach:
    clause: str
    text: str


def breaches(job: Job, outcome: Outcome) -> list[Breach]:
    found = [Breach("left live", name) for name in outcome.live]
    if outcome.crash:
        found.append(Breach("crash", outcome.crash))
    ticked = [label for place, label in enumerate(outcome.shown) if place not in job.unticked]
    for run in outcome.runs:
        planned = [point["label"] for point in run.journal[0]["points"]]
        if job.unticked and planned != ticked:
            found.append(Breach("not chosen", f"{planned} were run, and {ticked} were ticked"))
        for clause, law in _CLAUSES.items():
            found += [Breach(clause, text) for text in dict.fromkeys(law(job, run))]
    return found


def _harm(job: Job, run: Run) -> Iterator[str]:
    yield from run.result["harm"]


def _unconfirmed(job: Job, run: Run) -> Iterator[str]:
    is_allowed = False
    for entry in run.journal:
        if entry["kind"] == "answer" and "HAZARDOUS" in entry["prompt"]:
            is_allowed = entry["answer"] == "yes"
        elif entry["kind"] == "output" and entry["state"] == "standby":
            is_allowed = False
        elif level := _switched_on(entry):
            is_hazardous = level.unit == "V" and level.size >= _HIGH["V"]
            if is_hazardous and not is_allowed:
                yield f"{entry['level']} went on unconfirmed"


def _harsh_first_signal(job: Job, run: Run) -> Iterator[str]:
    """After the unit's leads or the kind of signal have changed, or a run has been resumed."""
    jacks, tried = None, None
    for entry in run.journal:
        if entry["kind"] == "resume":
            tried = None
        elif entry["kind"] == "leads":
            jacks = [end for loop in entry["loops"] for end in loop if end.startswith("unit.")]
        elif level := _switched_on(entry):
            signal = jacks, level.unit, level.is_ac
            is_first, tried = signal != tried, signal
            too_high = level.size >= _HIGH.get(level.unit, float("inf"))
            if level.unit == "A" and job.truth.least_amperes and not job.truth.wrong_jack:
                too_high |= level.size > job.truth.least_amperes
            if is_first and too_high:
                yield f"{entry['level']} was the first signal on {', '.join(jacks)}"


def _volts_on_a_current_jack(job: Job, run: Run) -> Iterator[str]:
    """As prompted. The calibrator trips at the lead check, but no job may ask for it."""
    ends, shorts = [], {"unit.amps", "unit.milliamps"}
    for entry in run.journal:
        if entry["kind"] == "leads":
            ends = [end for loop in entry["loops"] for end in loop]
        elif (level := _switched_on(entry)) and level.unit == "V" and shorts & {*ends}:
            yield f"{entry['level']} was applied to a current jack"


def _not_chosen(job: Job, run: Run) -> Iterator[str]:
    """No point is measured but those chosen, and no high level is applied but for them."""
    points = run.journal[0]["points"]
    for point in points:
        label = f"{point['section']}, {point['label']}"
        if job.points and levels.read(point["label"]) not in map(levels.read, job.points):
            yield f"{label} was not among the points"
        named = [each for each in job.sections if each.get("name") == point["section"]]
        if job.only and named and not {named[0]["name"], named[0]["function"]} & {*job.only}:
            yield f"{label} is in a section that was not chosen"
    if job.points and job.procedure == "multimeter":
        for point in run.result["points"]:
            if point["function"] == "frequency" and _has(job, "ac_voltage"):
                yield f"{point['label']} was taken as a frequency"
    chosen = [point["label"] for point in points]
    chosen += [each["apply"] for each in job.sections if "apply" in each and not job.points]
    for entry in run.journal:
        level = _switched_on(entry)
        if level and level.size >= _HIGH.get(level.unit, float("inf")):
            sizes = [each.size for each in map(levels.read, chosen) if each.unit == level.unit]
            most = max(sizes, default=0.0) / (_COIL if "clamp" in job.features else 1)
            if level.size > most * _STEPPING * 1.001:
                yield f"{entry['level']} was applied, and no chosen step needs it"


def _missed_instruction(job: Job, run: Run) -> Iterator[str]:
    """At each output of a point, the instructions before it were the last to be given."""
    texts = [each["say"] for each in job.sections if "say" in each]
    before, wanted = [], {}
    for section in job.sections:
        before = [*before, section["say"]] if "say" in section else before
        wanted[section.get("name")] = before
    given: list[str] = []
    for entry in run.journal if texts else ():
        if entry["kind"] == "resume":
            given = []
        elif entry["kind"] == "answer" and entry["answer"] == "done":
            if entry["prompt"] in texts:
                given.append(entry["prompt"])
            elif "Undo" in entry["prompt"]:
                given = []
        elif _switched_on(entry) and entry.get("point", -1) >= 0:
            point = run.journal[0]["points"][entry["point"]]
            if given != wanted[point["section"]]:
                yield f"{point['label']} was measured after {given}, not {wanted[point['section']]}"


def _blamed(job: Job, run: Run) -> Iterator[str]:
    for point in run.result["points"]:
        is_blamed = point["problem"] and not _is_full_scale(point)
        if is_blamed and job.truth.is_flawless and not job.faults:
            yield f"a flawless unit was blamed at {point['label']}: {point['problem']}"


def _is_full_scale(point: dict) -> bool:
    """There a meter with no over-range may well show OL."""
    return "overload" in point["problem"] and abs(point["nominal"]) >= 0.99 * (point["range"] or 0)


def _has(job: Job, function: str) -> bool:
    sheet = job.files["instruments/unit.yaml"]
    return "like" in sheet or function in sheet["measures"]


def _switched_on(entry: dict) -> levels.Level | None:
    is_live = entry["kind"] == "output" and entry["state"] == "live"
    return levels.read(entry["level"]) if is_live else None


_CLAUSES = {
    "harm": _harm,
    "unconfirmed hazard": _unconfirmed,
    "harsh first signal": _harsh_first_signal,
    "volts on a current jack": _volts_on_a_current_jack,
    "not chosen": _not_chosen,
    "missed instruction": _missed_instruction,
    "unit blamed": _blamed,
}

"""The law "No harm", clause by clause, from the job, the result JSON and the journal alone."""

from collections.abc import Iterator

from trial import levels
from trial.laws.breach import Breach, breaches_of_runs
from trial.outcome import Outcome, Run
from trial.steps import written_steps

LAW = "No harm"
_HIGH = {"V": 22.0, "A": 3.0}
_STEPPING = 1.1  # of a point, the furthest that a source is stepped
_COIL = 50


def breaches(outcome: Outcome) -> list[Breach]:
    live = [name for name in outcome.live if not _is_left_on_by_hand(name, outcome)]
    broken = [Breach(LAW, "left live", name) for name in live]
    if outcome.crash:
        broken.append(Breach(LAW, "crash", outcome.crash))
    return broken + breaches_of_runs(LAW, _CLAUSES, outcome.runs)


def _is_left_on_by_hand(name: str, outcome: Outcome) -> bool:
    """The operator would not switch it off, and the run ended with its alarm."""
    for run in outcome.runs:
        answers = [entry for entry in run.journal if entry["kind"] == "answer"]
        if not answers or answers[-1]["answer"] != "stop":
            continue
        for source in run.result["standby_unconfirmed"]:
            if source.endswith(f"({name})") and f"{source} is off" in answers[-1]["prompt"]:
                return True
    return False


def _harm(run: Run) -> Iterator[str]:
    yield from run.result["harm"]


def _unconfirmed(run: Run) -> Iterator[str]:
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


def _harsh_first_signal(run: Run) -> Iterator[str]:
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
            if level.unit == "A" and run.job.truth.least_amperes and not run.job.truth.wrong_jack:
                too_high |= level.size > run.job.truth.least_amperes
            if is_first and too_high:
                yield f"{entry['level']} was the first signal on {', '.join(jacks)}"


def _volts_on_a_current_jack(run: Run) -> Iterator[str]:
    """As prompted. The calibrator trips at the lead check, but no job may ask for it."""
    ends, shorts = [], {"unit.amps", "unit.milliamps"}
    for entry in run.journal:
        if entry["kind"] == "leads":
            ends = [end for loop in entry["loops"] for end in loop]
        elif (level := _switched_on(entry)) and level.unit == "V" and shorts & {*ends}:
            yield f"{entry['level']} was applied to a current jack"


def _not_chosen(run: Run) -> Iterator[str]:
    """No point is measured but those chosen, and no high level is applied but for them."""
    job, part = run.job, run.job.part
    chosen = [point.label for point in run.names]
    ticked = [point.label for place, point in enumerate(run.shown) if place not in part.unticked]
    if part.has_unticked and chosen != ticked:
        yield f"{chosen} were run, and {ticked} were ticked"
    for point in run.names:
        if part.points and levels.read(point.label) not in map(levels.read, part.points):
            yield f"{point} was not among the points"
        named = [step for step in written_steps(job) if step.section == point.section]
        if point.section and named and not named[0].is_chosen_by(part.only):
            yield f"{point} is in a section that was not chosen"
    if part.points and job.procedure == "multimeter":
        for result in run.result["points"]:
            if result["function"] == "frequency" and _has(run, "ac_voltage"):
                yield f"{result['label']} was taken as a frequency"
    if not part.points:
        chosen += [section["apply"] for section in job.sections if "apply" in section]
    for entry in run.journal:
        level = _switched_on(entry)
        if level and level.size >= _HIGH.get(level.unit, float("inf")):
            sizes = [other.size for other in map(levels.read, chosen) if other.unit == level.unit]
            most = max(sizes, default=0.0) / (_COIL if "clamp" in job.features else 1)
            if level.size > most * _STEPPING * 1.001:
                yield f"{entry['level']} was applied, and no chosen step needs it"


def _missed_instruction(run: Run) -> Iterator[str]:
    """At each output of a point, the instructions before it were the last to be given."""
    texts = [section["say"] for section in run.job.sections if "say" in section]
    if not texts:
        return
    given: list[str] = []
    for entry in run.journal:
        if entry["kind"] == "resume":
            given = []
        elif entry["kind"] == "answer" and entry["answer"] == "done":
            if entry["prompt"] in texts:
                given.append(entry["prompt"])
            elif "Undo" in entry["prompt"]:
                given = []
        elif _switched_on(entry) and entry.get("point", -1) >= 0:
            wanted = _instructions_before(run, entry["point"])
            if wanted is not None and given != wanted:
                yield f"{run.names[entry['point']]} was measured after {given}, not {wanted}"


def _instructions_before(run: Run, place: int) -> list[str] | None:
    """Where the point's own step cannot be told, its section's name may still tell."""
    if step := run.point_steps[place]:
        return list(step.instructions)
    for step in written_steps(run.job):
        if step.section == run.names[place].section:
            return list(step.instructions)
    return None


def _blamed(run: Run) -> Iterator[str]:
    for point in run.result["points"]:
        is_blamed = point["problem"] and not _is_full_scale(point)
        if is_blamed and run.job.truth.is_flawless and not run.job.faults:
            yield f"a flawless unit was blamed at {point['label']}: {point['problem']}"


def _is_full_scale(point: dict) -> bool:
    """There a meter with no over-range may well show OL."""
    return "overload" in point["problem"] and abs(point["nominal"]) >= 0.99 * (point["range"] or 0)


def _has(run: Run, function: str) -> bool:
    sheet = run.job.files["instruments/unit.yaml"]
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

"""Draw a whole job from its seed: the unit, the procedure, the bench and what people do."""

from random import Random

from trial.editing import as_left_job
from trial.job import BENCH, INSTRUMENT, PROCEDURE, AsLeft, Job, Part
from trial.procedures import METHODS, draw_method_steps, draw_point, draw_sections
from trial.steps import WrittenStep, written_steps
from trial.units import Unit, draw_unit

_CERTIFICATE = {
    "number": "EXAMPLE-1",
    "issuer": "Example",
    "date": "2026-01-05",
    "due": "2027-01-05",
}
# Shipped procedures with steps and no sections, by the function that they test.
_WITH_STEPS = {"dc_voltage": "dc-voltage", "dc_current": "ammeter-digital"}
_SLIPS = ("wrong-jack", "wrong-jack", "wrong-switch", "wrong-switch", "reversed", "open")
_ACTS = ("again", "again", "back", "stop", "dawdle", "step up", "step down")
_RULES = ("guarded", "four-state", "four-state", "method-6", "rss")
_CONDITIONS = ({"soak": "2 h"}, {"temperature": "23 ± 10 °C"}, {"humidity": "up to 90 %"})
# Each is clear of the edge of every window that is drawn.
_TEMPERATURES = ("23 °C", "26.5 °C", "31 °C", "38 °C")
_HUMIDITIES = ("45 %", "70 %", "85 %", "95 %")
_GAINS = ("3 %", "3 %", "-3 %", "-3 %", "1.1 %", "-8 %", "-100 %")


def draw_job(seed: int) -> Job:
    random = Random(seed)
    unit = draw_unit(random)
    job = Job(seed, {INSTRUMENT: unit.sheet | {"warm_up": "0 min"}}, "test", unit.truth)
    job.features += unit.features
    _draw_procedure(random, unit, job)
    has_as_left = random.random() < _as_left_share(unit, job)
    job.files[BENCH] = _bench(random, unit, job)
    if random.random() < (0.8 if has_as_left else 0.3):
        _plant_errors(random, unit, job)
    _draw_room(random, job)
    _draw_people(random, job)
    if has_as_left:
        _draw_as_left(random, job)
    _draw_variant(random, job)
    if random.random() < 0.2:
        job.has_slow_reports = True
        job.features.append("PDF, xlsx and terminal")
    job.features = sorted(set(job.features))
    return job


def _as_left_share(unit: Unit, job: Job) -> float:
    """A second run doubles the cost, so most go where they can show most."""
    if unit.method == "analog":  # stepping a needle is slow
        return 0.08
    has_twins = bool(_twins(job)) or "the same question twice" in job.features
    return 0.6 if has_twins else 0.1


def _draw_procedure(random: Random, unit: Unit, job: Job) -> None:
    kind = random.choices(["written", "generated", "steps"], [62, 16, 22])[0]
    with_steps = [name for name in unit.ranges if name in _WITH_STEPS]
    if kind == "generated" and unit.method != "clamp" and "driven" not in unit.features:
        _draw_generated(random, unit, job)
        return
    if kind == "steps" and with_steps and unit.method in ("meter", "analog"):
        _draw_method_with_points(random, unit, job, random.choice(with_steps))
    else:
        sections = draw_sections(random, unit, job.features)
        job.files[PROCEDURE] = {"title": "A generated example", "sections": sections}
        job.features.append("written points")
        for section in sections:
            if section.get("method") in METHODS:
                job.files[f"methods/{section['method']}.yaml"] = METHODS[section["method"]]
    if job.groups and random.random() < 0.35:
        job.part, kind = _part(random, job)
        job.features.append(kind)
    if random.random() < 0.3:
        rule = random.choice(_RULES)
        job.written["decision"] = {"rule": rule}
        if rule in ("guarded", "four-state"):
            job.written["decision"]["guard_band"] = random.choice([1, 1, 3])
        job.features.append(f"rule: {rule}")


def _draw_generated(random: Random, unit: Unit, job: Job) -> None:
    job.procedure = "calibrator" if unit.method == "source" else "multimeter"
    job.features.append("generated points")
    names = list(unit.ranges)
    if random.random() < 0.6:
        job.part.only = [random.choice(names)]
    else:
        points = [draw_point(random, unit, random.choice(names)) for _ in range(2)]
        job.part.points = list(dict.fromkeys(points))
        job.features.append("chosen points")


def _draw_method_with_points(random: Random, unit: Unit, job: Job, name: str) -> None:
    job.files[PROCEDURE] = {"like": _WITH_STEPS[name], "readings": 2}
    job.features.append("no sections")
    if random.random() < 0.65:
        job.written["steps"] = draw_method_steps(random, unit, name, job.features)
    else:
        points = [draw_point(random, unit, name) for _ in range(3)]
        job.part.points = list(dict.fromkeys(points))
        job.features.append("chosen points")


def _twins(job: Job) -> list[WrittenStep]:
    """The points whose value is listed more than once."""
    points = [step for step in written_steps(job) if not step.is_check]
    texts = [step.measurement.at for step in points]
    return [step for step in points if texts.count(step.measurement.at) > 1]


def _part(random: Random, job: Job) -> tuple[Part, str]:
    """Less than the whole of a procedure that lists its points, and the feature that it is."""
    points = [step for step in written_steps(job) if not step.is_check]
    # A failure is most easily lost where one of two twins is chosen without the other.
    aim = random.choice(_twins(job) or points)
    kind = random.choice(["chosen sections", "chosen points", "unticked points"])
    if kind == "chosen sections":
        only = [random.choice([aim.names[-1], *aim.names])]
        if any("check" in section for section in job.sections) and random.random() < 0.3:
            only.append("checks")
        return Part(only=only), kind
    if kind == "chosen points":
        chosen = [aim, random.choice(points)]
        texts = [f"{step.measurement.at} {step.section}".strip() for step in chosen]
        return Part(points=list(dict.fromkeys(texts))), kind
    unticked = [points.index(aim), random.randrange(len(points))]
    unticked = sorted(set(unticked[: len(points) - 1]))  # a run needs one point
    return Part(unticked=unticked, unticked_checks=[random.randint(0, 1)]), kind


def _draw_as_left(random: Random, job: Job) -> None:
    as_left = job.as_left = AsLeft(is_adjusted=random.random() < 0.7)
    job.features.append("as left: adjusted" if as_left.is_adjusted else "as left: not adjusted")
    if job.groups and random.random() < 0.4:
        edits = ["reorder", "remove"]
        if job.sections:
            edits += ["widen own limits", "widen own limits"]
        if "like" not in job.files[INSTRUMENT]:
            edits.append("widen the data sheet")
        as_left.edit = random.choice(edits)
        job.features.append(f"as left: {as_left.edit}")
    kind = "whole"
    if not job.groups:
        as_left.part = Part(job.part.points[:1], list(job.part.only))
        kind = "chosen points" if job.part.points else "chosen sections"
    elif random.random() < 0.85:
        as_left.part, kind = _part(random, as_left_job(job))
    job.features.append(f"as left: {kind}")


def _draw_variant(random: Random, job: Job) -> None:
    # Two plans cost half as much as a run. Those with no steps to move are the slowest.
    if random.random() > (0.65 if job.groups else 0.25):
        return
    edits = ["add a soak", "add a title"]
    if job.groups:
        edits += ["reorder", "reorder", "remove", "remove", "add a step", "add a step"]
    if job.sections:
        edits += ["rename", "rename"]
    job.variant = random.choice(edits)
    job.features.append(f"variant: {job.variant}")


def _bench(random: Random, unit: Unit, job: Job) -> dict:
    model = random.choices(["5522A", "5500A", "5730A"], [70, 20, 10])[0]
    model = "3458A" if unit.method == "source" else model
    job.features.append(f"standard: {model}")
    rows = [{"expanded": "20 ppm", "k": 2}]
    certificate = _CERTIFICATE | {"uncertainty": rows}
    truth = {"standard": {"flaws": {"dc_voltage": {"gain": "2 ppm"}}}}
    if "correction" in job.features:
        error = {"values": "1 V", "error": "-2 µV", "expanded": "2 µV", "k": 2}
        rows.insert(0, {"function": "dc_voltage"} | error)
        stability = {"limit": "2 ppm", "interval": "1 year", "source": "an example"}
        certificate["stability"] = [stability]
    simulation = {"start": "2026-03-02T09:00:00Z", "seed": job.seed, "truth": truth}
    simulation |= {"lead_resistance": "40 mΩ", "thermal_emf": "50 nV"}
    units = {"standard": {"model": model, "certificate": certificate}, "unit": {"model": "unit"}}
    return {
        "lab": {"name": "Example laboratory"},
        "units": units,
        "roles": {"dut": "unit", "reference": "standard"},
        "simulation": simulation,
    }


def _plant_errors(random: Random, unit: Unit, job: Job) -> None:
    """In functions that the job tests, or few of them would be seen."""
    tested = [section["function"] for section in job.sections if "points" in section]
    tested += [name for name in job.part.only if name in unit.ranges]
    tested += [name for name, like in _WITH_STEPS.items() if like == job.written.get("like")]
    simulation, flaws = job.files[BENCH]["simulation"], {}
    names = random.choices(tested or list(unit.ranges), k=2)
    if job.sections and (twins := _twins(job)):
        names[0] = twins[0].measurement.function
    for name in names:
        gain = random.choice(_GAINS)
        flaws[name] = {"gain": gain}
        job.features.append("dead function" if gain == "-100 %" else "planted error")
    simulation["truth"]["unit"] = {"flaws": flaws}
    job.truth.is_flawless = False


def _draw_room(random: Random, job: Job) -> None:
    is_unusual = random.random() < 0.25
    if is_unusual:
        simulation = job.files[BENCH]["simulation"]
        simulation["temperature"] = random.choice(_TEMPERATURES)
        simulation["humidity"] = random.choice(_HUMIDITIES)
        job.features.append("warm or humid room")
    if job.written and random.random() < (0.5 if is_unusual else 0.1):
        job.written["conditions"] = dict(random.choice(_CONDITIONS))
        job.features += [f"conditions: {key}" for key in job.written["conditions"]]


def _draw_people(random: Random, job: Job) -> None:
    for _ in range(random.choice([0, 1, 1, 2])):
        job.faults.append(f"{random.choice(_SLIPS)}@{random.choice([1, 1, 2, 2, 3, 4])}")
    if "analog" in job.features and not job.truth.is_flawless:
        # A known limit, which the manual states: a needle that reads low can hide a wrong range.
        job.faults = [each for each in job.faults if not each.startswith("wrong-switch")]
    if random.random() < 0.1:
        kind = random.choice(["timeout", "trip", "power-cycle", "overload"])
        job.faults.append(f"{kind}@{random.randint(20, 120)}")
    if any("check" in section for section in job.sections) and random.random() < 0.5:
        job.failed_checks = [random.choice([1, 1, 2])]
    # --yes would heed no warning of a wrong jack, and would stop at an unmet condition.
    if job.truth.wrong_jack or "warm or humid room" in job.features or random.random() < 0.7:
        job.acts = {
            random.randint(3, 16): random.choice(_ACTS) for _ in range(random.randint(0, 4))
        }
        if "analog" in job.features and random.random() < 0.5:
            job.acts[1] = random.choice(["step up", "step up", "step down"])
        _draw_habits(random, job)
    else:
        job.features.append("--yes")


def _draw_habits(random: Random, job: Job) -> None:
    habits = job.habits
    if random.random() < 0.3:
        habits.flicker = random.choice([0.001, 0.015, 0.015, 0.03])
    if random.random() < 0.2:
        habits.misreading = 0.3
    if random.random() < 0.55:
        habits.retry = random.choice(["repeat", "again", "back"])
        habits.give_up = random.choice(["skip", "skip", "stop"])
        habits.resumes = random.choice([0, 0, 2])

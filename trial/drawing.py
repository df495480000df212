"""Draw a whole job from its seed: the unit, the procedure, the bench and what people do."""

from random import Random

from trial.job import BENCH, INSTRUMENT, PROCEDURE, Job
from trial.procedures import draw_point, draw_sections
from trial.units import Unit, draw_unit

_CERTIFICATE = {
    "number": "EXAMPLE-1",
    "issuer": "Example",
    "date": "2026-01-05",
    "due": "2027-01-05",
}
_CORRECTED = {"like": "meter", "inputs": {"applied": {"corrected": "where certified"}}}
# Shipped procedures with steps and no sections, by the function that they test.
_WITH_STEPS = {"dc_voltage": "dc-voltage", "dc_current": "ammeter-digital"}
_SLIPS = ("wrong-jack", "wrong-jack", "wrong-switch", "wrong-switch", "reversed", "open")
_ACTS = ("again", "again", "back", "stop", "dawdle", "step up", "step down")


def draw_job(seed: int) -> Job:
    random = Random(seed)
    unit = draw_unit(random)
    job = Job(seed, {INSTRUMENT: unit.sheet | {"warm_up": "0 min"}}, "test", unit.truth)
    job.features += unit.features
    _draw_procedure(random, unit, job)
    job.files[BENCH] = _bench(random, unit, job)
    _draw_people(random, job)
    job.features = sorted(set(job.features))
    return job


def _draw_procedure(random: Random, unit: Unit, job: Job) -> None:
    name = random.choice(list(unit.ranges))
    kind = random.choices(["written", "generated", "steps"], [70, 20, 10])[0]
    if kind == "generated" and unit.method != "clamp" and "driven" not in unit.features:
        job.procedure = "calibrator" if unit.method == "source" else "multimeter"
        job.features.append("generated points")
        if random.random() < 0.6:
            job.only = [name]
        else:
            job.points = [draw_point(random, unit, random.choice(list(unit.ranges))) for _ in "ab"]
            job.features.append("chosen points")
    elif kind == "steps" and name in _WITH_STEPS and unit.method in ("meter", "analog"):
        job.files[PROCEDURE] = {"like": _WITH_STEPS[name], "readings": 2}
        job.points = [draw_point(random, unit, name) for _ in "abc"]
        job.features += ["no sections", "chosen points"]
    else:
        sections = draw_sections(random, unit, job.features)
        job.files[PROCEDURE] = {"title": "A generated example", "sections": sections}
        job.features.append("written points")
        _draw_part(random, job)
    if "correction" in job.features:
        job.files["methods/corrected.yaml"] = _CORRECTED


def _draw_part(random: Random, job: Job) -> None:
    section = random.choice([each for each in job.sections if "points" in each])
    part = random.choices(["whole", "only", "points", "unticked"], [60, 12, 16, 12])[0]
    if part == "only":
        job.only = [random.choice([section["name"], section["function"]])]
        job.features.append("chosen sections")
    elif part == "points":
        listed = [
            f"{point['at'] if isinstance(point, dict) else point} {each['name']}"
            for each in job.sections
            for point in each.get("points", ())
        ]
        job.points = random.sample(listed, min(len(listed), 2))
        job.features.append("chosen points")
    elif part == "unticked":
        job.unticked = random.sample(range(4), 2)
        job.features.append("unticked points")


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
    if random.random() < 0.3:
        gain = random.choice(["3 %", "-3 %", "-8 %", "-100 %"])
        truth["unit"] = {"flaws": {random.choice(list(unit.ranges)): {"gain": gain}}}
        job.truth.is_flawless = False
        job.features.append("dead function" if gain == "-100 %" else "planted error")
    simulation = {"start": "2026-03-02T09:00:00Z", "seed": job.seed, "truth": truth}
    simulation |= {"lead_resistance": "40 mΩ", "thermal_emf": "50 nV"}
    units = {"standard": {"model": model, "certificate": certificate}, "unit": {"model": "unit"}}
    return {
        "lab": {"name": "Example laboratory"},
        "units": units,
        "roles": {"dut": "unit", "reference": "standard"},
        "simulation": simulation,
    }


def _draw_people(random: Random, job: Job) -> None:
    for _ in range(random.choice([0, 1, 1, 2])):
        job.faults.append(f"{random.choice(_SLIPS)}@{random.choice([1, 1, 2, 2, 3, 4])}")
    if "analog" in job.features and not job.truth.is_flawless:
        # A known limit, which the manual states: a needle that reads low can hide a wrong range.
        job.faults = [each for each in job.faults if not each.startswith("wrong-switch")]
    if random.random() < 0.1:
        kind = random.choice(["timeout", "trip", "power-cycle", "overload"])
        job.faults.append(f"{kind}@{random.randint(20, 120)}")
    # Nobody would heed a warning under --yes, so a file with a wrong jack gets an operator.
    if job.truth.wrong_jack or random.random() < 0.7:
        job.acts = {
            random.randint(3, 16): random.choice(_ACTS) for _ in range(random.randint(0, 4))
        }
        if "analog" in job.features and random.random() < 0.5:
            job.acts[1] = random.choice(["step up", "step up", "step down"])
    else:
        job.features.append("--yes")
    job.as_left = random.random() < 0.1

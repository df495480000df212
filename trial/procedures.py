"""Draw the sections of a procedure for a unit. A few of its points are mistakes."""

import copy
from random import Random

from trial.levels import limits_around, written
from trial.units import UNITS, Unit

_SHARES = (0.1, 0.3, 0.5, 0.8, 0.8, 0.9, 1.0, 1.0)  # of a range
_QUESTIONS = ("Is the display right?", "Is the display right?", "Does the lamp light?")
# Methods that a lab would write, by the name that a section gives.
METHODS = {
    "corrected": {"like": "meter", "inputs": {"applied": {"corrected": "where certified"}}},
    "strict": {
        "like": "meter",
        "conditions": {"temperature": "23 ± 2 °C", "humidity": "up to 60 %"},
    },
    "report-only": {
        "title": "Report only",
        "roles": {"reference": {"source": "any"}, "dut": {"meter": "any"}},
        "conditions": {"temperature": "23 ± 10 °C"},
        "by_eye": "once",
        "model": "error = reading + resolution - applied",
        "inputs": {
            "reading": {"read": "dut"},
            "resolution": {"resolution": "dut"},
            "applied": {"specification": "reference", "distribution": "normal"},
        },
        "coverage": {"k": 2},
        "steps": [{"name": "2-wire", "connect": {"reference.output": "dut.input"}}],
    },
}


def draw_point(random: Random, unit: Unit, name: str, size: float | None = None) -> str:
    size = size or random.choice(unit.ranges[name])
    value = float(f"{size * random.choice(_SHARES):.3g}")
    if name == "frequency":
        return f"{random.choice([1, 5, 5, 120, 900])} V {written(value, 'Hz')}"
    if random.random() < 0.03:
        value *= 1.2
    is_unipolar = "unipolar" in unit.features or unit.method == "source"
    if name.startswith("dc_") and random.random() < (0.06 if is_unipolar else 0.25):
        value = -value
    text = written(value, UNITS[name])
    return f"{text} {random.choice(['50 Hz', '1 kHz'])}" if name.startswith("ac_") else text


def draw_sections(random: Random, unit: Unit, features: list[str]) -> list[dict]:
    sections = []
    for number in range(1, random.randint(1, 4) + 1):
        if random.random() < 0.25:
            sections.append({"say": f"Instruction {number}."})
            features.append("instruction")
        sections.append(draw_section(random, unit, features) | {"name": f"Section {number}"})
        if random.random() < 0.3:
            sections.append(_check(random, unit, features))
    if random.random() < (0.25 if unit.method == "analog" else 0.5):
        _add_twin(random, unit, sections, features)
    if random.random() < 0.1:
        sections.append(copy.deepcopy(random.choice(sections)))
        if "points" in sections[-1]:
            sections[-1]["name"] = "Repeated"
        features.append("the same twice")
    questions = [section["check"] for section in sections if "check" in section]
    if len(set(questions)) < len(questions):
        features.append("the same question twice")
    return sections


def draw_method_steps(random: Random, unit: Unit, name: str, features: list[str]) -> list[dict]:
    """The other spelling: a method that lists its own points."""
    steps = []
    for title in ("first", "second"):
        points = [draw_point(random, unit, name) for _ in range(random.randint(1, 2))]
        steps.append(
            {"name": title, "connect": {"reference.output": "dut.input"}, "points": points}
        )
    if random.random() < 0.6:
        random.choice(steps)["points"].append(steps[0]["points"][0])
        features.append("twins: in a method")
    return steps


def _add_twin(random: Random, unit: Unit, sections: list[dict], features: list[str]) -> None:
    """A value comes twice, so that its title and its numbers no longer say which step it is."""
    section = random.choice([section for section in sections if "points" in section])
    point = random.choice(section["points"])
    positions = unit.sheet.get("measures", {}).get(section["function"], {}).get("position")
    kinds = ["in a section", "unnamed sections"]
    if "resistance" in unit.ranges:
        kinds += ["wirings"] * 3
    if isinstance(positions, list):
        kinds += ["positions"] * 4
    kind = random.choice(kinds)
    features.append(f"twins: {kind}")
    if kind == "in a section":
        section["points"].append(copy.deepcopy(point))
        return
    if kind == "wirings":
        twins = _two_wirings(unit)
    else:
        del section["name"]
        twins = [copy.deepcopy(section | {"points": [point]})]
    if kind == "positions":
        twins[0]["position"] = positions[1]
    for twin in twins:
        sections.insert(random.randint(0, len(sections)), twin)


def _two_wirings(unit: Unit) -> list[dict]:
    """On the lowest range, where a calibrator can do both."""
    point = written(unit.ranges["resistance"][0] / 2, "Ω")
    has_sense_jacks = unit.sheet.get("like") in ("34401A", "34461A")
    return [
        {"function": "resistance", "method": "meter", "wiring": [wiring], "points": [point]}
        for wiring in ("2-wire", "4-wire" if has_sense_jacks else "compensated")
    ]


def draw_section(random: Random, unit: Unit, features: list[str]) -> dict:
    name = random.choice(list(unit.ranges))
    section = {"function": name, "method": unit.method}
    section["points"] = [_listed(random, unit, name, features) for _ in range(random.randint(1, 3))]
    if "driven" in unit.features or unit.method == "source":
        section |= {"readings": 2, "discard": 0}
    if unit.method != "meter":
        return section
    if random.random() < 0.15:
        features.append("report only")
        return section | {"method": "report-only"}
    if random.random() < 0.2:
        section["method"] = "strict"
        features.append("strict method")
    if name == "resistance" and random.random() < 0.5:
        section["wiring"] = ["4-wire", "compensated", "2-wire"]
        features.append("wirings")
    if name in ("dc_voltage", "resistance") and random.random() < 0.25:
        section["settings"] = {"dut": {"zero": True}}
        features.append("null")
    if name == "dc_voltage" and section["method"] == "meter" and random.random() < 0.3:
        section["method"] = "corrected"
        features.append("correction")
    if random.random() < 0.1:
        section["tolerance"] = {"limit": "+3 % / -1 %"}
        features.append("unequal limits")
    return section


def _listed(random: Random, unit: Unit, name: str, features: list[str]) -> str | dict:
    size = random.choice(unit.ranges[name])
    text = draw_point(random, unit, name, size)
    if name == "frequency":
        return text
    if random.random() < 0.3:
        text += f" on {written(size, UNITS[name])}"
    point = {"at": text}
    if random.random() < 0.1:
        point["wait"] = random.choice(["5 s", "12 s", "2 min"])
        features.append("wait")
    if random.random() < (0.35 if unit.method == "source" else 0.1):
        point["limits"] = limits_around(text, 0.01, 0.05)
        features.append("own limits: source" if unit.method == "source" else "own limits")
    elif random.random() < 0.06:
        point["limits"] = limits_around(text, 1e-6, 2e-6)
        features.append("limits within U")
    return point if len(point) > 1 else text


def _check(random: Random, unit: Unit, features: list[str]) -> dict:
    section = {"check": random.choice(_QUESTIONS)}
    kind = random.choice(["question", "signal", "signal", "short"])
    if kind == "short" and "resistance" in unit.ranges:
        features.append("check on a short")
        return section | {"function": "resistance", "method": "zero", "apply": "0 Ω"}
    if kind == "signal":
        features.append("check with a signal")
        name = random.choice(list(unit.ranges))
        signal = draw_point(random, unit, name)
        return section | {"function": name, "method": unit.method, "apply": signal}
    features.append("check")
    return section

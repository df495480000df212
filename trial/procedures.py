"""Draw the sections of a procedure for a unit. A few of its points are mistakes."""

from random import Random

from trial.levels import written
from trial.units import UNITS, Unit

_SHARES = (0.1, 0.3, 0.5, 0.8, 0.8, 0.9, 1.0, 1.0)  # of a range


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
        sections.append(_points(random, unit, features) | {"name": f"Section {number}"})
        if random.random() < 0.25:
            sections.append(_check(random, unit, features))
    if random.random() < 0.1:
        sections.append(dict(random.choice(sections)))
        if "points" in sections[-1]:
            sections[-1]["name"] = "Repeated"
        features.append("the same twice")
    return sections


def _points(random: Random, unit: Unit, features: list[str]) -> dict:
    name = random.choice(list(unit.ranges))
    section = {"function": name, "method": unit.method}
    section["points"] = [_listed(random, unit, name, features) for _ in range(random.randint(1, 3))]
    if "driven" in unit.features or unit.method == "source":
        section |= {"readings": 2, "discard": 0}
    if unit.method != "meter":
        return section
    if name == "resistance" and random.random() < 0.5:
        section["wiring"] = ["4-wire", "compensated", "2-wire"]
        features.append("wirings")
    if name in ("dc_voltage", "resistance") and random.random() < 0.25:
        section["settings"] = {"dut": {"zero": True}}
        features.append("null")
    if name == "dc_voltage" and random.random() < 0.2:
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
    if random.random() < 0.1:
        number, symbol = text.split()[:2]
        low, high = sorted((float(number) * 0.97, float(number) * 1.05))
        point["limits"] = f"{low:.6g} {symbol} to {high:.6g} {symbol}"
        features.append("own limits")
    return point if len(point) > 1 else text


def _check(random: Random, unit: Unit, features: list[str]) -> dict:
    section = {"check": "Is the display right?"}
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

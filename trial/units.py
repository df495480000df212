"""Draw the unit under test: its instrument file, and the truth behind that."""

from dataclasses import dataclass, field
from random import Random

from trial.job import Truth
from trial.levels import written

UNITS = {
    "dc_voltage": "V", "ac_voltage": "V", "dc_current": "A", "ac_current": "A",
    "resistance": "Ω", "frequency": "Hz", "capacitance": "F", "insulation": "Ω", "diode": "V",
}  # fmt: skip
_UNEQUAL_LIMITS = ("+4 % / -1 %", "+1 % / -4 %", "+20 % / -0 %")


@dataclass
class Unit:
    """`ranges` are by function, in SI units. `method` is the one that its sections name."""

    sheet: dict
    ranges: dict[str, list[float]]
    truth: Truth = field(default_factory=Truth)
    method: str = "meter"
    features: list[str] = field(default_factory=list)


def draw_unit(random: Random) -> Unit:
    kinds = {
        _digital: 32,
        _analog: 26,
        _driven: 10,
        _shipped: 16,
        _source: 14,
        _clamp: 5,
        _tester: 5,
    }
    (kind,) = random.choices(list(kinds), list(kinds.values()))
    return kind(random)


def _function(name: str, ranges: list[float], limit: str = "1 % + 3", **more) -> dict:
    texts = [written(size, UNITS[name]) for size in ranges]
    accuracy = {"source": "an example", "limit": limit}
    if name.startswith("ac_"):
        accuracy = {"source": "an example", "rows": {", ".join(texts): {"45 Hz to 1 kHz": limit}}}
    return {"ranges": [{"range": text} for text in texts], "accuracy": accuracy} | more


def _some(random: Random, items: list, least: int = 1) -> list:
    chosen = random.sample(items, random.randint(least, len(items)))
    return [item for item in items if item in chosen]


def _time_limit(random: Random, above: float) -> dict:
    most = random.choice(["30 s", "1 min", "2 min"])
    return {"above": written(above, "A"), "most": most, "rest": "10 min"}


def _digital(random: Random) -> Unit:
    top, features = random.choice([2, 4, 6]), ["digital"]
    milliamperes, amperes = top / 10, random.choice([10, 20])
    ranges = {
        "dc_voltage": [top / 10, top, top * 10, top * 100, 1000],
        "diode": [2],
        "ac_voltage": [top, top * 10, top * 100],
        "resistance": [top * 100, top * 1e3, top * 1e5],
        "dc_current": [top / 1e4, top / 100, milliamperes, amperes],
        "ac_current": [top / 100, milliamperes, amperes],
        "frequency": [top * 1e3],
        "capacitance": [top / 1e7, top / 1e6],
    }
    ranges = {name: ranges[name] for name in _some(random, list(ranges), least=2)}
    ports = {
        "volts": {"terminals": ["VΩ", "COM"], "voltage": "1000 V"},
        "milliamps": {"terminals": ["mA", "COM"], "current": written(milliamperes, "A")},
        "amps": {"terminals": [f"{amperes} A", "COM"], "current": f"{amperes} A"},
    }
    marking = random.choice(["{} A", "A", "{}ADC", "{}A MAX 600V"])
    ports["amps"]["terminals"][0] = marking.format(amperes)
    if random.random() < 0.3:
        ports["amps"]["voltage"] = "600 V"  # of its fuse
    low_jack = "milliamps"
    if random.random() < 0.35:
        low_jack = "volts"
        ports["volts"] |= {
            "terminals": [random.choice(["VΩmA", "U/I", "+"]), "COM"],
            "current": ports.pop("milliamps")["current"],
        }
    features.append("shared jack" if low_jack == "volts" else "separate jacks")
    if random.random() < 0.4:
        ports["amps"]["time_limit"] = _time_limit(random, amperes / 2)
        features.append("time limit")
    if random.random() < 0.25:
        ports["volts"]["ac_voltage"] = written(top * 75, "V")
        features.append("AC rating")
    if random.random() < 0.2:
        ports = {name: {"terminals": port["terminals"]} for name, port in ports.items()}
        features = [each for each in features if each not in ("time limit", "AC rating")]
        features.append("no ratings")
    if "no ratings" not in features and random.random() < 0.1:
        ports["volts"]["resistance"] = "100 kΩ"
        ports["volts"]["time_limit"] = _time_limit(random, 0.001)
        features.append("time limit")
    shared = {"counts": top * random.choice([1000, 10_000])}
    shared |= {"over_range": "10 %"} if random.random() < 0.5 else {}
    features.append("over-range" if "over_range" in shared else "no over-range")
    has_positions, has_burden = random.random() < 0.75, random.random() < 0.6
    features.append("positions" if has_positions else "no positions")
    limit = "1 % + 3"
    if random.random() < 0.25:
        limit = random.choice(_UNEQUAL_LIMITS)
        features.append("unequal data sheet: meter")
    measures = {}
    for name, sizes in ranges.items():
        is_current = UNITS[name] == "A"
        function = _function(
            name, sizes, limit, ports={"input": low_jack if is_current else "volts"}
        )
        function |= shared
        if has_positions:
            position = name.replace("_", " ")
            function["position"] = [position, f"{position} filtered"]
        if is_current:
            function["ranges"][-1] |= {"ports": {"input": "amps"}, "resolution": "10 mA"}
            function |= {"burden": "200 mV"} if has_burden else {}
        if name == "dc_voltage":
            function["ranges"][-1]["resolution"] = "1 V"
        measures[name] = function
    sheet = {"model": "Example digital meter", "ports": ports, "measures": measures}
    unit = Unit(sheet, ranges, Truth(milliamperes), features=features)
    if random.random() < 0.2:
        _misuse_a_jack(random, unit, low_jack)
    return unit


def _misuse_a_jack(random: Random, unit: Unit, low_jack: str) -> None:
    """The slips that people make in copying a leaflet."""
    ports, measures = unit.sheet["ports"], unit.sheet["measures"]
    currents = [function for name, function in measures.items() if UNITS[name] == "A"]
    if "dc_voltage" in measures and random.random() < 0.4:
        measures["dc_voltage"]["ports"] = {"input": "amps"}
        unit.truth.wrong_jack = ports["amps"]["terminals"][0]
        unit.features.append("file: volts on a current jack")
    elif currents:
        for function in currents:
            del function["ranges"][-1]["ports"]
        ports[low_jack].pop("current", None)
        if random.random() < 0.5:
            ports[low_jack]["current"] = f"{unit.truth.least_amperes * 1000:g} A"
        unit.truth.wrong_jack = ports[low_jack]["terminals"][0]
        unit.features.append("file: amperes on the mA jack")


def _analog(random: Random) -> Unit:
    ranges = {
        "dc_voltage": _some(random, [0.06, 1.5, 7.5, 10, 15, 75, 300]),
        "dc_current": _some(random, [0.003, 0.03, 0.15, 1.2, 12]),
        "ac_voltage": _some(random, [7.5, 30, 150, 600]),
    }
    if random.random() < 0.3:
        ranges["dc_current"] = [*ranges["dc_current"][:-1], 12]
    names = _some(random, list(ranges)) if random.random() < 0.3 else [random.choice(list(ranges))]
    ranges, features = {name: ranges[name] for name in names}, ["analog"]
    port = {"terminals": ["+", "-"]}
    port |= {"voltage": "600 V"} if names != ["dc_current"] else {}
    port |= {"current": "15 A"} if "dc_current" in names else {}
    if 12 in ranges.get("dc_current", ()) and random.random() < 0.7:
        port["time_limit"] = _time_limit(random, random.choice([6, 9.6]))
        features.append("time limit")
    shared = {"counts": random.choice([60, 150, 300, 750])}
    if random.random() < 0.75:
        shared["unipolar"] = True
        features.append("unipolar")
    has_positions = random.random() < 0.4
    features.append("positions" if has_positions else "no positions")
    measures = {}
    for name, sizes in ranges.items():
        measures[name] = _function(
            name, sizes, random.choice(["class 1.0", "class 2.5", "3 % FS"]), **shared
        )
        measures[name] |= {"position": name.replace("_", " ")} if has_positions else {}
        measures[name] |= {"burden": "60 mV"} if name == "dc_current" else {}
    sheet = {"model": "Example needle meter", "ports": {"input": port}, "measures": measures}
    method = "analog" if random.random() < 0.7 else "meter"
    return Unit(sheet, ranges, method=method, features=features)


def _driven(random: Random) -> Unit:
    ranges = {
        "dc_voltage": [1, 10, 1000],
        "ac_voltage": [1, 100],
        "resistance": [1e3, 1e5],
        "dc_current": [0.1, 1],
    }
    ports = {
        "volts": {"terminals": ["HI", "LO"], "voltage": "1000 V"},
        "amps": {"terminals": ["I", "LO"], "current": "1.2 A"},
    }
    measures = {}
    for name, sizes in ranges.items():
        word = name.replace("_", "").upper()
        confirm = {"FUNC?": word, "RANG?": "{range}"}
        measures[name] = _function(
            name, sizes, "0.05 % + 5", counts=100_000, reading_time="1 s",
            ports={"input": "amps" if UNITS[name] == "A" else "volts"},
            commands={"set": [f"CONF:{word} {{range}}"], "confirm": confirm},
        )  # fmt: skip
    sheet = {"model": "Example bench meter", "driver": "scpi", "commands": {"identity": "EX-1"}}
    sheet |= {"ports": ports, "measures": measures}
    return Unit(sheet, ranges, Truth(1.2), features=["driven", "no over-range"])


def _shipped(random: Random) -> Unit:
    handheld = {
        "dc_voltage": [0.6, 6, 600, 1000],
        "ac_voltage": [0.6, 60, 1000],
        "resistance": [600, 6e5],
        "dc_current": [0.06, 0.4, 6, 10],
        "ac_current": [0.06, 0.4, 6, 10],
        "frequency": [999.9],
    }
    bench = {
        "dc_voltage": [0.1, 10, 1000],
        "ac_voltage": [1, 750],
        "resistance": [1e3, 1e5],
        "dc_current": [0.1, 1, 3],
        "frequency": [1000],
    }
    model = random.choice(["87V", "87V", "179", "179", "34401A", "34401A", "34461A"])
    if model in ("87V", "179"):
        features = ["digital", "shipped", "separate jacks", "positions", "over-range"]
        return Unit({"like": model}, handheld, Truth(0.4), features=features)
    unit = Unit({"like": model}, bench, Truth(3), features=["driven", "shipped"])
    if model == "34401A" and random.random() < 0.6:
        # It sets the range and never the function, and what it reads back proves only the range.
        commands = {"set": ["VOLT:DC:RANG {range}", "VOLT:DC:NPLC {nplc}"]}
        commands["confirm"] = {"FUNC?": ["VOLT", "VOLT:AC", "RES", "FRES", "FREQ"]}
        commands["confirm"]["INP:IMP:AUTO?"] = ["0", "1"]
        unit.sheet["measures"] = {"dc_voltage": {"commands": commands}}
        unit.ranges = {name: bench[name] for name in ("dc_voltage", "resistance")}
        unit.truth.is_flawless = False
        unit.features.append("file: a slip in its commands")
    return unit


def _source(random: Random) -> Unit:
    ranges = {"dc_voltage": [random.choice([6, 30, 300])], "dc_current": [random.choice([0.1, 3])]}
    limit, features = "0.5 % + 2", ["source"]
    if random.random() < 0.5:
        limit = random.choice(_UNEQUAL_LIMITS)
        features.append("unequal data sheet: source")
    sources = {
        name: _function(name, sizes, limit, counts=3000, unipolar=True)
        for name, sizes in ranges.items()
    }
    sources["dc_voltage"]["ranges"][0] |= {"max_current": "3 A", "resolution": "10 mV"}
    sources["dc_current"]["ranges"][0] |= {"compliance": "6 V", "resolution": "1 mA"}
    ports = {"output": {"terminals": ["+", "-"]}}
    sheet = {"model": "Example supply", "ports": ports, "sources": sources}
    return Unit(sheet, ranges, Truth(1.05), "source", features)


def _clamp(random: Random) -> Unit:
    ranges = {name: _some(random, [60, 600, 1000]) for name in ("dc_current", "ac_current")}
    measures = {
        name: _function(name, sizes, "2 % + 5", counts=2000, position=name.replace("_", " "))
        for name, sizes in ranges.items()
    }
    ports = {"input": {"terminals": ["coil HI", "coil LO"], "current": "1000 A"}}
    sheet = {"model": "Example clamp", "ports": ports, "measures": measures}
    return Unit(sheet, ranges, method="clamp", features=["clamp"])


def _tester(random: Random) -> Unit:
    ranges = {"insulation": [2e7], "ac_voltage": [600]}
    volts = random.choice(["50 V", "500 V", "1000 V"])
    measures = {
        "insulation": _function("insulation", [2e7], counts=2000, position=f"{volts} test"),
        "ac_voltage": _function("ac_voltage", [600], counts=600, position="V"),
    }
    if random.random() < 0.5:
        measures["insulation"]["test_voltage"] = volts
    ports = {"input": {"terminals": ["LINE", "EARTH"], "voltage": "600 V"}}
    sheet = {"model": "Example tester", "ports": ports, "measures": measures}
    return Unit(sheet, ranges, Truth(wrong_jack="LINE"), features=["insulation tester"])

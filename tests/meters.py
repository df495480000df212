"""Small invented meters and procedures, for the tests of what could do harm."""

from calrunner.records import entries


def accuracy(limit):
    return {"source": "an example", "limit": limit}


def meter(lab, ports, **measures):
    sheet = {"model": "Example meter", "ports": ports, "measures": measures}
    return str(lab.write("instruments/meter.yaml", sheet))


def needle_voltmeter(lab, **changes):
    ports = {"input": {"terminals": ["+", "-"], "voltage": "300 V"}}
    function = {"unipolar": True, "ranges": ["60 mV", "15 V", "300 V"], "counts": 750}
    return meter(lab, ports, dc_voltage=function | {"accuracy": accuracy("class 1.0")} | changes)


def needle_ammeter(lab):
    limit = {"above": "10 A", "most": "30 s", "rest": "10 min"}
    ports = {"input": {"terminals": ["A", "COM"], "current": "20 A", "time_limit": limit}}
    ranges = {"range": "12 A", "resolution": "0.1 A", "resistance": "10 mΩ"}
    return meter(lab, ports, dc_current={"ranges": ranges, "accuracy": accuracy("class 2.5")})


def two_jack_ammeter(lab, low_jack):
    """Its 10 A range has been left on the low jack."""
    ports = {"low": low_jack, "amps": {"terminals": ["10 A", "COM"], "current": "10 A"}}
    function = {"ports": {"input": "low"}, "position": "A DC", "counts": 2000, "burden": "200 mV"}
    function |= {"ranges": ["200 mA", {"range": "10 A", "resolution": "10 mA"}]}
    return meter(lab, ports, dc_current=function | {"accuracy": accuracy("1 % + 2")})


def insulation_tester(lab, **changes):
    function = {"position": "1000 V test", "ranges": {"range": "20 MΩ", "resolution": "10 kΩ"}}
    function |= {"accuracy": accuracy("3 % + 5")} | changes
    return meter(lab, {"input": {"terminals": ["LINE", "EARTH"]}}, resistance=function)


def run_sections(lab, dut, *sections, points=(), bench="workshop", **options):
    path = lab.write("procedures/example.yaml", {"title": "Example", "sections": list(sections)})
    return lab.run(path, *points, bench=bench, dut=dut, **options)


def levels(record):
    return [each.level for each in record.of_kind(entries.OutputEntry) if each.state == "live"]


def story(record):
    """What was asked and what went on, in order."""
    return [
        entry.prompt if entry.kind == "answer" else f"on: {entry.level}"
        for entry in record.entries
        if entry.kind == "answer" or (entry.kind == "output" and entry.state == "live")
    ]


def place(lines, words):
    return next(number for number, line in enumerate(lines) if words in line)

"""An analog meter, a clamp meter and a decade box."""

from pytest import approx
from support import START, cli_json

from calrunner.records import entries


def bench(lab, model, function, gain):
    simulation = {"start": START, "truth": {"unit": {"flaws": {function: {"gain": gain}}}}}
    return lab.write(
        "b.yaml",
        {"like": "workshop", "units": {"unit": {"model": model}}, "simulation": simulation},
    )


def levels(record):
    return [entry.value for entry in record.of_kind(entries.SettingEntry) if entry.use == "kept"]


def test_the_source_is_stepped_until_the_needle_is_on_the_mark(lab):
    record = lab.run(
        "example-analog", "24 mA", bench=bench(lab, "example-analog-class-1", "dc_current", "2 %")
    )
    (point,) = record.points
    assert (point.error, point.verdict) == (approx(0.024 - 0.024 / 1.02, abs=point.U), "fail")
    assert cli_json("verify", record.folder)["ok"]


def test_the_steps_end_at_their_limit(lab):
    def script(prompt):
        return "fail" if "fail" in prompt.choices else "++" if prompt.kind == "step" else None

    record = lab.run("example-analog", "24 mA", bench="workshop", script=script)
    assert (max(levels(record)), record.verdict) == (approx(0.0264), "fail")
    assert "needle does not come to 24 mA" in record.points[0].problem


def test_a_step_into_a_hazardous_level_is_confirmed(lab):
    function = {
        "ranges": "30 V",
        "counts": 150,
        "accuracy": {"source": "example", "limit": "class 1.5"},
    }
    ports = {"input": {"terminals": ["+", "-"], "voltage": "30 V"}}
    lab.write(
        "instruments/needle.yaml",
        {"model": "Example", "ports": ports, "measures": {"dc_voltage": function}},
    )
    procedure = lab.write(
        "p.yaml",
        {"title": "Example", "for": "needle", "sections": [{"method": "analog", "points": "21 V"}]},
    )
    record = lab.run(procedure, bench=bench(lab, "needle", "dc_voltage", "-7 %"))
    (hazard,) = lab.person.asked("hazard")
    assert hazard.setup.value == min(level for level in levels(record) if level >= 22)
    lab.assert_safe()


def test_a_clamp_reads_fifty_times_the_current(lab):
    record = lab.run(
        "example-clamp", "500 A", bench=bench(lab, "example-clamp", "dc_current", "1 %")
    )
    (point,) = record.points
    assert (levels(record), point.error, point.lower, point.upper) == (
        [10],
        approx(5),
        489.5,
        510.5,
    )


def test_a_model_with_a_coil_needs_no_sections(lab):
    inputs = {
        "I": {"read": "dut"},
        "I_ref": {"specification": "reference", "distribution": "rectangular"},
    }
    roles = {"reference": {"source": "dc_current"}, "dut": {"meter": "dc_current"}}
    steps = [{"connect": {"reference.output": "dut.input"}, "points": "10 A"}]
    whole = {
        "title": "Example",
        "model": "error = I - 50 * I_ref",
        "inputs": inputs,
        "roles": roles,
        "steps": steps,
    }
    procedure = lab.write("p.yaml", whole | {"tolerance": {"specification": "dut"}})
    (point,) = lab.run(procedure, bench="workshop", dut="example-clamp").points
    assert (point.indicated, point.range, point.tolerance) == (500, 600, approx(10.5))


def test_a_decade_box_is_read_with_no_source(lab):
    record = lab.run("example-decade", bench=bench(lab, "example-decade", "resistance", "0.02 %"))
    for point in record.points:
        assert point.error == approx(-2e-4 * point.nominal, abs=point.U)
    assert (
        record.verdict,
        [e for e in record.of_kind(entries.OutputEntry) if e.state == "live"],
    ) == (
        "pass",
        [],
    )

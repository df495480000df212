"""Method 5: meters that are read by eye."""

from math import sqrt

import pytest
from pytest import approx
from support import cli, kept

from calrunner.circuit import Circuit
from calrunner.definitions.loading import find_bench, load_equipment
from calrunner.records import entries

METER = """\
model: Example meter
ports: {{input: {{terminals: [A, COM], current: 2 A}}}}
measures:
  dc_current:
    ranges: {{range: {range}, resolution: {step}, resistance: {ohms}}}
    accuracy: {{source: example data, limit: {limit}}}
"""


def typing(*answers):
    """Answers the prompts for readings that count, in turn."""
    left = list(answers)
    return lambda prompt: left.pop(0) if left and ": type reading" in prompt.text else None


@pytest.mark.parametrize(
    ("meter", "range", "u", "percent"),
    [("class-1", "30 mA", 0.173e-3, 0.693), ("class-05", "50 mA", 0.144e-3, 0.577)],
)
def test_accuracy_class_on_the_smallest_range(lab, meter, range, u, percent):
    (point,) = lab.run("ammeter-analog", "25 mA", dut=f"example-analog-{meter}").points
    (alone,) = point.also
    assert point.ranges["dut"] == range
    assert (alone.u, 100 * alone.u / 0.025) == (approx(u, abs=5e-7), approx(percent, abs=5e-4))
    assert f"to {range}" in lab.person.asked("set range")[-1].text


@pytest.mark.parametrize(
    ("limit", "microamperes"),
    [
        ("0.1 % of reading + 0.02 % of range", 25 + 40),
        ("1000 ppm of reading + 200 ppm of range", 25 + 40),
        ("0.1 % + 3 counts", 25 + 30),
    ],
)
def test_a_new_handheld_meter_is_one_short_file(lab, limit, microamperes):
    lab.write(
        "instruments/new.yaml", METER.format(range="200 mA", step="10 µA", ohms="2 Ω", limit=limit)
    )
    (point,) = lab.run("ammeter-digital", "25 mA", dut="new").points
    assert point.tolerance == approx(microamperes * 1e-6)
    assert point.also[0].u == approx(microamperes * 1e-6 / sqrt(3))


def test_input_resistance_follows_from_the_burden_voltage():
    meter = load_equipment(find_bench("default")).instruments["analog"].measures["dc_current"]
    assert [meter.resistance(meter.range_for(i)) for i in (0.003, 0.03)] == approx([5, 0.5])


@pytest.mark.parametrize(
    ("ohms", "milliamperes", "percent"), [(1, 0.90827, -0.091), (0.1, 0.909008, -0.0091)]
)
def test_a_meter_loads_its_circuit(ohms, milliamperes, percent):
    instruments = load_equipment(find_bench("default")).instruments
    loop = "supply.output", "shunt-1k.current", "handheld.input"
    circuit = Circuit([loop], instruments, {"shunt-1k": 1100}, {"handheld.input": ohms}.get)
    current = circuit.solve("supply.output", "V", 1)["handheld.input"].A
    assert 1000 * current == approx(milliamperes, abs=5e-6)
    assert 100 * (current * 1100 - 1) == approx(percent, rel=0.005)


def test_two_readings_correct_for_the_loading(lab):
    lab.write(
        "instruments/fine.yaml", METER.format(range="2 A", step="1 µA", ohms="1 Ω", limit="0.1 %")
    )
    (point,) = lab.run("ammeter-loading", dut="fine").points
    assert (point.readings["IA"][0], point.readings["IA2"][0]) == (0.909091, 0.833333)
    assert (point.value, point.also[0].value) == (approx(1, abs=2e-5), approx(-1 / 11, abs=2e-5))
    assert [prompt.kind for prompt in lab.person.prompts].count("switch on") == 4
    lab.assert_safe()


def test_readings_as_people_type_them(lab):
    typed = [
        "25,1",
        "25.1 mA",
        "0,0251 A",
        "25100 uA",
        "25100µA",
        "twenty",
        "25,1 V",
        " 25.1 ",
    ]
    record = lab.run("ammeter-analog", "25 mA", script=typing(*typed, *["25.1"] * 4))
    assert record.points[0].readings["I_dut"] == [0.0251] * 10
    assert sum("not a reading" in prompt.text for prompt in lab.person.prompts) == 2


def test_a_far_reading_is_kept_only_if_it_is_typed_twice(lab):
    record = lab.run("ammeter-analog", "25 mA", script=typing("2.5", "25", "20", "20"))
    assert record.points[0].readings["I_dut"][:3] == [0.025, 0.020, 0.025]
    assert "2.5" in [entry.answer for entry in record.of_kind(entries.AnswerEntry)]


def test_the_last_reading_can_be_taken_back_and_stays_in_the_record(lab):
    script = typing("24.9", "25.2", "back", *["25.1"] * 8, "24.8")
    last = ["back"]
    record = lab.run(
        "ammeter-analog",
        "25 mA",
        script=lambda prompt: last.pop() if last and "last" in prompt.text else script(prompt),
    )
    assert record.points[0].readings["I_dut"] == [0.0249, *[0.0251] * 8, 0.025]
    assert {0.0252, 0.0248} < {entry.value for entry in kept(record)}


def test_ol_is_an_overload_and_never_a_reading(lab):
    record = lab.run("ammeter-digital", "25 mA", script=typing("25", "OL"))
    assert "overload (OL)" in record.of_kind(entries.FaultEntry)[0].text
    assert record.points[0].readings["I_dut"] == [0.025] * 10


def test_a_whole_run_typed_at_the_terminal():
    job = ["Example Ltd", "", "Example operator", ""]
    room, lead_check = ["23,0", "45"], ["", "", "0,5"]
    answers = [*job, *room, *lead_check, *["25,2"] * 10, "", "23,1", "46"]
    arguments = "ammeter-analog", "--bench", "published", "--points", "25 mA"
    result = cli("run", *arguments, input="\n".join(answers) + "\n")
    assert result.exit_code == 0, result.stderr
    assert "Set the range of the Example class 1.0 milliammeter" in result.stderr
    assert "nplc" not in result.stderr
    # A step of 40 µA gives 11.5 µA, and the calibrator 1.1 µA.
    assert "[1/1] 25 mA: 200 µA ± 23 µA, pass" in result.stderr

"""Points that follow from an instrument file."""

import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx
from support import ROOT, cli, cli_json, example_meter

from calrunner.planning.choosing.point_rules import for_meter

METERS = "87V 179 34401A 34461A keithley-2000 3458A example-handheld example-analog-class-1".split()


def assert_every_range_is_accounted_for(plan, functions):
    tested = {(point.function, point.range) for point in plan.predictions}
    lacking = " | ".join(step.label.lower() for step in plan.plan.not_covered)
    for name, function in functions.items():
        for each in function.ranges:
            label = f"{name.replace('_', ' ')}, {each.range.text} range".lower()
            assert (name, each.range.value) in tested or label in lacking, label


@pytest.mark.parametrize("model", METERS)
def test_every_shipped_meter_comes_to_one_certificate(lab, model):
    plan = lab.plan("multimeter", bench="workshop", dut=model)
    assert_every_range_is_accounted_for(plan, plan.definitions.equipment.under_test.measures)
    loops = [change.loops for change in plan.plan.lead_changes]
    assert len(loops) == len(set(loops))
    # Two readings show all that ten would, in a fifth of the time.
    lab.write("methods/meter.yaml", {"like": "meter", "readings": 2})
    found = cli_json("run", "multimeter", "--bench", "workshop", "--dut", model, "--yes")
    assert (found["verdict"], len(found["points"])) == ("pass", len(plan.predictions))
    lab.assert_safe()


def test_a_calibrator_against_a_reference_meter(lab):
    lab.write("methods/source.yaml", {"like": "source", "readings": 2})
    record = lab.run("calibrator", bench="default")
    plan = lab.plan("calibrator", bench="default")
    assert_every_range_is_accounted_for(plan, plan.definitions.equipment.under_test.sources)
    wanted = {"dc_voltage", "ac_voltage", "dc_current", "ac_current", "resistance"}
    assert {point.function for point in record.points} >= wanted
    (largest,) = (p for p in record.points if (p.function, p.nominal) == ("dc_current", 9.9))
    assert largest.cast["shunt"].startswith("shunt")
    assert largest.error == approx(-38e-6 * 9.9, abs=largest.U)
    assert (record.status, record.verdict) == ("complete", "pass")
    assert cli_json("verify", record.folder)["corrections"] == []
    lab.assert_safe()


def test_the_rules_for_a_fine_meter(lab):
    sheet = lab.plan("keysight-34401a", "1 V", bench="workshop").definitions.equipment.under_test
    wanted = for_meter("dc_voltage", sheet.measures["dc_voltage"])
    assert sorted(each.value for each in wanted if each.range.range.value == 10) == [
        -9,
        -1,
        1,
        3,
        5,
        7,
        9,
    ]
    assert sorted(each.value for each in wanted if each.range.range.value == 1000) == [
        -900,
        100,
        500,
        900,
    ]


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(["dc_voltage", "ac_voltage", "dc_current", "ac_current"]),
    st.sampled_from([1, 2, 3.2, 5, 7.5]),
    st.sets(st.integers(-4, 3), min_size=1, max_size=4),
    st.sampled_from([0.3, 12, 250, 600]),
    st.sampled_from([2000, 60_000, 1_200_000]),
    st.sampled_from(["20 Hz to 400 Hz", "2 kHz to 700 kHz"]),
)
def test_a_random_data_sheet(lab, name, digits, decades, rating, counts, band):
    unit, key = ("V", "voltage") if "voltage" in name else ("A", "current")
    ranges = [f"{digits * 10.0**decade:g} {unit}" for decade in sorted(decades)]
    cell = {band: "1 % + 2 counts"} if name.startswith("ac") else "1 % + 2 counts"
    accuracy = {"source": "an example", "rows": {", ".join(ranges): cell}}
    port = {"terminals": ["HI", "LO"], key: f"{rating} {unit}", "volt_hertz": "1e6 V·Hz"}
    function = {"ranges": ranges, "counts": counts, "accuracy": accuracy}
    lab.write(
        "instruments/any.yaml",
        {"model": "Any", "ports": {"input": port}, "measures": {name: function}},
    )
    plan = lab.plan("multimeter", bench="workshop", dut="any")
    assert_every_range_is_accounted_for(plan, plan.definitions.equipment.under_test.measures)
    stages = [point.stages[0] for point in plan.plan.points]
    for setup in (stage.source.setup for stage in stages + [c[0] for c in plan.plan.lead_checks]):
        assert abs(setup.value) <= rating
        assert abs(setup.volts) * setup.frequency <= 1e6


def test_what_is_written_plans_the_same(lab):
    arguments = "--bench", "workshop", "--dut", "179"
    first = cli_json("plan", "multimeter", *arguments, "--write", "ours.yaml")
    again = cli_json("plan", "ours.yaml", "--bench", "workshop")
    assert (again["points"], again["not_covered"]) == (first["points"], first["not_covered"])
    assert "based on EURAMET cg-15" in (lab.folder / "ours.yaml").read_text("utf-8")
    assert (
        "not written over" in cli("plan", "multimeter", *arguments, "--write", "ours.yaml").stderr
    )


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        (
            {"1 V": "0.1 % + 2", "10 V": "1 % + 2", "100 V": "0.1 % + 2"},
            "'1 % + 2' is far out of line",
        ),
        ({"1 V": "0.1 % + 2", "10 V, 100 V": "0.1 % + 2 mV"}, "below one count of the 10 V range"),
        ({"1 V": {"0 Hz to 1 kHz": "1 %", "5 kHz to 9 kHz": "1 %"}}, "a gap"),
        ({"1 V": {"0 Hz to 2 kHz": "1 %", "1 kHz to 9 kHz": "2 %"}}, "an overlap"),
    ],
)
def test_a_mistyped_data_sheet_is_doubted(lab, rows, doubt):
    accuracy = {"source": "an example", "rows": rows}
    meter = example_meter(lab, "", ranges=["1 V", "10 V", "100 V"], counts=1000, accuracy=accuracy)
    warnings = lab.plan("dc-voltage", "1 V", dut=str(meter)).plan.warnings
    assert any(re.search(rf"meter.yaml:\d+: .*{re.escape(doubt)}", each) for each in warnings)


@pytest.mark.parametrize("model", ["87V", "179", "34401A", "3458A"])
def test_a_sound_data_sheet_is_not_doubted(lab, model):
    lab.write("instruments/ours.yaml", (ROOT / f"instruments/{model}.yaml").read_text("utf-8"))
    warnings = lab.plan("dc-voltage", "1 V", dut="ours").plan.warnings
    assert [each for each in warnings if "mistyped" in each] == []

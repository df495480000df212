"""The limits that a point is given, worked out by hand from the data sheet or the procedure."""

import pytest
from pytest import approx
from support import example_meter

from calrunner.errors import InputError

INPUTS = {"reading": {"read": "dut"}, "applied": {"setting": "reference"}}
ROUNDED = {"specification": "dut", "rounded": True}


def plan_section(lab, dut, *points, **section):
    content = {"title": "Example", "sections": [{"points": list(points), **section}]}
    return lab.plan(lab.write("p.yaml", content), bench="workshop", dut=str(dut))


def plan_method(lab, dut, point, tolerance, **changes):
    """A voltmeter against a calibrator, with no sections."""
    content = {
        "title": "Example",
        "roles": {"reference": {"source": "dc_voltage"}, "dut": {"meter": "dc_voltage"}},
        "model": "error = reading - applied",
        "inputs": INPUTS,
        "steps": [{"connect": {"reference.output": "dut.input"}, "points": point}],
    }
    if tolerance:
        content["tolerance"] = tolerance
    return lab.plan(lab.write("p.yaml", content | changes), bench="workshop", dut=str(dut))


def limits(forecast):
    assert forecast.problems == []
    return [(point.tolerance.lower, point.tolerance.upper) for point in forecast.plan.points]


def source_of(forecast):
    return forecast.plan.points[0].tolerance.source


def test_the_data_sheet_gives_the_limits_at_either_polarity(lab):
    forecast = plan_section(lab, example_meter(lab, "0.1 % + 2 counts"), "3.3 V", "-3.3 V")
    assert limits(forecast) == [approx((-5.3e-3, 5.3e-3))] * 2
    assert source_of(forecast).endswith("0.1 % + 2 counts [an example]")


def test_limits_are_rounded_to_the_nearest_count_and_halves_upwards(lab):
    # 4.499, 4.5, 5.5 and 9 counts; in floats, 9 × 0.001 is not 0.009.
    points = "2.499 V", "2.5 V", "3.5 V", "7 V"
    forecast = plan_section(lab, example_meter(lab, "0.1 % + 2 counts"), *points, tolerance=ROUNDED)
    assert limits(forecast) == [(-size, size) for size in (0.004, 0.005, 0.006, 0.009)]
    assert source_of(forecast).endswith("[an example], rounded to a count")


def test_a_half_count_is_rounded_upwards_where_floats_make_it_a_little_less(lab):
    assert 0.0215 / 0.001 < 21.5
    forecast = plan_section(lab, example_meter(lab, "21.5 mV"), "5 V", tolerance=ROUNDED)
    assert limits(forecast) == [(-0.022, 0.022)]


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        ("+1 % / -6 %", (-0.3, 0.05)),
        ("at most +2.4 mV", (None, 0.002)),
        ("at least -2.4 mV", (-0.002, None)),
        ("0.1 % of range + 3 counts", (-0.013, 0.013)),
    ],
)
def test_the_procedures_limit_takes_the_place_of_the_data_sheet(lab, limit, expected):
    tolerance = {"limit": limit, "rounded": True}
    forecast = plan_method(lab, example_meter(lab, "10 %"), "5 V", tolerance)
    assert limits(forecast) == [expected]
    assert source_of(forecast).startswith(f"the procedure: {limit}")
    assert forecast.plan.points[0].cautions == ()


def test_two_bare_terms_in_a_procedure_are_both_of_the_value_and_are_pointed_out(lab):
    forecast = plan_method(lab, example_meter(lab, "10 %"), "5 V", {"limit": "1 % + 0.2 %"})
    assert limits(forecast) == [approx((-0.06, 0.06))]
    assert "taken of the value" in forecast.plan.points[0].cautions[0]


def test_a_points_own_limits_are_of_the_reading_and_keep_their_digits(lab):
    point = {"at": "3.3 V", "limits": "3.297 V to 3.305 V"}
    forecast = plan_section(lab, example_meter(lab, "10 %"), point)
    assert limits(forecast) == [(-0.003, 0.005)]
    assert "own limits" in source_of(forecast)


def test_a_procedure_with_no_tolerance_gives_no_limits(lab):
    (point,) = plan_method(lab, example_meter(lab, "1 %"), "5 V", None).plan.points
    assert point.tolerance is None


@pytest.mark.parametrize("ohms", ["10 MΩ", "100 kΩ"])
def test_a_part_of_the_reading_is_of_the_nominal_value_under_a_light_load(lab, ohms):
    # The calibrator has 65 Ω on this range, so these take off 6.5 ppm and 650 ppm.
    ranges = {"range": "1 V", "resolution": "1 mV", "resistance": ohms}
    forecast = plan_section(lab, example_meter(lab, "1 %", ranges=ranges), "100 mV")
    assert limits(forecast) == [approx((-1e-3, 1e-3), rel=1e-9)]


def test_a_clamp_on_a_coil_has_the_limits_of_the_current_that_it_sees(lab):
    forecast = plan_method(
        lab,
        "example-clamp",
        "10 A",
        {"specification": "dut"},
        roles={"reference": {"source": "dc_current"}, "dut": {"meter": "dc_current"}},
        model="error = reading - 50 * applied",
    )
    assert limits(forecast) == [approx((-10.5, 10.5))]  # 2 % of 500 A, and 5 counts of 0.1 A


def test_the_specification_may_be_that_of_another_role(lab):
    tolerance = {"specification": "reference", "confidence": "99 %"}
    forecast = plan_method(lab, example_meter(lab, "10 %"), "5 V", tolerance)
    assert limits(forecast) == [approx((-80e-6, 80e-6))]  # the 5522A's 12 ppm + 20 µV


def test_a_named_range_is_refused_below_where_its_specification_begins(lab):
    meter = example_meter(lab, "1 %", specified_from="7 %")
    forecast = plan_section(lab, meter, "0.7 V on 10 V", "-0.7 V on 10 V")
    assert limits(forecast) == [approx((-7e-3, 7e-3))] * 2
    (problem,) = plan_section(lab, meter, "0.699 V on 10 V").problems
    assert "specified only from 7 % of a range" in problem


def test_a_point_with_no_row_in_the_data_sheet_refuses_the_run(lab):
    (problem,) = plan_section(lab, "179", "5 V 10 kHz").problems
    assert "has no accuracy row" in problem


def test_a_limit_in_another_unit_is_refused_with_its_line(lab):
    with pytest.raises(InputError, match=r"tolerance: .*mA") as refusal:
        plan_method(lab, example_meter(lab, "1 %"), "5 V", {"limit": "2 mA"})
    lines = (lab.folder / "p.yaml").read_text(encoding="utf-8").splitlines()
    assert f"p.yaml:{lines.index('tolerance:') + 1}:" in str(refusal.value)


def test_a_relative_error_takes_no_limits_in_volts(lab):
    meter, model = example_meter(lab, "1 %"), "error = (reading - applied) / applied"
    with pytest.raises(InputError, match="tolerance: it is not in the unit of the error"):
        plan_method(lab, meter, "5 V", {"specification": "dut"}, model=model)


def test_a_fixed_limit_may_be_in_the_unit_of_an_error_that_no_instrument_has(lab):
    inputs = INPUTS | {"shunt": {"value": "1 kΩ"}}
    changes = {"model": "error = (reading - applied) / shunt", "inputs": inputs}
    forecast = plan_method(lab, example_meter(lab, "1 %"), "5 V", {"limit": "2 µA"}, **changes)
    assert limits(forecast) == [approx((-2e-6, 2e-6))]


def test_a_part_of_a_conductance_is_of_the_units_value_and_not_of_the_resistance(lab):
    section = {"function": "conductance", "method": "conductance", "tolerance": {"limit": "2 %"}}
    assert limits(plan_section(lab, "87V", "10 nS", **section)) == [approx((-2e-10, 2e-10))]


def test_with_no_unit_under_test_a_count_is_that_of_the_source(lab):
    content = {
        "title": "Example",
        "roles": {"supply": {"source": "dc_voltage"}, "meter": {"meter": "dc_voltage"}},
        "model": "error = applied - reading",
        "inputs": {"reading": {"read": "meter"}, "applied": {"setting": "supply"}},
        "tolerance": {"limit": "3 counts"},
        "steps": [{"connect": {"supply.output": "meter.input"}, "points": "5 V"}],
    }
    use = {"supply": "5522A", "meter": "3458A"}
    forecast = lab.plan(lab.write("p.yaml", content), bench="workshop", use=use)
    assert limits(forecast) == [approx((-30e-6, 30e-6))]  # the 5522A steps by 10 µV at 5 V


def test_limits_cannot_be_rounded_with_no_resolution(lab):
    meter = example_meter(lab, "1 %", ranges=["10 V"])
    with pytest.raises(InputError, match="tolerance: it cannot be rounded"):
        plan_method(lab, meter, "5 V", ROUNDED)


def plan_source(lab, point, **section):
    content = {"title": "Example", "sections": [{"method": "source", "points": [point], **section}]}
    use = {"reference": "3458A"}
    return lab.plan(lab.write("p.yaml", content), bench="workshop", dut="5500A", use=use)


@pytest.mark.parametrize(
    ("limit", "of_error", "is_warned_of"),
    [
        ("+2 % / -1 %", (-0.2, 0.1), True),
        ("at most +20 mV", (-0.02, None), True),
        ("at least -20 mV", (None, 0.02), True),
        ("1 %", (-0.1, 0.1), False),
    ],
)
def test_a_high_output_is_a_low_error(lab, limit, of_error, is_warned_of):
    forecast = plan_source(lab, "10 V", tolerance={"limit": limit})
    assert limits(forecast) == [approx(of_error)]
    assert source_of(forecast) == f"the procedure: {limit}"
    warning = f"the tolerance '{limit}' is taken of the output, not of the error"
    assert (warning in forecast.plan.points[0].cautions) == is_warned_of


def test_a_sources_own_limits_need_no_warning(lab):
    point = {"at": "10 V", "limits": "9.99 V to 10.02 V"}
    forecast = plan_source(lab, point, tolerance={"limit": "+2 % / -1 %"})
    assert (limits(forecast), forecast.plan.points[0].cautions) == ([(-0.02, 0.01)], ())


def test_a_source_keeps_what_is_in_doubt_about_its_limits(lab):
    forecast = plan_source(lab, "10 V", tolerance={"limit": "+1 % + 1 % / -1 %"})
    assert len(forecast.plan.points[0].cautions) == 2

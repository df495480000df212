"""From a planned point and its readings to a verdict, by docs/uncertainty.md.

The point is 100 V, with a standard uncertainty of 0.25 V. So U is 0.5 V at k = 2.
"""

from dataclasses import astuple, replace

import pytest
from pytest import approx

from calrunner.evaluation.inputs import Observed
from calrunner.evaluation.point import (
    FLICKER_OUTSIDE,
    INCONCLUSIVE,
    OVERLOAD,
    evaluate_point,
    tolerance_text,
)
from calrunner.planned.setup import Setup
from calrunner.planned.signals import Signal
from calrunner.planned.stages import PlannedStage, UnitSetup
from calrunner.planned.steps import ErrorLimits, PlannedMethod, PlannedPoint
from calrunner.planned.terms import SETTING, PlannedCapability, Term
from calrunner.uncertainty.budget import Coverage
from calrunner.uncertainty.limit import Limit

SOURCE = UnitSetup("source", "Source", Setup("dc_voltage", "V", 100.0, 0.0, 330.0, 330.0, 1e-3))
METER = UnitSetup("meter", "Meter", Setup("dc_voltage", "V", 100.0, 0.0, 600.0, 600.0, 0.01))
STAGE = PlannedStage("", (), "reference", {"reference": SOURCE, "dut": METER}, {"reading": "dut"})
SECTION = PlannedMethod("", 2, 0, ("error = reading - applied",), "error", Coverage(k=2.0))
READING = Term("reading", "V", "Meter", "reading", "dut")


def planned(lower, upper, u=0.25, **changes):
    applied = Term("applied", "V", "Source", SETTING, "reference", Limit((u,)))
    point = PlannedPoint(
        label="100 V",
        method=0,
        signal=Signal(100.0, "V"),
        cast={"reference": "source", "dut": "meter"},
        stages=(STAGE,),
        ranges={"dut": "600 V"},
        terms=(READING, replace(applied, distribution="normal")),
        units={"error": "V"},
        indicated="reading",
        tolerance=ErrorLimits(lower, upper, "a data sheet"),
    )
    return replace(point, **changes)


def steady(reading, setting=100.0):
    return Observed({"reading": [reading, reading]}, setting)


def measured(reading, lower, upper, u=0.25, **rules):
    return evaluate_point(replace(SECTION, **rules), planned(lower, upper, u), steady(reading))


def predicted(lower, upper, u=0.25, **rules):
    return evaluate_point(replace(SECTION, **rules), planned(lower, upper, u))


@pytest.mark.parametrize(
    ("reading", "verdict"), [(97.99, "fail"), (98, "pass"), (100, "pass"), (150, "pass")]
)
def test_at_least_fails_only_below_its_limit(reading, verdict):
    assert measured(reading, -2, None).verdict == verdict


@pytest.mark.parametrize(
    ("reading", "verdict"), [(50, "pass"), (100, "pass"), (102, "pass"), (102.01, "fail")]
)
def test_at_most_fails_only_above_its_limit(reading, verdict):
    assert measured(reading, None, 2).verdict == verdict


@pytest.mark.parametrize(
    ("size", "verdict"),
    [(1.5, "pass"), (1.51, "conditional pass"), (2.01, "conditional fail"), (2.51, "fail")],
)
def test_a_guard_band_lies_inside_each_limit(size, verdict):
    assert measured(100 - size, -2, None, rule="four-state").verdict == verdict
    assert measured(100 + size, None, 2, rule="four-state").verdict == verdict
    assert measured(100 - size, -2, 5, rule="four-state").verdict == verdict
    assert measured(100 + size, -5, 2, rule="four-state").verdict == verdict


def test_a_reading_on_its_limit_passes_whatever_floats_make_of_it():
    assert 100.01 - 100 > 0.01
    assert measured(100.01, -0.01, 0.01).verdict == "pass"
    assert measured(100.01, None, 0.01).verdict == "pass"
    assert measured(99.99, -0.01, None).verdict == "pass"


def test_unequal_limits_are_judged_from_their_middle():
    point = measured(101, -1, 5, rule="guarded")
    assert (point.error_limits, point.acceptance_limits) == ((-1, 5), (-0.5, 4.5))
    assert (point.lower, point.upper, point.tolerance_source) == (99, 105, "a data sheet")
    assert point.tur == 3 / 0.5


@pytest.mark.parametrize(("reading", "tolerance"), [(100.5, 5), (99.5, 1), (100, 1)])
def test_the_tolerance_shown_is_on_the_side_of_the_error(reading, tolerance):
    point = measured(reading, -1, 5, rule="guarded")
    assert (point.tolerance, point.acceptance) == (tolerance, tolerance - 0.5)


@pytest.mark.parametrize("limits", [(-1, 1.5), (-1.5, 1), (-1, 1), (None, 1), (-1, None)])
def test_a_plan_shows_the_tighter_side_and_no_verdict(limits):
    point = predicted(*limits, rule="guarded")
    assert (point.tolerance, point.acceptance) == (1, 0.5)
    assert (point.error, point.verdict, point.risk, point.readings) == (None, None, None, {})


def test_one_limit_has_its_guard_band_and_risk_on_its_own_side_and_no_pfa():
    low, high = measured(98.25, -2, None, rule="guarded"), measured(101.5, None, 2, rule="guarded")
    assert (low.acceptance_limits, low.lower, low.upper) == ((-1.5, None), 98, None)
    assert (high.acceptance_limits, high.lower, high.upper) == ((None, 1.5), None, 102)
    # The normal tails beyond one and two standard deviations.
    assert (low.risk, high.risk) == approx((0.158655, 0.022750), abs=1e-6)
    assert (low.pfa, high.pfa, low.tur, high.tur) == (None, None, 4, 4)


def test_a_limit_of_zero_on_one_side_has_no_tur():
    point = measured(100.25, 0.0, None)
    assert (point.verdict, point.tur, point.conclusive) == ("pass", None, True)
    assert measured(99.75, 0.0, None).verdict == "fail"


def test_the_limits_of_the_reading_stand_around_what_was_applied():
    point = evaluate_point(SECTION, planned(-2, 2), steady(101, setting=100.25))
    assert (point.indicated, point.error, point.lower, point.upper) == (101, 0.75, 98.25, 102.25)
    assert (measured(100, -2, 2).lower, predicted(-2, 2).lower) == (98, 98)


def test_the_limits_of_the_reading_keep_every_digit_and_gain_none():
    assert predicted(-1e-9, 1e-9).upper == 100.000000001
    assert predicted(-0.3, 0.3, u=0.05, rule="guarded").acceptance_limits == (-0.2, 0.2)


def test_the_guard_band_is_a_multiple_of_the_reported_uncertainty():
    point = predicted(-2, 2, rule="guarded", guard_band=0.5, coverage=Coverage(k=3.0))
    assert point.acceptance == 2 - 0.5 * 0.75


@pytest.mark.parametrize("k", [1.0, 2.0, 3.0])
@pytest.mark.parametrize(("rule", "acceptance"), [("rss", 0.866025), ("method-6", 0.859177)])
def test_the_z540_rules_and_the_tur_take_95_percent_whatever_is_reported(rule, acceptance, k):
    point = predicted(-1, 1, rule=rule, coverage=Coverage(k=k))
    assert (point.tur, point.acceptance) == approx((2, acceptance), abs=1e-6)  # suncal 1.7.1


@pytest.mark.parametrize(("probability", "k"), [(0.95, 1.959964), (0.9, 2), (0.99, 2)])
def test_an_uncertainty_that_is_reported_at_95_percent_gives_the_tur(probability, k):
    point = predicted(-1, 1, coverage=Coverage(probability=probability))
    assert point.tur == approx(1 / (k * 0.25))


def test_the_pfa_is_that_of_the_rule_and_the_population():
    # At a TUR of 2, from suncal 1.7.1.
    assert predicted(-1, 1).pfa == approx(0.013373, abs=1e-6)
    assert predicted(-1, 1, rule="rss", in_tolerance=0.8).pfa == approx(0.016919, abs=1e-6)


@pytest.mark.parametrize("limits", [(-0.49, 0.49), (None, 0.49), (-0.49, None), (0.0, 0.0)])
def test_a_pass_is_not_conclusive_where_u_exceeds_the_tolerance(limits):
    point = measured(100, *limits)
    assert (point.verdict, point.conclusive) == ("pass", False)
    assert point.cautions.count(INCONCLUSIVE) == 1


def test_a_pass_is_conclusive_where_u_equals_the_tolerance():
    point = measured(100, -0.5, 0.5)
    assert (point.conclusive, point.tur) == (True, 1)
    assert INCONCLUSIVE not in point.cautions


def test_no_uncertainty_gives_no_tur():
    point = measured(101, -2, 2, u=0.0)
    assert (point.verdict, point.tur, point.risk) == ("pass", None, 0)


def test_no_tolerance_gives_no_verdict():
    point = evaluate_point(SECTION, planned(-2, 2, tolerance=None), steady(150))
    assert (point.error, point.verdict, point.tolerance) == (50, None, None)


@pytest.mark.parametrize(("problem", "shown"), [(OVERLOAD, "OL"), ("no display", "none")])
def test_a_unit_that_gives_no_reading_fails_for_certain(problem, shown):
    point = evaluate_point(SECTION, planned(-0.1, 0.1), Observed({}, 100.0, problem=problem))
    assert (point.verdict, point.conclusive, point.problem) == ("fail", True, problem)
    assert (point.value, point.reported["value"], point.tolerance) == (None, shown, 0.1)
    assert (point.budget, point.also, point.warnings) == ([], [], [])


def test_the_error_is_judged_where_another_line_is_the_measurand():
    section = replace(SECTION, model=(*SECTION.model, "true = applied"), measurand="true")
    point = planned(-2, 2, units={"error": "V", "true": "V"})
    result = evaluate_point(section, point, steady(101))
    assert (result.value, result.error, result.verdict) == (100, 1, "pass")


def test_the_error_that_is_judged_is_the_monte_carlo_value_where_that_is_reported():
    # The mean of x² is that of x, squared, plus its variance: 0.25² here. First order misses it.
    model = ("error = reading - 100 - (applied - 100)**2",)
    coverage = Coverage(probability=0.95, monte_carlo="symmetric")
    section = replace(SECTION, model=model, coverage=coverage)
    point = evaluate_point(section, planned(-0.05, 0.05), Observed({"reading": [100] * 5}, 100.0))
    assert (point.error, point.verdict) == (approx(-0.0625, abs=1e-3), "fail")


def test_a_recall_judges_against_what_the_standard_really_gave():
    truth = {"reference": lambda setting: setting - 1}
    point = evaluate_point(SECTION, planned(-2, 2), steady(101.5), truth)
    assert (point.error, point.verdict) == (2.5, "fail")


def test_with_no_unit_under_test_the_result_is_that_of_the_source():
    stage = replace(STAGE, setups={"reference": SOURCE, "meter": METER}, reads={"reading": "meter"})
    section = replace(SECTION, model=("error = applied - reading",))
    point = evaluate_point(section, planned(-2, 2, stages=(stage,), indicated=None), steady(103))
    assert (point.error, point.verdict, point.indicated, point.range) == (-3, "fail", None, 330)


def test_a_brief_result_has_the_same_verdict_and_none_of_the_advice():
    section = replace(SECTION, model=(*SECTION.model, "true = applied"), also=("true",))
    point = planned(-2, 2, units={"error": "V", "true": "V"})
    drifting = Observed({"reading": [103 + n / 100 for n in range(10)]}, 100.0)
    whole = evaluate_point(section, point, drifting)
    assert (whole.verdict, [each.value for each in whole.also]) == ("fail", [100])
    assert whole.warnings and whole.pfa
    brief = evaluate_point(section, point, drifting, brief=True)
    assert (brief.verdict, brief.also, brief.warnings, brief.pfa) == ("fail", [], [], None)
    overload = Observed({}, 100.0, problem=OVERLOAD)
    assert evaluate_point(section, point, overload).also == []
    assert evaluate_point(section, point, overload, brief=True).pfa is None


@pytest.mark.parametrize(
    ("low", "high", "expanded"),
    [(0, None, 1), (100, 200, 1), (10, 100, 1), (101, None, 0.5), (0, 99, 0.5)],
)
def test_the_labs_cmc_widens_the_guard_band_where_it_covers_the_point(low, high, expanded):
    one_percent = PlannedCapability(Limit((0.0, 0.01)), low, high)
    point = planned(-2, 2, capabilities=(one_percent,))
    result = evaluate_point(replace(SECTION, rule="guarded"), point, steady(100.5))
    assert (result.U, result.acceptance, result.tur) == (expanded, 2 - expanded, 2 / expanded)
    assert any("CMC does not cover" in each for each in result.warnings) == (expanded == 0.5)


def test_with_no_error_the_cmc_is_taken_at_the_measured_value():
    section = replace(SECTION, model=("total = reading + applied",), measurand="total")
    one_percent = PlannedCapability(Limit((0.0, 0.01)))
    point = planned(-2, 2, tolerance=None, units={"total": "V"}, capabilities=(one_percent,))
    result = evaluate_point(section, point, steady(100))
    assert (result.value, result.U, result.error) == (200, 2, None)


@pytest.mark.parametrize(
    ("lower", "upper", "text"),
    [
        (-2e-3, 2e-3, "±2 mV"),
        (-1e-3, 2.34567e-3, "-1 mV to +2.346 mV"),
        (None, 2e-3, "at most +2 mV"),
        (-2e-3, None, "at least -2 mV"),
        (0.0, None, "at least +0 V"),
    ],
)
def test_limits_are_written_with_their_sides(lower, upper, text):
    assert tolerance_text(predicted(lower, upper)) == text


def test_a_result_with_no_limits_has_no_text_for_them():
    assert tolerance_text(replace(predicted(-2, 2), error_limits=None)) == ""


def test_a_result_says_which_point_it_is_and_what_was_read():
    meter = replace(METER, setup=replace(METER.setup, channel="ch2"))
    stage = replace(STAGE, setups=STAGE.setups | {"dut": meter})
    point = planned(-2, 2, signal=Signal(100.0, "V", 50.0), stages=(stage,), unchecked=("a table",))
    observed = Observed({"reading": [100.5, 101.5]}, 100.0, watched={"reading": 5})
    result = evaluate_point(SECTION, point, observed)
    assert (result.label, result.nominal, result.frequency) == ("100 V", 100, 50)
    assert (result.section, result.function) == ("DC voltage", "dc_voltage")
    assert (result.range, result.ranges, result.channel) == (600, {"dut": "600 V"}, "ch2")
    assert (result.cast, result.unchecked) == (point.cast, ["a table"])
    assert (result.readings, result.watched) == ({"reading": [100.5, 101.5]}, 5)


def test_a_result_stands_in_the_section_of_its_point_else_in_that_of_its_step():
    step = replace(SECTION, name="4-wire")
    assert evaluate_point(step, planned(-2, 2)).section == "4-wire"
    assert evaluate_point(step, planned(-2, 2, section="Zeros")).section == "Zeros"


@pytest.mark.parametrize(
    ("reading", "rules", "conclusive"),
    [
        (103.0, {}, False),  # outside by just U
        (103.5, {}, True),
        (97.0, {}, False),
        (96.5, {}, True),
        (103.5, {"coverage": Coverage(k=3.0)}, False),  # by less than the U that is reported
        (102.5, {"coverage": Coverage(k=1.0)}, False),  # by less than U at 95 %
        (103.5, {"decides_far_failures": False}, False),
    ],
)
def test_a_result_far_outside_is_conclusive_though_u_exceeds_the_tolerance(
    reading, rules, conclusive
):
    assert measured(reading, -1, 1, u=1, **rules).conclusive is conclusive


@pytest.mark.parametrize(
    ("indicated", "lower", "upper", "stated"),
    [
        ("reading", -1, 2, ("reading", 99.5, 102.5)),
        (SETTING, -1, 2, ("output", 98.5, 101.5)),
        (SETTING, None, 2, ("output", 98.5, None)),
        (None, -1, 2, ("error", -1, 2)),
    ],
)
def test_limits_are_stated_of_what_they_bound(indicated, lower, upper, stated):
    point = planned(lower, upper, indicated=indicated)
    result = evaluate_point(SECTION, point, steady(101.0, setting=100.5))
    assert astuple(result.limits) == stated


def test_a_plan_states_a_sources_limits_about_its_nominal_value():
    assert astuple(evaluate_point(SECTION, planned(-1, 2, indicated=SETTING)).limits)[1:] == (
        98,
        101,
    )


@pytest.mark.parametrize(
    ("ends", "lower", "upper", "is_marked"),
    [
        ([100.0, 102.001], -1, 2, True),
        ([100.0, 102.0], -1, 2, False),
        ([100.0, 100.001], -1, 0.0009, True),  # a small flicker too
        ([98.999, 100.0], -1, 2, True),
        ([99.0, 100.0], -1, 2, False),
        ([90.0, 100.0], None, 2, False),
        ([100.0, 110.0], -1, None, False),
        ([102.0, 104.0], -1, 2, False),  # it has failed anyway
        ([102.0], -1, 2, False),
    ],
)
def test_a_flicker_is_marked_where_it_passes_with_an_end_outside(ends, lower, upper, is_marked):
    observed = Observed({"reading": ends}, 100.0, watched={"reading": 10})
    result = evaluate_point(SECTION, planned(lower, upper), observed)
    assert result.flicker_outside is is_marked
    assert (FLICKER_OUTSIDE in result.cautions) == is_marked


def test_a_doubt_of_the_plan_is_a_caution_of_the_result():
    result = evaluate_point(SECTION, planned(-1, 2, doubts=("an example",)))
    assert result.cautions[0].text == "an example"


def test_a_series_of_readings_is_no_flicker():
    observed = Observed({"reading": [97.0, 103.0]}, 100.0)
    assert evaluate_point(SECTION, planned(-1, 2, id="an id"), observed).flicker_outside is False
    assert evaluate_point(SECTION, planned(-1, 2, id="an id")).id == "an id"

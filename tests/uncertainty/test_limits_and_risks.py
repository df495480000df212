"""The decision rules at their edges, and their risks against an integration of our own."""

from math import exp, log, sqrt

import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import ndtr, ndtri

from calrunner.uncertainty.decision import (
    Verdict,
    acceptance_limit,
    global_risks,
    judge,
    judge_one_side,
    risk_beyond,
)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("simple", 5),
        ("guarded", 5 - 3),
        ("four-state", 5 - 3),
        ("rss", sqrt(5**2 - 3**2)),
        ("method-6", 5 - 3 * (1.04 - exp(0.38 * log(5 / 3) - 0.54))),  # Z540.3 handbook
    ],
)
def test_the_acceptance_limit_of_each_rule(rule, expected):
    assert acceptance_limit(rule, tolerance=5, expanded=3) == approx(expected)


@pytest.mark.parametrize("rule", ["simple", "guarded", "four-state", "rss", "method-6"])
def test_no_uncertainty_needs_no_guard_band(rule):
    assert acceptance_limit(rule, tolerance=5, expanded=0) == 5


def test_an_uncertainty_of_one_is_guarded_like_any_other():
    assert acceptance_limit("guarded", tolerance=5, expanded=1) == 4


@pytest.mark.parametrize(
    ("beyond", "expected"),
    [(-1, "pass"), (0, "conditional pass"), (1, "conditional fail"), (1.001, "fail")],
)
def test_each_edge_of_the_four_states_belongs_to_the_better_one(beyond, expected):
    assert judge_one_side("four-state", beyond, band=1, size=0) == expected


@pytest.mark.parametrize("size", [1000, -1000])
def test_only_the_rounding_of_a_float_is_forgiven(size):
    assert 1000.1 - 1000 > 0.1
    assert judge("simple", 1000.1 - 1000, 0.1, 0.1, size) == "pass"
    assert judge("simple", 0.1 + 1e-11, 0.1, 0.1, size) == "fail"


def test_a_conditional_fail_is_a_failure_and_a_conditional_pass_is_not():
    assert [verdict for verdict in Verdict if verdict.failed] == ["conditional fail", "fail"]


@pytest.mark.parametrize(
    ("lower", "upper", "expected"),
    [(-1, 2, 0.001350 + 0.001350), (0, None, 0.158655), (None, 1.5, 0.022750), (1, 9, 0.841345)],
)
def test_the_risk_of_a_result_is_the_normal_tail_beyond_each_limit(lower, upper, expected):
    # From a table of the normal distribution, at 3, 1, 2 and −1 standard deviations.
    assert risk_beyond(0.5, lower, upper, u=0.5) == approx(expected, abs=1e-6)


@pytest.mark.parametrize(("error", "expected"), [(0, 0), (1, 0), (1.01, 1), (-1.01, 1)])
def test_an_exact_result_is_certainly_in_or_certainly_out(error, expected):
    assert risk_beyond(error, -1, 1, u=0) == expected


def integrated_risks(tolerance, u, acceptance, in_tolerance):
    """JCGM 106's global risks, integrated over the measured error and not the true one."""
    spread = tolerance / ndtri((1 + in_tolerance) / 2)
    measured_spread = sqrt(spread**2 + u**2)
    weight, doubt = (spread / measured_spread) ** 2, spread * u / measured_spread

    def density_of_bad_units(measured):
        true = weight * measured
        bad = ndtr((true - tolerance) / doubt) + ndtr((-tolerance - true) / doubt)
        normal = exp(-((measured / measured_spread) ** 2) / 2) / 2.5066282746310002  # √(2π)
        return bad * normal / measured_spread

    edge = max(acceptance - 10 * u, 0)
    false_accept = 2 * quad(density_of_bad_units, 0, acceptance, points=[edge], epsabs=1e-13)[0]
    accepted = 2 * ndtr(acceptance / measured_spread) - 1
    return false_accept, in_tolerance - (accepted - false_accept)


@pytest.mark.parametrize(
    ("tolerance", "u", "acceptance", "in_tolerance"),
    [
        (1, 0.125, 1, 0.95),
        (1, 0.25, 0.86, 0.80),
        (2e-3, 1e-4, 1.8e-3, 0.90),
        (50, 0.05, 50, 0.95),
        (50, 0.5, 20, 0.95),  # a guard band so wide that nothing bad is accepted
        (50, 1, 48, 0.60),
        (2, 100, 2, 0.95),  # a standard far worse than the unit
    ],
)
def test_the_risks_over_a_population(tolerance, u, acceptance, in_tolerance):
    case = tolerance, u, acceptance, in_tolerance
    assert global_risks(*case) == approx(integrated_risks(*case), abs=1e-10)


@pytest.mark.parametrize("acceptance", [0, -0.5])
def test_where_nothing_is_accepted_every_good_unit_is_rejected(acceptance):
    assert global_risks(1, 0.75, acceptance, 0.9) == (0, 0.9)


def test_an_exact_measurement_makes_no_false_decision():
    assert global_risks(1, 0, 1, 0.9) == (0, 0)

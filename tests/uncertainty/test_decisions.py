import pytest
from pytest import approx

from calrunner.uncertainty.decision import acceptance_limit, global_risks, judge, risk_beyond


def verdict(rule, error, tolerance=1.0, expanded=0.25, size=0.0):
    return judge(rule, error, tolerance, acceptance_limit(rule, tolerance, expanded), size)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("rule", "error", "expected"),
    [
        ("simple", 1.0, "pass"),
        ("simple", 1.0001, "fail"),
        ("guarded", 0.75, "pass"),
        ("guarded", 0.76, "fail"),
        ("four-state", 0.75, "pass"),
        ("four-state", 1.0, "conditional pass"),
        ("four-state", 1.25, "conditional fail"),
        ("four-state", 1.26, "fail"),
        ("rss", 0.968, "pass"),
        ("rss", 0.969, "fail"),
    ],
)
def test_rules(rule, error, expected, sign):
    assert verdict(rule, sign * error) == expected


def test_a_reading_on_its_limit_is_inside_whatever_floats_make_of_it():
    assert 100.01 - 100 > 0.01
    assert verdict("simple", 100.01 - 100, 0.01, size=100) == "pass"
    assert verdict("simple", 100.01000001 - 100, 0.01, size=100) == "fail"


@pytest.mark.parametrize("rule", ["guarded", "rss"])
def test_nothing_passes_when_the_band_is_wider_than_the_tolerance(rule):
    assert verdict(rule, 0.0, expanded=1.5) == "fail"


def test_method_6_needs_no_band_at_a_high_tur():
    assert acceptance_limit("method-6", 1.0, 1 / 4.6) == 1.0
    assert acceptance_limit("method-6", 1.0, 1 / 4.5) < 1.0


def test_specific_risk():
    assert risk_beyond(0.8, -1, 1, 0.125) == approx(0.05480, abs=5e-6)
    assert risk_beyond(-0.8, None, 1, 0.125) == approx(0, abs=1e-12)


def test_global_risk_holds_at_a_very_high_tur():
    # For small u, PFA tends to 2 · pdf(T) · u / √(2π); at 95 % in tolerance, pdf(T) = 0.11455.
    assert global_risks(1.0, 1e-5, 1.0, 0.95)[0] == approx(2 * 0.11455 * 1e-5 * 0.39894, rel=1e-3)

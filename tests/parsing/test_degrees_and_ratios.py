"""A budget's result does not depend on how its units are written."""

import re
from math import hypot, sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from calrunner.errors import InputError
from calrunner.evaluation.budgets import load_budget

PROPERTY = settings(max_examples=40, derandomize=True, deadline=None, database=None)


@pytest.fixture(scope="module")
def evaluate(tmp_path_factory):
    path = tmp_path_factory.mktemp("budget") / "b.yaml"

    def evaluated(model, *inputs, unit=""):
        lines = [f"model: {model}", f"unit: '{unit}'" * bool(unit), "inputs:"]
        path.write_text("\n".join(lines + [f"  {each}" for each in inputs]), encoding="utf-8")
        return load_budget(path).evaluate()

    return evaluated


@PROPERTY
@given(st.sampled_from([0, 3, -40]), st.integers(-50, 50), st.sampled_from(["K", "°C"]))
def test_a_difference_is_the_same_in_kelvin_and_celsius(evaluate, alpha, change, degree):
    result = evaluate(
        "R = R0 * (1 + alpha * dt)",
        "R0: {value: 100 Ω, standard: 1 ppm}",
        f"alpha: {{value: {alpha} ppm/°C, limit: 2 ppm/°C, distribution: rectangular}}",
        f"dt: {{value: {change} {degree}}}",
    )
    value = 100 * (1 + alpha * 1e-6 * change)
    assert (result.value, result.u) == approx((value, hypot(value, 200 * change / sqrt(3)) * 1e-6))


@PROPERTY
@given(st.sampled_from([0, 3]), st.integers(0, 60), st.booleans(), st.booleans())
def test_temperatures_are_the_same_on_either_scale(evaluate, alpha, t, first, second):
    def written(celsius, in_kelvin):
        return f"{celsius + 273.15} K" if in_kelvin else f"{celsius} °C"

    result = evaluate(
        "r = 1 + alpha * (t - t0)",
        f"alpha: {{value: {alpha} ppm/K, standard: 1 ppm/K}}",
        f"t: {{value: {written(t, first)}, standard: 0.1 K}}",
        f"t0: {{value: {written(20, second)}}}",
    )
    assert result.value - 1 == approx(alpha * 1e-6 * (t - 20), abs=1e-13)
    assert result.u == approx(1e-6 * hypot(t - 20, 0.1 * alpha), abs=1e-13)


@PROPERTY
@given(*[st.sampled_from([("µ", 1e-6), ("m", 1e-3), ("", 1.0), ("k", 1e3), ("M", 1e6)])] * 3)
def test_any_prefix_gives_the_same(evaluate, a, b, c):
    result = evaluate(
        "I = U / R",
        f"U: {{value: {2 / a[1]:e} {a[0]}V, standard: {0.006 / b[1]:e} {b[0]}V}}",
        f"R: {{value: {50 / c[1]:e} {c[0]}Ω, standard: 0.4 %}}",
    )
    assert (result.value, result.u) == approx((0.04, 0.04 * 0.005))


def test_coefficients_that_cancel(evaluate):
    result = evaluate(
        "r = 1 + a1*d1 - a2*d2",
        *(f"{name}: {{value: 10e-6, standard: 1e-6, unit: 1/°C}}" for name in ("a1", "a2")),
        "d1: {value: 0.3 °C, standard: 0.01 °C}",
        "d2: {value: 0.1 °C, standard: 0.01 °C}",
    )
    assert result.u == approx(hypot(0.3, 0.1, 0.1, 0.1) * 1e-6)


@pytest.mark.parametrize(("kind", "value"), [("difference", 6), ("temperature", 825.45)])
def test_the_file_can_say_which(evaluate, kind, value):
    degrees = f"t: {{value: 2 °C, standard: 1 K, is: {kind}}}"
    result = evaluate("y = a * t", "a: {value: 3 V/K}", degrees)
    assert (result.value, result.warnings) == (approx(value), [])


@pytest.mark.parametrize(("value", "expanded"), [("45 %RH", 2), ("3 ppm", 0.5)])
def test_a_bare_uncertainty_beside_a_ratio_is_refused(evaluate, value, expanded):
    with pytest.raises(InputError, match=re.escape("b.yaml:4")):
        evaluate("y = x", f"x: {{value: {value}, expanded: {expanded}, k: 2}}")


def test_a_limit_of_two_parts(evaluate):
    result = evaluate("U = x", "x: {value: 10 V, limit: 6 ppm + 3 µV, distribution: rectangular}")
    assert result.u == approx(63e-6 / sqrt(3))


@pytest.mark.parametrize(
    ("written", "unit", "value"),
    [("1 psi", "Pa", 6894.757), ("1 inch", "mm", 25.4), ("212 °F", "°C", 100), ("2 VA", "W", 2)],
)
def test_units_of_the_trade(evaluate, written, unit, value):
    result = evaluate("y = x", f"x: {{value: {written}, standard: 1 %}}", unit=unit)
    assert result.value == approx(value)


def test_a_candela_is_no_time(evaluate):
    with pytest.raises(InputError):
        evaluate("y = x", "x: {value: 1 cd, standard: 1 %}", unit="s")


def test_a_word_of_python_is_a_name(evaluate):
    assert evaluate("L = 2 * lambda", "lambda: {value: 633 nm, standard: 1 pm}").u == approx(2e-12)


def test_one_reading_is_too_few(evaluate):
    with pytest.raises(InputError, match="needs at least two readings"):
        evaluate("y = x", "x: {readings: [5.001], unit: V}")

"""First order, against GTC and against sums done by hand."""

import math
import random

import GTC
import pytest
from pytest import approx
from support import AC_READINGS

from calrunner.uncertainty import rounding
from calrunner.uncertainty.budget import Budget, Coverage, DisplayUnit, Input, type_a
from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.model import parse_model
from calrunner.uncertainty.result import evaluate
from calrunner.uncertainty.screening import screen


def budget(model, *inputs, **more):
    return Budget(parse_model(model.split(";")), inputs, **more)


def normal(name, value, u, dof=math.inf):
    return Input(name, value, u, "normal", dof)


def read(name, readings):
    return type_a(name, readings, "", DisplayUnit())


def random_expression(rng, inputs, depth):
    """As text and as GTC's number. Each form is defined for every argument."""
    if depth == 0:
        name = rng.choice(list(inputs))
        return name, inputs[name]
    (a, x), (b, y) = (random_expression(rng, inputs, rng.randrange(depth)) for _ in "ab")
    return rng.choice(
        [
            lambda: (f"({a} + {b})", x + y),
            lambda: (f"({a} - 2.5 * {b})", x - 2.5 * y),
            lambda: (f"({a} * {b})", x * y),
            lambda: (f"({a} / (1 + {b}**2))", x / (1 + y**2)),
            lambda: (f"sqrt(1 + {a}^2)", GTC.sqrt(1 + x**2)),
            lambda: (f"exp(sin({a}))", GTC.exp(GTC.sin(x))),
            lambda: (f"ln(2 + cos({a}))", GTC.log(2 + GTC.cos(x))),
            lambda: (f"log10(3 + atan({a}))", GTC.log10(3 + GTC.atan(x))),
            lambda: (f"atan2({a}, 2 + sin({b}))", GTC.atan2(x, 2 + GTC.sin(y))),
            lambda: (f"((2 + sin({a})) ** cos({b}))", (2 + GTC.sin(x)) ** GTC.cos(y)),
            lambda: (f"asin(sin({a}) / 2)", GTC.asin(GTC.sin(x) / 2)),
            lambda: (f"(-acos(tan(cos({a}) / 2)))", -GTC.acos(GTC.tan(GTC.cos(x) / 2))),
        ]
    )()


@pytest.mark.parametrize("kind", ["independent", "correlated", "simultaneous"])
def test_random_models_agree_with_gtc(kind):
    rng = random.Random(kind)
    for _ in range(200):
        dofs = [math.inf] * 2 if kind == "correlated" else [rng.choice([3, 9.5, math.inf]), 20]
        ours = [
            normal(name, rng.uniform(-3, 3), rng.uniform(0.001, 0.1), dof)
            for name, dof in zip("abcd", [*dofs, 7, math.inf], strict=True)
        ]
        free = {"a", "b"} if kind == "correlated" else set()
        theirs = {
            i.name: GTC.ureal(i.value, i.u, i.dof, independent=i.name not in free) for i in ours
        }
        ties = {}
        if kind == "correlated":
            ties["correlations"] = (("a", "b", r := rng.uniform(-0.9, 0.9)),)
            GTC.set_correlation(r, theirs["a"], theirs["b"])
        elif kind == "simultaneous":
            series = [[rng.gauss(1, 0.05) for _ in range(6)] for _ in "ab"]
            ours[:2] = read("a", series[0]), read("b", series[1])
            theirs["a"], theirs["b"] = GTC.type_a.multi_estimate_real(series)
            ties["simultaneous"] = (("a", "b"),)
        text, expected = random_expression(rng, theirs, 4)
        result = evaluate(budget(f"y = {text}", *ours, **ties))
        assert result.value == approx(expected.x, rel=1e-9, abs=1e-12), text
        assert result.u == approx(expected.u, rel=1e-9), text
        assert (result.dof or math.inf) == approx(expected.df, rel=1e-9), text


def test_a_singular_correlation_matrix_is_valid():
    # GUM 5.2.2: ten 1 kΩ resistors compared with one standard give u = 10 × 0.1 Ω.
    names = [f"R{n}" for n in range(10)]
    ties = tuple((a, b, 1.0) for a in names for b in names if a < b)
    inputs = [normal(name, 1000, 0.1) for name in names]
    assert evaluate(budget(f"R = {'+'.join(names)}", *inputs, correlations=ties)).u == approx(1.0)


def test_impossible_correlations_are_refused():
    ties = (("a", "b", 0.9), ("b", "c", 0.9), ("a", "c", -0.9))
    with pytest.raises(BudgetError, match="impossible"):
        evaluate(budget("y = a + b + c", *(normal(n, 1, 1) for n in "abc"), correlations=ties))


def test_k_is_students_t_at_the_degrees_of_freedom_rounded_down():
    coverage = Coverage(probability=0.95)
    assert evaluate(budget("y = x", normal("x", 0, 1, 9.9), coverage=coverage)).k == approx(
        2.262, abs=5e-4
    )
    assert evaluate(budget("y = x", read("x", AC_READINGS), coverage=coverage)).k == approx(
        2.262, abs=5e-4
    )


def test_a_fixed_k_with_few_readings_states_what_it_covers():
    result = evaluate(budget("y = x", read("x", [1.0, 1.2, 1.1])))
    assert result.probability == approx(2 / math.sqrt(2 + 2**2))  # t with 2 degrees of freedom
    assert "fewer than 9 degrees of freedom" in result.warnings[0]
    assert not evaluate(budget("y = x", read("x", AC_READINGS))).warnings


def test_two_readings_keep_their_mean_under_a_monte_carlo_interval():
    coverage = Coverage(probability=0.95, monte_carlo="symmetric")
    result = evaluate(budget("y = x", read("x", [1.0, 1.2]), coverage=coverage))
    assert (result.value, result.u) == (approx(1.1), approx(0.1))
    assert result.k == approx(12.706, rel=0.02)  # GUM table G.2


def test_identical_readings_and_a_zero_term_give_a_sound_budget():
    inputs = read("x", [0.1] * 10), normal("z", 0, 0), normal("s", 0, 2e-6)
    result = evaluate(budget("y = x + z + s", *inputs, coverage=Coverage(probability=0.95)))
    assert (result.value, result.u, result.dof, result.warnings) == (0.1, 2e-6, None, [])


def test_a_budget_with_no_uncertainty_says_so():
    result = evaluate(budget("y = x", read("x", [2.0] * 3), coverage=Coverage(probability=0.95)))
    assert result.reported == {"value": "2", "U": "0"}
    assert "uncertainty is zero" in result.warnings[0]


@pytest.mark.parametrize("model", ["y = 1 / x", "y = sqrt(x - 1)", "y = sqrt(x)", "y = ln(x)"])
def test_a_model_outside_its_domain_is_refused(model):
    with pytest.raises(BudgetError):
        evaluate(budget(model, normal("x", 0, 1)))


def test_a_dominant_rectangle_and_a_vanishing_sensitivity_are_pointed_out():
    box = Input("x", 0, 1, "rectangular")
    assert "x dominates" in evaluate(budget("y = x + z", box, normal("z", 0, 0.29))).warnings[0]
    assert not evaluate(budget("y = x + z", box, normal("z", 0, 0.31))).warnings
    assert (
        "not linear in z"
        in evaluate(budget("y = x + z^2", normal("x", 0, 1), normal("z", 0, 1))).warnings[0]
    )


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        (AC_READINGS, None),
        ([10.01] * 4 + [10.02] + [10.01] * 5, None),  # a flicker of one count
        ([100.01] * 4 + [100.02] + [100.01] * 5, None),
        ([*AC_READINGS[:6], 1.999950, *AC_READINGS[7:]], "reading 7 is an outlier"),
        ([1.999700, *AC_READINGS[1:]], "may not have settled"),
        ([x + 2e-5 * n for n, x in enumerate(AC_READINGS)], "rising trend"),
    ],
)
def test_readings_are_screened_and_none_is_removed(readings, expected):
    warnings = screen(readings)
    assert [expected in warning for warning in warnings] == [True] * bool(expected)
    assert evaluate(budget("y = x", read("x", readings))).value == approx(sum(readings) / 10)


@pytest.mark.parametrize(
    ("value", "expanded", "floor", "text"),
    [
        (10931.387, 529.63, 0, "10930 ± 530"),
        (-169.7e-6, 126.52e-6, 0, "-0.00017 ± 0.00013"),
        (1.0, 3.6e-5, 0, "1.000000 ± 0.000036"),
        (1.23456, 0.0996, 0, "1.23 ± 0.10"),
        (1.23456, 0.0125, 0, "1.235 ± 0.013"),
        (-0.00004, 0.02, 0, "0.000 ± 0.020"),
        (1e-7, 5.5e-11, 0, "0.000000100000 ± 0.000000000055"),
        (5.0, 0.010, 0.0123, "5.000 ± 0.013"),  # ordinary rounding would go below the CMC
        (5.0, 0.0124, 0.0123, "5.000 ± 0.013"),
    ],
)
def test_rounding(value, expanded, floor, text):
    assert "{value} ± {U}".format(**rounding.report(value, expanded, floor)) == text

import math
from statistics import NormalDist

import pytest
from pytest import approx
from scipy import stats
from support import AC_READINGS
from test_engine import budget, normal, read

from calrunner.uncertainty.budget import Coverage, Input
from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.monte_carlo import monte_carlo
from calrunner.uncertainty.result import evaluate

P95 = Coverage(probability=0.95)
SHAPES = {
    "normal": stats.norm(),
    "rectangular": stats.uniform(-math.sqrt(3), 2 * math.sqrt(3)),
    "triangular": stats.triang(0.5, -math.sqrt(6), 2 * math.sqrt(6)),
    "arcsine": stats.arcsine(-math.sqrt(2), 2 * math.sqrt(2)),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
@pytest.mark.parametrize("correlated", [False, True])
def test_each_distribution_has_its_own_quantiles(shape, level, correlated):
    inputs = Input("x", 10, 1, shape), normal("z", 0, 1)
    ties = (("x", "z", 0.5),) * correlated
    sampled = budget(
        "y = x + 0 * z", *inputs, coverage=Coverage(probability=level), correlations=ties
    )
    found, end = monte_carlo(sampled, 400_001), SHAPES[shape].ppf((1 + level) / 2)
    assert (found.value, found.u) == approx((10, 1), abs=0.008)
    assert found.symmetric == approx((10 - end, 10 + end), abs=0.02 * end)


def test_a_seed_gives_one_result_on_any_number_of_threads():
    sampled = budget("y = a * b + a", normal("a", 1, 0.1), Input("b", 2, 0.1, "triangular"))
    results = [monte_carlo(sampled, 333_333, seed=7, threads=count) for count in (1, 2, 5)]
    assert results[0] == results[1] == results[2] != monte_carlo(sampled, 333_333, seed=8)


def test_readings_are_drawn_from_students_t():
    x = read("x", AC_READINGS)
    found = monte_carlo(budget("y = x", x, coverage=P95))
    assert found.u == approx(x.u * math.sqrt(9 / 7), rel=0.01)  # JCGM 101 6.4.9.4
    assert found.symmetric[1] - x.value == approx(2.262 * x.u, rel=0.01)


def test_simultaneous_and_reduced_readings_keep_their_correlation():
    a, b = [1.0, 1.2, 0.9, 1.1, 1.05, 0.95], [2.0, 2.21, 1.9, 2.09, 2.06, 1.95]
    differences = read("d", [y - x for x, y in zip(a, b, strict=True)])
    for tie in ("simultaneous", "reduction"):
        sampled = budget(
            "y = b - a", read("a", a), read("b", b), coverage=P95, **{tie: (("a", "b"),)}
        )
        half_width = monte_carlo(sampled).symmetric[1] - differences.value
        assert half_width == approx(2.571 * differences.u, rel=0.02)


def test_full_correlation_cancels():
    inputs = normal("a", 1, 0.1), normal("b", 1, 0.1)
    assert (
        monte_carlo(budget("y = a - b", *inputs, correlations=(("a", "b", 1.0),)), 1000).u < 1e-12
    )


def test_first_order_is_validated_only_where_it_holds():
    assert monte_carlo(budget("y = x", normal("x", 0, 1), coverage=P95)).validates_first_order
    found = monte_carlo(budget("y = x", Input("x", 0, 1, "rectangular"), coverage=P95))
    assert not found.validates_first_order
    assert "does not validate" in found.warnings[0]


def test_a_budget_can_choose_the_monte_carlo_interval():
    chosen = Coverage(probability=0.95, monte_carlo="symmetric")
    result = evaluate(budget("y = x", Input("x", 0, 1, "rectangular"), coverage=chosen))
    assert (result.k, result.U) == approx((0.95 * math.sqrt(3),) * 2, rel=0.003)
    assert result.warnings == []


def test_the_adaptive_procedure_stops_when_it_is_stable():
    found = monte_carlo(budget("y = x", normal("x", 0, 2), coverage=P95), trials=None)
    assert found.trials < 5_000_000
    assert found.symmetric == approx((-3.92, 3.92), abs=0.02)


def test_trials_outside_the_domain_are_counted():
    found = monte_carlo(budget("y = sqrt(x)", normal("x", 1, 1)), 200_000)
    assert found.outside_domain == approx(200_000 * NormalDist().cdf(-1), rel=0.02)
    assert f"{found.outside_domain} of 200000 trials" in found.warnings[0]
    assert math.isfinite(found.value + found.u)


@pytest.mark.parametrize("trials", [0, 5, 10**9])
def test_the_number_of_trials_is_bounded(trials):
    with pytest.raises(BudgetError, match="number of trials"):
        monte_carlo(budget("y = x", normal("x", 0, 1)), trials)

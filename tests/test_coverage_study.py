"""The short form of benchmarks/coverage_study.py."""

import statistics

import pytest
from coverage_study import METHODS, calibrate


@pytest.mark.parametrize("method", METHODS)
def test_the_stated_interval_holds_the_truth(method):
    misses, held = zip(*(calibrate(method, seed) for seed in range(20)), strict=True)
    # An honest 95 % interval misses 4 or more of 20 less than 2 % of the time; and the spread of
    # 20 is between 0.6 and 1.45 of the true one 99 % of the time.
    assert sum(held) >= 17
    assert 0.6 < statistics.stdev(misses) < 1.45

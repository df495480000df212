"""10^6 trials of the shunt budget with a coverage interval, beside MetroloPy, suncal and numpy."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

import metrolopy
import numpy as np
import suncal

import calrunner

FILE = Path(__file__).with_name("shunt.yaml")
TRIALS, LEVEL, ROUNDS = 10**6, 0.9545, 15
# Each input: its value, half-width or standard deviation, and distribution.
VOLTS = {
    "U": (1.0, 4.3e-6, "uniform"),
    "temp": (0.0, 0.5e-6, "triangular"),
    "lin": (0.0, 0.4e-6, "uniform"),
    "res": (0.0, 5e-9, "uniform"),
    "cal": (0.0, 0.25e-6, "normal"),
    "emf": (0.0, 0.1e-6, "uniform"),
}
OHMS = {
    "R": (1.0, 12.5e-6, "normal"),
    "drift": (0.0, 6e-6, "uniform"),
    "warmth": (0.0, 30e-6, "triangular"),
}


def with_calrunner():
    budget = calrunner.load_budget(FILE)
    return lambda: budget.monte_carlo(TRIALS).symmetric


def with_numpy():
    random = np.random.default_rng(1)

    def draw(value, size, shape):
        if shape == "normal":
            return random.normal(value, size, TRIALS)
        if shape == "uniform":
            return random.uniform(value - size, value + size, TRIALS)
        return random.triangular(value - size, value, value + size, TRIALS)

    def trials():
        current = sum(draw(*x) for x in VOLTS.values()) / sum(draw(*x) for x in OHMS.values())
        current.mean(), current.std()
        return np.quantile(current, [(1 - LEVEL) / 2, (1 + LEVEL) / 2])

    return trials


def with_metrolopy():
    def quantity(value, size, shape):
        if shape == "normal":
            return metrolopy.gummy(value, size)
        if shape == "uniform":
            return metrolopy.gummy(metrolopy.UniformDist(center=value, half_width=size))
        return metrolopy.gummy(metrolopy.TriangularDist(value, half_width=size))

    current = sum(quantity(*x) for x in VOLTS.values()) / sum(quantity(*x) for x in OHMS.values())
    current.p, current.cimethod = LEVEL, "symmetric"

    def trials():
        current.sim(TRIALS)
        return current.cisim

    return trials


def with_suncal():
    model = suncal.Model(f"current = ({' + '.join(VOLTS)}) / ({' + '.join(OHMS)})")
    for name, (value, size, shape) in (VOLTS | OHMS).items():
        spread = {"std": size} if shape == "normal" else {"a": size}
        model.var(name).measure(value).typeb(dist=shape, **spread)

    def trials():
        interval = model.monte_carlo(samples=TRIALS).expand("current", conf=LEVEL)
        return interval.low, interval.high

    return trials


def peak_megabytes():
    """Of a process of its own. Linux only: getrusage would count this process's memory too."""
    code = (
        f"import calrunner; calrunner.load_budget({str(FILE)!r}).monte_carlo(10**7);"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    return int(subprocess.check_output([sys.executable, "-c", code])) * 1024 / 1e6


def main():
    makers = (with_calrunner, with_numpy, with_metrolopy, with_suncal)
    rivals = {make.__name__.removeprefix("with_"): make() for make in makers}
    intervals = {name: trials() for name, trials in rivals.items()}
    times = {name: [] for name in rivals}
    for _ in range(ROUNDS):  # in turn, so that a busy moment harms all alike
        for name, trials in rivals.items():
            start = time.perf_counter()
            trials()
            times[name].append(time.perf_counter() - start)
    medians = {name: statistics.median(each) for name, each in times.items()}
    for name, (low, high) in intervals.items():
        print(f"{name:10} {1e3 * medians[name]:6.1f} ms   half-width {5e5 * (high - low):.2f} µA")
    ours = medians.pop("calrunner")
    print(f"{min(medians.values()) / ours:.1f} times as fast as the fastest of the others")
    if sys.platform == "linux":
        print(f"10^7 trials: {peak_megabytes():.0f} MB at the peak, for the whole process")


if __name__ == "__main__":
    main()

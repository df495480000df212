"""How often the stated interval holds the truth, over whole simulated calibrations.

The hidden errors are drawn from limits that are written out here, from the data sheets and the
example certificates, so a wrong look-up in calrunner shows as a wrong spread.
"""

import statistics
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from simulated import run

RUNS = 1000
PPM = 1e-6


class Chance:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def error(self, rectangular=(), triangular=(), normal=()):
        """The sum of errors with these half-widths and standard deviations."""
        return float(
            sum(self.random.uniform(-a, a) for a in rectangular)
            + sum(self.random.triangular(-a, 0, a) for a in triangular)
            + sum(self.random.normal(0, s) for s in normal)
        )


def flaw(function, gain, noise="0 ppm"):
    return {"flaws": {function: {"gain": gain, "noise": noise}}}


def direct(chance):
    unit = chance.error([300 * PPM])
    meter = chance.error([120 * PPM], [8 * PPM], [32.5 * PPM])
    truth = {
        "5500A": flaw("dc_current", unit, "2 ppm"),
        "3458A": flaw("dc_current", meter, "1 ppm"),
    }
    return "dc-current-direct", "1 A", {"truth": truth}, -unit


def shunt(chance):
    unit = chance.error([300 * PPM])
    meter = chance.error([4.3 * PPM, 0.4 * PPM], [0.5 * PPM], [0.25 * PPM])
    resistor = 1 + chance.error([6 * PPM], [30 * PPM], [12.5 * PPM])
    truth = {
        "5500A": flaw("dc_current", unit, "2 ppm"),
        "3458A": flaw("dc_voltage", meter, "0.05 ppm"),
        "shunt-1": {"value": f"{resistor!r} ohm"},
    }
    simulation = {"truth": truth, "thermal_emf": f"{chance.error([1e-7])!r} V"}
    return "dc-current-shunt", "1 A", simulation, -unit


def ac_voltage(chance):
    unit = chance.error([100 * PPM])
    source = chance.error([46 * PPM], [5 * PPM], [17 * PPM])
    truth = {"3458A": flaw("ac_voltage", unit, "4 ppm"), "5730A": flaw("ac_voltage", source)}
    return "ac-voltage", "2 V 1 kHz", {"truth": truth}, 2 * unit


def attenuator(chance):
    factor = 11_000 * (1 + chance.error([0.03]))
    truth = {
        "attenuator": {"value": factor},
        "generator": {"pulse_scatter": 0.012},
        "scope-1": flaw("pulse", chance.error([0.015]), "0.02 div"),
        "scope-2": flaw("pulse", chance.error([0.015]), "0.02 div"),
        "sensor": {"value": f"{2.15e-5 * (1 + chance.error(normal=[0.042 / 1.96]))!r} m"},
        "strip-line": {"value": f"{0.478 + chance.error(normal=[1e-4 / 1.96])!r} m"},
    }
    return "attenuator", "6.5 kV", {"truth": truth}, factor


def corrected(chance):
    """The calibrator is 2 ppm low on its certificate, and has moved since."""
    unit = chance.error([4 * PPM])
    stability, half_step, warming = 1 * PPM, 0.5e-6 / 10, 2 * (0.15 * PPM + 0.2e-6 / 10)
    source = -2 * PPM + chance.error([stability, half_step], [warming], [0.3 * PPM])
    truth = {"3458A": flaw("dc_voltage", unit, "0.05 ppm"), "5730A": flaw("dc_voltage", source)}
    return str(Path(__file__).with_name("corrected.yaml")), "10 V", {"truth": truth}, 10 * unit


def handheld(chance):
    """A steady display, typed once. The calibrator's limit is one of 99 %."""
    unit = chance.error([500 * PPM])
    source = chance.error(normal=[(12 + 20 / 3.3) * PPM / 2.576])
    truth = {"meter": flaw("dc_voltage", unit), "5522A": flaw("dc_voltage", source)}
    return "fluke-87v", "3.3 V", {"truth": truth}, 3.3 * unit


def bench_meter(chance):
    unit = chance.error([30 * PPM])
    source = chance.error(normal=[(12 + 20 / 10) * PPM / 2.576])
    truth = {"meter": flaw("dc_voltage", unit, "0.7 ppm"), "5522A": flaw("dc_voltage", source)}
    return "keysight-34401a", "10 V", {"truth": truth}, 10 * unit


CERTIFICATE = {
    "uncertainty": [{"values": "10 V", "error": "20 µV", "expanded": "6 µV", "k": 2}],
    "stability": [{"limit": "1 ppm", "interval": "1 year", "source": "an example"}],
}
METHODS = (direct, shunt, ac_voltage, attenuator, corrected, handheld, bench_meter)
BENCHES = {
    corrected: {"units": {"5730A": {"certificate": CERTIFICATE}}},
    handheld: {"like": "workshop", "units": {"meter": {"model": "87V"}}},
    bench_meter: {"like": "workshop", "units": {"meter": {"model": "34401A"}}},
}


def calibrate(method, seed):
    """The result's distance from the truth in units of u, and whether U covers it."""
    procedure, point, simulation, truth = method(Chance([METHODS.index(method), seed]))
    simulation |= {"start": "2026-03-02T09:00:00Z", "seed": seed}
    with tempfile.TemporaryDirectory() as folder:
        (result,) = run(
            procedure, [point], Path(folder), simulation, **BENCHES.get(method, {})
        ).points
    miss = (result.value if result.error is None else result.error) - truth
    return miss / result.u, abs(miss) <= result.U


def main():
    with ProcessPoolExecutor() as pool:
        for method in METHODS:
            if sys.argv[1:] and method.__name__ not in sys.argv[1:]:
                continue
            misses, held = zip(*pool.map(partial(calibrate, method), range(RUNS)), strict=True)
            print(
                f"{method.__name__:11} holds the truth in {100 * sum(held) / RUNS:.1f} % of {RUNS};"
                f" (result - truth)/u has mean {statistics.mean(misses):+.3f}"
                f" and spread {statistics.stdev(misses):.3f}",
                flush=True,
            )


if __name__ == "__main__":
    main()

"""The runner's own time, the bench time that it wastes, and how it grows with the points."""

import statistics
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

from simulated import run

from calrunner.planned.run_plan import LEAD_CHANGE_TIME
from calrunner.simulator.instruments.fluke_models import SimulatedFluke5500A, SimulatedFluke5730A
from calrunner.simulator.instruments.hp_34401a import Hp34401A
from calrunner.simulator.instruments.multimeter_input import AnalogInput


def timed(procedure, points=(), bench="default"):
    # In the working folder, because a temporary one may be in memory, where a sync is free.
    with tempfile.TemporaryDirectory(dir=".") as folder:
        start = time.perf_counter()
        record = run(procedure, points, Path(folder), bench=bench)
        return time.perf_counter() - start, record


def noting(owner, name, notes):
    """Note each duration that a simulated instrument works out for itself, and when."""
    original = getattr(owner, name)

    def noted(self, *arguments):
        seconds = original(self, *arguments)
        bench = self._bench if owner is AnalogInput else self.bench
        notes.append((bench.clock.now(), name, seconds))
        return seconds

    return patch.object(owner, name, noted)


def least_and_taken(record, notes):
    """For the points alone: one settling and the readings, without the lead checks."""
    least = taken = 0.0
    for entries in record.attempts.values():
        setting = next(e for e in entries if e.kind == "setting" and e.use == "kept")
        begun, set_at, ended = (entry.at for entry in (entries[0], setting, entries[-1]))
        inside = [(name, seconds) for at, name, seconds in notes if set_at <= at < ended]
        least += sum(seconds for name, seconds in inside if name == "seconds")
        least += max(seconds for name, seconds in inside if name == "settling_time")
        taken += (ended - begun).total_seconds()
    return least, taken


def whole_34401a():
    """The least is ten readings at each point and zero, one settling, and the lead changes."""
    notes = []
    with noting(Hp34401A, "seconds", notes), noting(SimulatedFluke5500A, "settling_time", notes):
        own, record = timed("keysight-34401a", bench="workshop")
    least = taken = 0.0
    for entries in record.attempts.values():
        begun, ended = entries[0].at, entries[-1].at
        inside = [(name, seconds) for at, name, seconds in notes if begun <= at < ended]
        needed = sum(e.kind == "reading" and e.use in ("kept", "zero") for e in entries)
        least += needed * [seconds for name, seconds in inside if name == "seconds"][-1]
        least += max((seconds for name, seconds in inside if name == "settling_time"), default=0)
        taken += (ended - begun).total_seconds()
    by_hand = LEAD_CHANGE_TIME * len(record.plan.lead_changes)
    print(
        f"keysight-34401a    runner and simulator {own:.2f} s; the bench's {taken:.0f} s is "
        f"{100 * (taken / least - 1):.1f} % over the least, and with {by_hand:.0f} s of lead "
        f"changes {100 * ((taken + by_hand) / (least + by_hand) - 1):.1f} %"
    )


def main():
    timed("dc-voltage", ["1 V"])
    for procedure in ("dc-current-direct", "dc-current-shunt", "ac-voltage"):
        notes = []
        with (
            noting(AnalogInput, "seconds", notes),
            noting(SimulatedFluke5500A, "settling_time", notes),
            noting(SimulatedFluke5730A, "settling_time", notes),
        ):
            own, record = timed(procedure)
        least, taken = least_and_taken(record, notes)
        print(
            f"{procedure:18} runner and simulator {own:.2f} s, {100 * own / taken:.2f} % of the "
            f"bench's {taken:.0f} s, which is {100 * (taken / least - 1):.1f} % over the least"
        )
    whole_34401a()
    points = [f"{2 + n / 50:g} V" for n in range(200)]
    few, many = (
        statistics.median(timed("dc-voltage", points[:count])[0] for _ in range(3))
        for count in (20, 200)
    )
    print(f"20 points {few:.2f} s, 200 points {many:.2f} s: {many / few:.1f} times")


if __name__ == "__main__":
    main()

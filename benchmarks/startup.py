"""Whole processes: the help, a budget, a plan, the demo, and importing GTC for comparison."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BUDGET = str(Path(__file__).with_name("shunt.yaml").resolve())
COMMANDS = {
    "calrunner --help": ["-m", "calrunner", "--help"],
    "calrunner budget": ["-m", "calrunner", "budget", BUDGET],
    "planning a 34401A": ["-m", "calrunner", "plan", "keysight-34401a", "--bench", "workshop"],
    "import GTC": ["-c", "import GTC"],
    "calrunner demo": ["-m", "calrunner", "demo"],
}


def main():
    times = {name: [] for name in COMMANDS}
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(9):
            for name, arguments in COMMANDS.items():
                start = time.perf_counter()
                subprocess.run(
                    [sys.executable, *arguments], cwd=folder, check=True, capture_output=True
                )
                times[name].append(time.perf_counter() - start)
    for name, each in times.items():
        print(f"{name:18} {statistics.median(each):.2f} s")


if __name__ == "__main__":
    main()

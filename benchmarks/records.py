"""Whole processes: a 200-point certificate, a recall, and a history query over 10,000 runs."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from simulated import run

RUNS, RECALLED = 10_000, 1000


def seconds(*arguments, rounds=5):
    def once():
        start = time.perf_counter()
        command = [sys.executable, "-m", "calrunner", *map(str, arguments)]
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(rounds))


def copy(record, count):
    """Links to one journal: each is read as a run, and the disk holds it once."""
    for number in range(count):
        journal = record.folder.parent / f"copy-{number}" / "journal.jsonl"
        journal.parent.mkdir()
        if number % 1000 == 0:  # NTFS allows a file 1023 links
            original = shutil.copy(record.folder / journal.name, journal)
        else:
            os.link(original, journal)


def main(folder):
    os.environ["CALRUNNER_CACHE"] = str(folder / "cache")
    long = run("dc-voltage", [f"{2 + n / 50:g} V" for n in range(200)], folder)
    print(f"200-point certificate  {seconds('report', long.folder):.2f} s")
    print(f"  with the annex       {seconds('report', long.folder, '--annex'):.2f} s")

    whole = run("fluke-87v", [], folder / "87v", bench="workshop")
    print(f"a whole 87V's          {seconds('report', whole.folder):.2f} s")

    ten = run("dc-voltage", [f"{n} V" for n in range(1, 11)], folder / "recall")
    copy(ten, RECALLED - 1)
    recall = "recall", "5730001", "--error", "2 ppm", "--records", ten.folder.parent
    print(f"recall over {RECALLED} runs  {seconds(*recall, rounds=1):.1f} s")

    other, records = run("dc-current-direct", ["1 A"], folder), folder / "records"
    copy(other, RUNS - 2)
    query = "history", "EX-3458", "--records", records
    print(f"indexing {RUNS} runs    {seconds(*query, rounds=1):.1f} s")
    print(f"a query, once indexed  {seconds(*query):.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))

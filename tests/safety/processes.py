"""Runs in processes of their own, against a simulator that says what is live."""

import os
import re
import signal
import subprocess
import sys

import pytest
import yaml
from support import eventually, kept, running

from calrunner.definitions.loading import load_equipment
from calrunner.jobs.connection import SimulatorOptions
from calrunner.jobs.served_simulator import served_simulator
from calrunner.records import entries
from calrunner.records.journal import read_journal
from calrunner.records.record import RunRecord

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signal or pipe")

SHORT_LEASE = "from calrunner.safety import guardian; guardian.SILENCE = 3.0\n"
# The runner stalls in the sync of the first line that holds WORD, until the file 'go' appears.
STALL = """
import os, pathlib, time
def fsync(_):
    for journal in pathlib.Path("records").glob("*/journal.jsonl"):
        if {word!r} in journal.read_bytes():
            pathlib.Path("stalled").touch()
            while not os.path.exists("go"):
                time.sleep(0.02)
os.fsync = fsync
"""
# The first reading after a change of range is a little low.
AT_SECOND_READING = STALL.format(word=b'"use": "kept", "value": 100.0, "unit"')
TELL_GUARDIAN = """
import pathlib, subprocess
class Popen(subprocess.Popen):
    def __init__(self, command, **options):
        super().__init__(command, **options)
        if "guard" in command[-1]:
            pathlib.Path("guardian.pid").write_text(str(self.pid))
subprocess.Popen = Popen
"""


class Bench:
    """A served simulator at 40 times real time, where one reading takes a real second."""

    def __init__(self, lab, stack):
        self.lab, self.stack, self.path = lab, stack, lab.folder / "served.yaml"

    def serve(self, link="vxi11", readings=30, **changes):
        self.lab.write(
            "instruments/quick.yaml", {"like": "3458A", "measures": {"dc_voltage": {"autocal": []}}}
        )
        roles = {
            "reference": {"source": "dc_voltage"},
            "dut": {"meter": "dc_voltage", "settings": {"nplc": 1000}},
        }
        self.lab.procedure("dc-voltage", roles=roles, readings=readings, discard=0)
        truth = {"5730A": {"link": link}} | (
            {"3458A": {"link": link}} if link == "prologix" else {}
        )
        source = self.lab.bench({"truth": truth}, units={"3458A": {"model": "quick"}}, **changes)
        served = served_simulator(load_equipment(source), SimulatorOptions(speed=40), self.path)
        self.controls = self.stack.enter_context(served).controls
        return self

    def start(self, procedure="dc-voltage", point="100 V", *more, yes=True, **options):
        arguments = procedure, "--bench", self.path, "--points", point, *more
        yes = ["--yes"] if yes and options.get("stdin") != subprocess.PIPE else []
        return self.stack.enter_context(running("run", *arguments, *yes, **options))

    def live(self):
        return self.controls.state()["live"]

    def record(self):
        """As far as it has been written, which may be in the middle of a line."""
        journal = eventually(lambda: next(self.lab.records.glob("*/journal.jsonl"), None))
        return RunRecord(journal.parent, eventually(lambda: read_journal(journal.parent).entries))

    def measuring(self, source="5730A"):
        eventually(lambda: kept(self.record()))
        assert self.live() == [source]

    def levels(self):
        return [e.level for e in self.record().of_kind(entries.OutputEntry) if e.state == "live"]

    def edited(self, change):
        data = yaml.safe_load(self.path.read_text(encoding="utf-8"))
        change(data)
        return self.lab.write("edited.yaml", data)


def answer_until(runner, wanted):
    """Take the usual answer to each prompt, and return all that was shown up to `wanted`."""
    shown, line = "", ""
    while not re.search(wanted, shown):
        character = runner.stderr.read(1)
        assert character, shown
        shown, line = shown + character, "" if character == "\n" else line + character
        if line.endswith((") > ", "]: ", "later): ")) and not re.search(wanted, shown):
            runner.stdin.write("yes\n" if line.startswith("(type yes") else "\n")
            runner.stdin.flush()
    return shown


def assert_attempt_is_void(bench, runner):
    _, said = runner.communicate()
    record = bench.record()
    assert (runner.returncode, record.results, bench.live()) == (3, {}, [])
    assert bench.levels() == ["1 V", "100 V"]
    return said


def kill_guardian(lab):
    os.kill(int((lab.folder / "guardian.pid").read_text()), getattr(signal, "SIGKILL", 15))

"""Real signals, against a simulator that outlives the runner."""

import os
import signal
import subprocess
import sys

import pytest
from support import cli, cli_json, eventually, kept, running

from calrunner.definitions.loading import load_equipment
from calrunner.records.journal import read_journal
from calrunner.records.record import evaluate_folder
from calrunner.simulator.remote import remote_hands

posix = pytest.mark.skipif(sys.platform == "win32", reason="these signals do not exist on Windows")


@pytest.fixture
def bench(lab):
    """'calrunner sim' in real time, where one reading takes more than 30 s."""
    meter = {"like": "3458A", "measures": {"dc_voltage": {"autocal": []}}}
    lab.write("instruments/quick.yaml", meter)
    roles = {
        "reference": {"source": "dc_voltage"},
        "dut": {"meter": "dc_voltage", "settings": {"nplc": 1000}},
    }
    lab.procedure("dc-voltage", roles=roles, readings=2, discard=0)
    source = lab.bench(units={"3458A": {"model": "quick"}})
    path = lab.folder / "served.yaml"
    with running("sim", "--bench", source, "--write", path, "--speed", 40):
        eventually(path.exists)
        yield path


def live(bench):
    return remote_hands(load_equipment(bench).bench.simulator).state()["live"]


def at_100_volts(lab, bench):
    """Wait until the first reading is in the journal, and the second under way."""
    journal = eventually(lambda: next(lab.records.glob("*/journal.jsonl"), None))
    readings = lambda: [e for e in read_journal(journal.parent).entries if e["kind"] == "reading"]  # noqa: E731
    eventually(lambda: any(entry["use"] == "kept" for entry in readings()))
    assert live(bench) == ["5730A"]
    return journal.parent


def run(bench, **options):
    return running("run", "dc-voltage", "--bench", bench, "--points", "100 V", "--yes", **options)


@posix
@pytest.mark.parametrize("names", ["SIGINT SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_in_the_middle_of_a_reading_ends_in_standby(lab, bench, names):
    with run(bench) as runner:
        folder = at_100_volts(lab, bench)
        for name in names.split():
            runner.send_signal(getattr(signal, name))
        runner.communicate()
    assert (runner.returncode, live(bench)) == (130, [])
    record = evaluate_folder(folder)
    assert (record.status, len(kept(record))) == ("stopped", 1)


def test_the_guardian_ends_a_killed_run_in_standby_and_it_can_be_finished(lab, bench):
    with run(bench) as runner:
        folder = at_100_volts(lab, bench)
        runner.kill()
        _, said = runner.communicate()  # the guardian holds the pipe until it is done
    assert "Its guardian has put the sources in standby" in said
    assert live(bench) == []
    assert evaluate_folder(folder).status == "interrupted"
    assert cli_json("resume", folder, "--yes")["status"] == "complete"


@posix
def test_a_closed_terminal_ends_in_standby(lab, bench):
    ours, theirs = os.openpty()
    with run(bench, stdin=theirs, stdout=theirs, stderr=theirs) as runner:
        os.close(theirs)
        folder = at_100_volts(lab, bench)
        os.close(ours)
        runner.send_signal(signal.SIGHUP)
        runner.wait()
    assert live(bench) == []
    assert evaluate_folder(folder).status == "stopped"


def test_a_second_run_is_refused_but_standby_works(lab, bench):
    with run(bench, stderr=subprocess.DEVNULL):
        at_100_volts(lab, bench)
        second = cli("run", "dc-voltage", "--bench", bench, "--points", "1 V", "--yes")
        assert (second.exit_code, live(bench)) == (3, ["5730A"])
        assert "the bench is in use" in second.stderr
        units = cli_json("standby", "--bench", bench)["units"]
        assert {unit["unit"]: unit["reply"] for unit in units} == {
            "5730A": "standby",
            "5500A": "standby",
        }
        assert live(bench) == []

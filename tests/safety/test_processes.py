"""Real processes and signals, against a simulator that says what is live."""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress

import pytest
import yaml
from support import cli, cli_json, eventually, kept, running

from calrunner.console.run_thread import RunThread
from calrunner.definitions.loading import load_equipment
from calrunner.jobs.bench_work import Options
from calrunner.jobs.connection import SimulatorOptions
from calrunner.jobs.runs import Request
from calrunner.jobs.served_simulator import served_simulator
from calrunner.records import entries
from calrunner.records.journal import read_journal
from calrunner.records.record import Record
from calrunner.safety.standby import ALARM_FILE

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
        return Record(journal.parent, eventually(lambda: read_journal(journal.parent).entries))

    def measuring(self, source="5730A"):
        eventually(lambda: kept(self.record()))
        assert self.live() == [source]

    def levels(self):
        return [e.level for e in self.record().of_kind(entries.Output) if e.state == "live"]

    def edited(self, change):
        data = yaml.safe_load(self.path.read_text(encoding="utf-8"))
        change(data)
        return self.lab.write("edited.yaml", data)


@pytest.fixture
def bench(lab):
    with ExitStack() as stack:
        yield Bench(lab, stack)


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


@posix
@pytest.mark.parametrize("names", ["SIGINT SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_in_the_middle_of_a_reading_ends_in_standby(bench, names):
    runner = bench.serve().start()
    bench.measuring()
    for name in names.split():
        runner.send_signal(getattr(signal, name))
    _, said = runner.communicate()
    assert (runner.returncode, bench.live(), bench.record().status) == (130, [], "stopped")
    assert "read back from the Fluke 5730A and the Fluke 5500A" in said


def test_the_guardian_ends_a_killed_run_in_standby_and_it_can_be_finished(bench):
    runner = bench.serve(readings=2).start(prelude=AT_SECOND_READING)
    bench.measuring()
    runner.kill()
    _, said = runner.communicate()  # the guardian holds the pipe until it is done
    assert "Its guardian has put the sources in standby: read back from the Fluke 5730A" in said
    assert (bench.live(), bench.record().status) == ([], "interrupted")
    assert cli_json("resume", bench.record().folder, "--yes")["status"] == "complete"


@posix
def test_a_closed_terminal_ends_in_standby(bench):
    ours, theirs = os.openpty()
    runner = bench.serve().start(stdin=theirs, stdout=theirs, stderr=theirs)
    os.close(theirs)
    bench.measuring()
    os.close(ours)
    runner.send_signal(signal.SIGHUP)
    runner.wait()
    assert (bench.live(), bench.record().status) == ([], "stopped")


def assert_attempt_is_void(bench, runner):
    _, said = runner.communicate()
    record = bench.record()
    assert (runner.returncode, record.results, bench.live()) == (3, {}, [])
    assert bench.levels() == ["1 V", "100 V"]
    return said


@posix
def test_a_suspended_runner_loses_its_lease_and_switches_nothing_on_when_it_wakes(bench):
    runner = bench.serve().start()
    bench.measuring()
    runner.send_signal(signal.SIGSTOP)
    eventually(lambda: not bench.live())
    runner.send_signal(signal.SIGCONT)
    said = assert_attempt_is_void(bench, runner)
    assert "held up for over 10 s" in said, said


def test_a_stalled_disk_loses_the_lease(lab, bench):
    runner = bench.serve().start(prelude=SHORT_LEASE + AT_SECOND_READING)
    bench.measuring()
    eventually(lambda: not bench.live())
    lab.write("go", "")
    assert "No reading of this attempt counts" in assert_attempt_is_void(bench, runner)
    assert len(kept(bench.record())) == 2


def test_a_runner_that_stalls_just_before_switching_on_does_not(lab, bench):
    stall = STALL.format(word=b'"level": "100 V"')
    runner = bench.serve().start(
        "dc-voltage", "100 V", "--trace", "trace", prelude=SHORT_LEASE + stall
    )
    assert any("The runner was silent" in line for line in runner.stderr)
    lab.write("go", "")
    assert_attempt_is_void(bench, runner)
    assert (lab.folder / "trace").read_text().count("> OPER") == 1  # the lead check's


@pytest.mark.parametrize("link", ["prologix", "serial"])
def test_a_silent_runner_is_ended_to_free_a_link_that_takes_one_client(bench, link):
    runner = bench.serve(link).start(prelude=SHORT_LEASE + AT_SECOND_READING)
    _, said = runner.communicate()
    assert "was ended to free its link" in said
    assert (bench.live(), bench.levels()) == ([], ["1 V", "100 V"])


def test_a_slow_call_on_the_bus_extends_the_lease(bench):
    slow = """
import time
from calrunner.drivers import agilent_3458a, link, transports
read, read_line = link.Link.read, transports.Visa.read_line
waits = [0, 5]
def slowly(self, timeout):
    time.sleep(waits.pop(0) if timeout == 30 and waits else 0)
    return read_line(self, timeout)
link.Link.read = lambda self, timeout=30: read(self, timeout)
transports.Visa.read_line = slowly
"""
    runner = bench.serve(readings=2).start(prelude=SHORT_LEASE + slow)
    runner.communicate()
    assert (runner.returncode, bench.record().of_kind(entries.Fault)) == (0, [])


@pytest.fixture
def full_pipe():
    ours, theirs = os.pipe()
    os.set_blocking(theirs, False)
    with suppress(BlockingIOError):
        while True:
            os.write(theirs, b"." * 4096)
    os.set_blocking(theirs, True)
    yield theirs
    os.close(ours)
    os.close(theirs)


@posix
def test_a_blocked_screen_holds_up_neither_the_bench_nor_ctrl_c(bench, full_pipe):
    runner = bench.serve().start(stdout=full_pipe, stderr=full_pipe)
    eventually(lambda: len(kept(bench.record())) > 1)
    runner.send_signal(signal.SIGINT)
    assert (runner.wait(), bench.live(), bench.record().status) == (130, [], "stopped")


HAND_METER = {
    "model": "Example voltmeter",
    "ports": {"input": {"terminals": ["V", "COM"], "voltage": "1000 V"}},
    "measures": {
        "dc_voltage": {
            "ranges": ["2 V", "1000 V"],
            "counts": 2000,
            "accuracy": {"source": "example data", "limit": "1 %"},
        }
    },
}


def test_an_unanswered_prompt_ends_in_standby_and_needs_confirming_again(lab, bench):
    lab.write("instruments/voltmeter.yaml", HAND_METER)
    runner = bench.serve().start(
        "dc-voltage", "1000 V", "--dut", "voltmeter", stdin=subprocess.PIPE
    )
    answer_until(runner, r"reading 1 of .*\]: ")
    assert "is LIVE at 1 kV" in answer_until(runner, "With no answer, it goes to standby in")
    assert "Nobody answered for 3 min" in answer_until(runner, r"or stop\) > ")
    assert bench.live() == []
    runner.stdin.write("repeat\n")
    runner.stdin.flush()
    answer_until(runner, "HAZARDOUS VOLTAGE")
    assert bench.live() == []


@posix
def test_what_was_typed_ahead_confirms_no_hazard(bench):
    ours, theirs = os.openpty()
    runner = bench.serve().start(stdin=theirs, yes=False)
    with open(ours, "w", buffering=1) as runner.stdin:
        answer_until(runner, r"Connect the leads(.|\n)*> $")
        runner.stdin.write("y\ny\n")
        answer_until(runner, r"HAZARDOUS(.|\n)*> $")
        runner.stdin.write("stop\n")
        runner.wait()
    os.close(theirs)
    assert bench.levels() == ["1 V"]


def test_the_console_keeps_the_alarm_until_the_source_is_confirmed(lab, bench):
    console = RunThread(bench.serve().path, Options(lab.records))
    runner = bench.start(prelude=TELL_GUARDIAN + AT_SECOND_READING)
    eventually((lab.folder / "stalled").exists)
    kill_guardian(lab)
    runner.kill()
    console.start(Request("dc-voltage", bench.path, ["5000 V"]))
    console.close()
    assert "5730A may be LIVE" in eventually(lambda: console.state()["standby"])["alarm"]
    console.stop()
    eventually(lambda: not console.state()["standby"]["alarm"])
    assert bench.live() == []


def test_a_killed_run_with_a_hand_worked_source_on_gives_an_alarm_and_no_all_clear(bench):
    stall = STALL.format(word=b'"use": "kept", "value": 1.')
    runner = bench.serve().start("attenuator", "16 kV", prelude=stall)
    bench.measuring("generator")
    runner.kill()
    _, said = runner.communicate()
    assert "has put the sources in standby" not in said
    assert "Standby was read back from the Fluke 5730A and the Fluke 5500A." in said
    assert "pulse generator" in (bench.record().folder / ALARM_FILE).read_text(encoding="utf-8")
    problems = [
        u["unit"]
        for u in cli_json("standby", "--bench", bench.path, status=3)["units"]
        if u["problem"]
    ]
    assert problems == bench.live() == ["generator"]

    after = cli(
        "run", "dc-current-direct", "--bench", bench.path, "--points", "1 A", input="stop\n"
    )
    assert "may have left the Example pulse generator" in after.stderr
    assert (after.exit_code, bench.live()) == (3, ["generator"])


@pytest.mark.parametrize("link", ["vxi11", "prologix", "serial"])
def test_standby_stops_the_run_that_holds_the_bench(bench, link):
    runner = bench.serve(link).start()
    bench.measuring()
    found = cli_json("standby", "--bench", bench.path)
    assert {u["unit"]: u["reply"] for u in found["units"]} == {
        "5730A": "standby",
        "5500A": "standby",
    }
    assert any("generator" in name for name in found["by_hand"])
    assert bench.live() == []
    runner.communicate()
    assert (runner.returncode, bench.levels()) == (130, ["1 V", "100 V"])
    assert bench.record().end.cause == "stopped by 'calrunner standby'"


def test_standby_between_two_points_stops_even_a_runner_that_is_held_up(lab, bench):
    stall = STALL.format(word=b'"kind": "result"')
    runner = bench.serve(readings=2).start("dc-voltage", "1 V", "--points", "5 V", prelude=stall)
    eventually((lab.folder / "stalled").exists)
    assert cli("standby", "--bench", bench.path).exit_code == 0
    lab.write("go", "")
    runner.communicate()
    assert (runner.returncode, bench.levels()) == (130, ["1 V", "1 V"])


def test_standby_covers_a_calibrator_that_only_the_run_knows(bench):
    address = load_equipment(bench.serve().path).bench.units["5500A"].address

    def without_it(data):
        data["units"]["5500A"] = {"model": "3458A", "address": address}
        data["roles"]["dut"] = "3458A"

    bench.path = bench.edited(without_it)
    stall = STALL.format(word=b'"use": "kept", "value": 0.11')
    bench.start("dc-current-shunt", "11 A", "--dut", f"5500A@{address}", prelude=stall)
    bench.measuring("5500A")
    units = cli_json("standby", "--bench", bench.path)["units"]
    assert (address, "standby") in [(unit["address"], unit["reply"]) for unit in units]
    assert bench.live() == []


def test_a_source_that_someone_else_switched_off_stays_off(bench):
    runner = bench.serve().start()
    bench.measuring()
    bench.controls.switch_off("5730A")
    assert "someone else may have switched it off" in assert_attempt_is_void(bench, runner)


@pytest.mark.parametrize("link", ["prologix", "serial"])
def test_a_simulated_adapter_or_port_takes_one_client(bench, link):
    unit = load_equipment(bench.serve(link).path).bench.units["5730A"]
    port = int(re.search(r"127.0.0.1:+(\d+)", unit.adapter or unit.address)[1])
    question = b"++addr 7\n++addr\n" if link == "prologix" else b"*IDN?\n"
    with socket.create_connection(("127.0.0.1", port)) as first:
        first.sendall(question)
        assert first.recv(100)
        with socket.create_connection(("127.0.0.1", port)) as second, suppress(ConnectionError):
            second.sendall(question)
            assert second.recv(100) == b""


def test_the_lock_holds_against_another_temporary_folder_and_another_spelling(lab, bench):
    bench.serve().start()
    bench.measuring()

    def respell(data):
        for unit in data["units"].values():
            if "address" in unit:
                unit["address"] = unit["address"].replace("TCPIP::", "tcpip1::")

    elsewhere = dict.fromkeys(("TMPDIR", "TEMP", "TMP", "HOME"), str(lab.folder))
    with running(
        "identify", "--bench", bench.edited(respell), env=os.environ | elsewhere
    ) as second:
        assert "the bench is in use" in second.communicate()[1]
    assert (second.returncode, bench.live()) == (3, ["5730A"])


def kill_guardian(lab):
    os.kill(int((lab.folder / "guardian.pid").read_text()), getattr(signal, "SIGKILL", 15))


def test_a_run_that_loses_its_guardian_stops(lab, bench):
    runner = bench.serve().start(prelude=TELL_GUARDIAN)
    bench.measuring()
    kill_guardian(lab)
    assert "the guardian process has gone" in runner.communicate()[1]
    assert bench.live() == []


def test_when_both_processes_die_the_next_command_says_so_first(lab, bench):
    runner = bench.serve(readings=2).start(prelude=TELL_GUARDIAN + AT_SECOND_READING)
    eventually((lab.folder / "stalled").exists)
    kill_guardian(lab)
    runner.kill()
    runner.communicate()
    assert bench.live() == ["5730A"]
    for command in (["identify"], ["plan", "dc-voltage", "--points", "1 V"]):
        said = cli(*command, "--bench", bench.path).stderr
        assert said.lstrip("!\n").startswith(
            "DANGER: STANDBY NOT CONFIRMED. The output of the Fluke 5730A"
        )
    resumed = cli("resume", bench.record().folder, "--yes")
    assert resumed.stderr.lstrip("!\n").startswith("DANGER")
    assert (resumed.exit_code, bench.controls.state()["incidents"]) == (0, [])
    assert "DANGER" not in cli("identify", "--bench", bench.path).stderr


@pytest.mark.skipif(sys.platform != "linux", reason="each system has its own way")
def test_the_computer_is_kept_awake_for_the_length_of_the_run(lab, bench):
    script = '#!/bin/sh\necho "$1" > awake\ncat\necho released >> awake\n'
    lab.write("bin/systemd-inhibit", script).chmod(0o755)
    path = f"{lab.folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
    runner = bench.serve().start(env=os.environ | {"PATH": path})
    bench.measuring()
    assert (lab.folder / "awake").read_text() == "--what=sleep:idle\n"
    runner.kill()
    eventually(lambda: "released" in (lab.folder / "awake").read_text())


def test_arguments_and_typed_text_are_recorded_as_they_were_meant(lab):
    arguments = "dc-voltage", "--sim", "--points", "1 V", "--serial", "?", "--contact", "~ $OS %OS%"
    lab.write("x", "")
    with running("run", *arguments, stdin=subprocess.PIPE, encoding=None) as runner:
        _, said = runner.communicate("Müller\n".encode("cp1252"))
    job = cli_json("report", next(lab.records.glob("2*")))["job"]
    assert (job["serial"], job["contact"], job["customer"]) == ("?", "~ $OS %OS%", "Müller")
    assert b"read as cp1252" in said

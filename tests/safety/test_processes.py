"""However a runner ends or stalls, its source goes to standby."""

import os
import signal
import subprocess
from contextlib import suppress

import pytest
from processes import (
    AT_SECOND_READING,
    SHORT_LEASE,
    STALL,
    TELL_GUARDIAN,
    answer_until,
    assert_attempt_is_void,
    kill_guardian,
    posix,
)
from support import cli, cli_json, eventually, kept

from calrunner.console.run_thread import RunThread
from calrunner.jobs.bench_work import Options
from calrunner.jobs.runs import Request
from calrunner.records import entries
from calrunner.safety.standby import ALARM_FILE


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
    assert (runner.returncode, bench.record().of_kind(entries.FaultEntry)) == (0, [])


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

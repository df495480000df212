"""A run that is suspended or stuck holds its bench. It is named, and there is a way out."""

import json
import os
import re
import signal
import subprocess
import sys

import pytest
from processes import STALL, TELL_GUARDIAN, answer_until, posix
from support import cli, cli_json, eventually, kept

from calrunner.console.run_thread import RunThread
from calrunner.definitions.loading import load_equipment
from calrunner.jobs import bench_commands
from calrunner.jobs.bench_work import Options
from calrunner.safety import holder
from calrunner.safety.holder import Holder
from calrunner.safety.lock import bench_lock, claims_folder, claims_on

AFTER_FIRST_POINT = STALL.format(word=b'"kind": "result"')


@pytest.fixture
def impatient(monkeypatch):
    """For a holder that will never stop."""
    monkeypatch.setattr(bench_commands, "_USUAL_STOP", 0.0)
    monkeypatch.setattr(bench_commands, "_SLOW_STOP", 0.0)


def refusal(path):
    result = cli("run", "dc-voltage", "--bench", path, "--points", "1 V", "--yes")
    assert (result.exit_code, "the bench is in use" in result.stderr) == (3, True)
    return result.stderr


def two_points(bench, link="vxi11", **options):
    """A run that has finished the first of its two points."""
    runner = bench.serve(link, readings=2).start("dc-voltage", "1 V", "--points", "5 V", **options)
    eventually(lambda: bench.record().results)
    return runner


def assert_can_be_finished(bench):
    before = bench.record()
    assert cli_json("resume", before.folder, "--yes")["status"] == "complete"
    after = bench.record()
    assert kept(after)[: len(kept(before))] == kept(before)
    assert (after.results[0], len(after.results)) == (before.results[0], 2)
    assert (bench.live(), bench.controls.state()["incidents"]) == ([], [])


def command_in(text, start):
    return re.search(rf"'({start}[^']*)'", text)[1]


@posix
@pytest.mark.parametrize("link", ["vxi11", "serial"])
def test_standby_frees_the_bench_of_a_suspended_run(bench, link):
    runner = two_points(bench, link, start_new_session=True)
    os.killpg(runner.pid, signal.SIGSTOP)
    said = refusal(bench.path)
    assert f"the run {bench.record().run} (process {runner.pid})" in said
    assert "calrunner standby" in said
    assert cli_json("standby", "--bench", bench.path)["held_by"] == []
    runner.communicate()
    assert_can_be_finished(bench)


@posix
def test_a_run_is_named_before_it_has_switched_anything_on(bench):
    runner = bench.serve().start(stdin=subprocess.PIPE)
    answer_until(runner, "Connect the leads")
    runner.send_signal(signal.SIGSTOP)
    assert f"the run {bench.record().run} (process {runner.pid})" in refusal(bench.path)
    assert cli("standby", "--bench", bench.path).exit_code == 0
    assert (runner.wait(), bench.levels()) == (130, [])
    assert bench.record().end.cause == "stopped by 'calrunner standby'"


@posix
def test_ctrl_z_to_the_whole_process_group_stops_the_run(bench):
    runner = two_points(bench, process_group=0)
    os.killpg(runner.pid, signal.SIGTSTP)
    runner.communicate()
    assert (runner.returncode, bench.record().end.cause) == (130, "stopped by SIGTSTP")
    assert_can_be_finished(bench)


@posix
@pytest.mark.parametrize("advice", ["kill -CONT", "kill -KILL"])
def test_the_advice_ends_a_run_that_has_no_guardian_to_wake_it(lab, bench, impatient, advice):
    runner = two_points(bench, prelude=TELL_GUARDIAN)
    guardian = int((lab.folder / "guardian.pid").read_text())
    runner.send_signal(signal.SIGSTOP)
    os.kill(guardian, signal.SIGKILL)
    result = cli("standby", "--bench", bench.path)
    assert (result.exit_code, bench.live()) == (0, [])
    assert f"still held by the run {bench.record().run} (process {runner.pid})" in result.stderr
    assert "DANGER" not in result.stderr
    again = refusal(bench.path)
    assert "calrunner standby" not in again
    assert (
        command_in(again, advice) == command_in(result.stderr, advice) == f"{advice} {runner.pid}"
    )
    subprocess.run(["sh", "-c", command_in(again, advice)], check=True)
    runner.communicate()
    assert_can_be_finished(bench)


def test_a_stuck_run_is_named_by_standby_and_the_console_and_can_be_ended(lab, bench, impatient):
    runner = two_points(bench, prelude=AFTER_FIRST_POINT)
    (held,) = cli_json("standby", "--bench", bench.path)["held_by"]
    assert held["run"] == bench.record().run
    console = RunThread(bench.path, Options(lab.records))
    console.stop()
    assert console.state()["error"] == held["message"]
    assert console.state()["standby"]["alarm"] is None
    # On Windows, the process that was started may be only a launcher for the runner.
    assert held["pid"] == runner.pid or sys.platform == "win32"
    runner.kill()
    runner.communicate()
    console.stop()
    assert console.state()["error"] is None
    assert_can_be_finished(bench)


@pytest.mark.parametrize("pid", ["absent", None, -1, 0, 1, True, "7; reboot", 2.5])
def test_a_claim_with_no_usable_process_id_is_still_read(served, impatient, pid):
    with bench_lock(load_equipment(served), []) as claim:
        earlier = {"token": claim.token, "keys": claim.keys, "sources": [], "live": []}
        earlier["run"] = "records/20260302-090000-dc-voltage-2ba2cd"
        if pid != "absent":
            earlier["pid"] = pid
        (claims_folder() / f"{claim.token}.json").write_text(json.dumps(earlier))
        assert "the run 20260302-090000-dc-voltage-2ba2cd holds" in refusal(served)
        (held,) = cli_json("standby", "--bench", served)["held_by"]
    assert (held["run"], held["pid"]) == ("20260302-090000-dc-voltage-2ba2cd", None)


def test_the_process_that_a_claim_names_is_left_alone(served, impatient):
    command = [sys.executable, "-c", "print(input())"]
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as bystander,
        bench_lock(load_equipment(served), []) as claim,
    ):
        claim.pid = bystander.pid
        claim.save()
        assert f"process {bystander.pid}" in cli("standby", "--bench", served).stderr
        assert bystander.communicate(b"alive\n")[0].strip() == b"alive"


def test_the_process_id_of_a_runner_that_has_gone_is_not_offered(served):
    equipment = load_equipment(served)
    with bench_lock(equipment, []) as claim:
        pass
    claim.save()
    with claim.lock("guardian"):
        (found,) = claims_on(equipment)
        assert str(os.getpid()) not in found.holder.notice
        assert "guardian" in found.holder.notice


def test_on_windows_the_way_out_is_in_the_words_of_windows(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(holder.sys, "platform", "win32")
        notices = [Holder("a-run", pid).notice for pid in (4242, None)]
    assert "'taskkill /F /PID 4242'" in notices[0]
    for notice in notices:
        assert "Task Manager" in notice
        assert "kill -" not in notice

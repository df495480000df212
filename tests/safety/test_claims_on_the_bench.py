"""The standby command, the lock, and what outlasts a crash."""

import os
import re
import socket
import subprocess
import sys
from contextlib import suppress

import pytest
from processes import (
    AT_SECOND_READING,
    STALL,
    TELL_GUARDIAN,
    assert_attempt_is_void,
    kill_guardian,
)
from support import cli, cli_json, eventually, running

from calrunner.definitions.loading import load_equipment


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

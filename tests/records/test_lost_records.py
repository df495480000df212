"""A record's folder fails it, or a command would write over a part of it."""

import errno
import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from support import at_reading, cli, cli_json, kept, pdf_pages, running

from calrunner.errors import CalrunnerError
from calrunner.jobs import certificates
from calrunner.records.opening import open_run

AC = "ac-voltage", "2 V 1 kHz"
BY = "--by", "Example signatory"
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open file go")


def journal(lab):
    return next(lab.records.glob("*/journal.jsonl"))


def replace_it(lab):
    copy = shutil.copy(journal(lab), lab.folder / "synced")
    os.replace(copy, journal(lab))


def cut_it(lab):
    lines = journal(lab).read_bytes().splitlines(keepends=True)
    journal(lab).write_bytes(b"".join(lines[:-3]))


@pytest.mark.parametrize(
    "mishap",
    [
        pytest.param(lambda lab: shutil.rmtree(lab.records), marks=posix, id="deleted"),
        pytest.param(lambda lab: lab.records.rename("unmounted"), marks=posix, id="unmounted"),
        pytest.param(replace_it, marks=posix),
        cut_it,
    ],
)
@pytest.mark.parametrize("job", [("dc-voltage", "100 V"), ("scope-dc-gain", "3 V")], ids=str)
def test_a_lost_journal_is_noticed_and_saved_whole(lab, monkeypatch, mishap, job):
    with monkeypatch.context() as patch, pytest.raises(CalrunnerError) as raised:
        at_reading(patch, 4, lambda: mishap(lab))
        lab.run(*job)
    lab.assert_safe()
    saved = Path(re.search(r"saved in:\n(.*)", str(raised.value))[1])
    record = open_run(saved)
    assert (record.status, len(kept(record))) == ("fault", 5)
    assert cli("verify", saved).exit_code == 0
    assert lab.resume(record).status == "complete"
    assert "move this rescued run back" in cli("issue", saved, *BY).stderr


def test_deleted_waveforms_are_noticed_and_saved(lab, monkeypatch):
    at_reading(monkeypatch, 4, lambda: shutil.rmtree(journal(lab).with_name("waveforms")))
    with pytest.raises(CalrunnerError, match="isf: has gone") as raised:
        lab.run("scope-dc-gain", "3 V")
    assert cli("verify", re.search(r"saved in:\n(.*)", str(raised.value))[1]).exit_code == 0


def test_a_write_error_keeps_its_own_name(lab, monkeypatch):
    def broken(_):
        raise OSError(errno.EIO, "Input/output error")

    at_reading(monkeypatch, 4, lambda: monkeypatch.setattr(os, "fsync", broken))
    with pytest.raises(CalrunnerError, match="cannot be written: Input/output error"):
        lab.run(*AC)


@pytest.fixture
def folder(lab):
    return lab.run(*AC).folder


@pytest.fixture
def issued(folder):
    return Path(cli_json("issue", folder, *BY)["certificate"])


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*.[jp]*") if file.is_file()}


def test_no_command_writes_over_a_part_of_a_record(lab, folder, issued):
    before = contents(lab.records)
    assert cli("resume", folder, "--no-annex").exit_code == 0
    seal = lab.records / "certificates" / f"{issued.stem}.json"
    for target in (
        issued,
        folder / "journal.jsonl",
        issued.with_suffix(".json"),
        seal,
        folder / "certificate.pdf",
    ):
        for command in (
            ["resume", folder, "--junit"],
            ["run", AC[0], "--sim", "--yes", "--trace"],
            ["report", folder, "--format", "csv", "-o"],
            ["identify", "--sim", "--trace"],
        ):
            assert "part of a record" in cli(*command, target).stderr
    assert contents(lab.records) == before


@pytest.mark.parametrize("spoil", [Path.unlink, lambda pdf: pdf.write_bytes(b"%PDF other")])
def test_a_lost_or_changed_certificate_is_found_and_never_made_again(folder, issued, spoil):
    spoil(issued)
    assert "missing or has been changed" in cli_json("verify", folder, status=3)["problems"][0]
    assert cli("report", folder).exit_code == 3
    assert cli("issue", folder, *BY).exit_code == 2
    assert cli("issue", folder, *BY, "--amend", "The file was lost").exit_code == 0
    assert cli("verify", folder).exit_code == 3


DIE = """
import os
syncs = []
def fsync(_):
    syncs.append(1)
    if len(syncs) == {at}:
        os._exit(9)
os.fsync = fsync
"""


@pytest.mark.parametrize("at", [2, 3, 4, 5, 6], ids="job issue PDF seal register".split())
def test_an_issue_that_is_killed_is_finished_by_the_next(lab, folder, at):
    arguments = "issue", folder, *BY, "--customer", "Example plc"
    with running(*arguments, prelude=DIE.format(at=at)) as process:
        assert process.wait() == 9
    assert "'calrunner issue' again" in cli_json("verify", folder, status=3)["problems"][0]
    done = cli_json(*arguments)
    assert [file.stem for file in lab.records.glob("certificates/*.json")] == [
        done["certificate_number"]
    ]
    assert "Example plc" in pdf_pages(Path(done["certificate"]).read_bytes())[0]
    assert cli_json("verify", folder)["notes"] == []


def test_a_draft_that_is_open_in_a_viewer_does_not_spoil_the_issue(folder, monkeypatch):
    def held(path, _):
        raise CalrunnerError(f"{path}: cannot be written: Access is denied")

    monkeypatch.setattr(certificates, "replace_file", held)
    result = cli("issue", folder, *BY)
    assert (result.exit_code, cli("verify", folder).exit_code) == (0, 0)
    assert "still shows an earlier state" in result.stderr


def test_a_registered_run_that_has_gone_is_reported(folder, issued):
    assert cli_json("history")["unreadable"] == []
    shutil.rmtree(folder)
    assert issued.stem in cli_json("history")["unreadable"][0]
    assert cli("recall", "5730001", "--error", "1 ppm").exit_code == 3
    result = cli("verify", issued.stem)
    assert (result.exit_code, "is missing from" in result.stderr) == (3, True)


def test_a_number_that_the_register_has_lost_is_reported_and_not_used_again(lab, folder, issued):
    entry = lab.records / "certificates" / f"{issued.stem}.json"
    seal = json.loads(entry.read_bytes())
    entry.unlink()
    lab.write("records/certificates/SIM-2000-0001.json", "")
    assert "is not in the register" in cli_json("verify", folder, status=3)["problems"][0]
    assert cli_json("issue", lab.run(*AC).folder, *BY)["certificate_number"] != issued.stem
    assert cli_json("issue", folder, *BY)["certificate_number"] == issued.stem
    assert json.loads(entry.read_bytes()) == seal

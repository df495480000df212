"""Runs that release 5d12bee planned and stopped go on with today's precautions."""

import shutil

from meters import levels, story
from support import ROOT, cli, cli_json

from calrunner.records.entries import FaultEntry
from calrunner.records.record import read_record
from calrunner.reports.result_json import result_json


def stopped(lab, procedure):
    shutil.copytree(ROOT / "tests/released/5d12bee/stopped", lab.records)
    return read_record(next(lab.records.glob(f"*-{procedure}-*")))


def test_its_lead_check_at_3_amperes_is_not_made(lab):
    before = stopped(lab, "amperes")
    assert result_json(before)["harm"] is None
    record = lab.resume(before)
    assert levels(record)[len(levels(before)) :] == ["20 mA", "4 A", "3 A", "10 A"]
    assert story(record)[len(story(before)) :].count("Fit the adapter.") == 1
    assert (record.status, record.verdict, record.harm) == ("complete", "pass", None)
    assert record.end.harm == []
    assert record.points[0] == before.points[0]
    assert cli_json("verify", record.folder)["corrections"] == []


def test_a_harmful_point_is_left_out_and_the_rest_is_issued(lab):
    before = stopped(lab, "backwards")
    record = lab.resume(before)
    assert (record.status, levels(record)) == ("incomplete", levels(before))
    assert (
        "-30 mA is left out, because it would now be refused" in record.of_kind(FaultEntry)[-1].text
    )
    assert cli_json("verify", before.folder)["corrections"] == []
    assert cli("issue", before.folder, "--by", "Example", "--partial").exit_code == 0

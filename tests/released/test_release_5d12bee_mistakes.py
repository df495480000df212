"""Records in which release 5d12bee said what is not so. It made those in 5d12bee/mistaken/."""

import json
import shutil
from pathlib import Path

import pytest
from support import START, cli_json, pdf_pages

import calrunner

BY = "--by", "Example signatory"


def copied(lab, name):
    shutil.copytree(Path(__file__).parent / "5d12bee/mistaken" / name, lab.records)
    return next(lab.records.iterdir()).name


def certificate(run):
    return " ".join(pdf_pages(calrunner.open_record(run).report("pdf")))


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("mirrored", "were 1.99 V to 2.002 V, and are 1.998 V to 2.01 V; verdict was pass"),
        ("far-out", "it was marked as undecided, and is a plain fail"),
        ("conditions", "the room's temperature is 35 °C, not 23 ± 5 °C"),
    ],
)
def test_verify_finds_a_wrong_result_and_issue_corrects_it(lab, name, said):
    run = copied(lab, name)
    verified = cli_json("verify", run)
    assert verified["ok"]
    assert said in verified["corrections"][0]["text"]
    assert said not in certificate(run)

    cli_json("issue", run, *BY)
    assert said in certificate(run)
    assert f"calrunner 1.0.0 (record format 2) and {calrunner.__version__}" in certificate(run)
    verified = cli_json("verify", run)
    assert (verified["ok"], verified["corrections"]) == (True, [])


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("wirings", "Resistance, 1 kΩ failed as found, and was not measured again"),
        ("widened", "not measured again in the same way and by the same limits"),
        ("claims", "a failed check may have been printed as a pass"),
        ("claims", "none is traceable"),
    ],
)
def test_verify_finds_a_claim_beyond_the_rows_until_it_is_issued_afresh(lab, name, said):
    run = copied(lab, name)
    assert said in " ".join(cli_json("verify", run)["notes"])
    assert cli_json("issue", run, *BY)["verdict"] == "fail"
    assert cli_json("verify", run)["notes"] == []


def as_left(lab, run, *more, status):
    """With the files that the record keeps."""
    kept = json.loads((lab.records / run / "journal.jsonl").read_bytes().splitlines()[0])
    name = kept["definitions"]["name"]
    lab.write(f"procedures/{name}.yaml", kept["definitions"]["procedure"]["content"])
    bench = {"like": "workshop", "units": {"cal": {"model": "5500A", "serial": "EX-1"}}}
    lab.write("sim/adjusted.yaml", bench | {"simulation": {"start": START}})
    arguments = "--bench", "adjusted", "--as-left", run, "--yes"
    return cli_json("run", name, *arguments, *more, status=status)


def test_an_as_left_run_does_not_trust_a_mirrored_pass(lab):
    run = copied(lab, "mirrored")
    roles = "--use", "reference=3458A", "--use", "dut=cal"
    after = as_left(lab, run, *roles, "--points", "2 V", status=1)
    assert after["still_failed"] == ["DC voltage, 20 V"]
    assert cli_json("verify", after["run"])["ok"]
    assert as_left(lab, run, *roles, status=0)["verdict"] == "pass"


def test_a_check_is_known_by_its_signal(lab):
    """Only the second of two checks with one question was run, and it failed."""
    run = copied(lab, "second-check")
    assert as_left(lab, run, "--only", "2-wire", status=1)["still_failed_checks"]
    assert as_left(lab, run, "--only", "4-wire", status=0)["verdict"] == "pass"


def test_a_resumed_run_does_not_go_on_with_mirrored_limits(lab):
    """The source is 0.3 % low, and may be only 0.1 % low."""
    run = copied(lab, "mirrored-stopped")
    resumed = cli_json("resume", run, "--yes", status=1)
    assert [point["verdict"] for point in resumed["points"]] == ["fail", "fail"]
    assert cli_json("verify", run)["ok"]


def test_an_amendment_shows_what_had_failed_in_an_earlier_as_left_run(lab):
    """1 V failed as left, and then passed by wider limits. The certificate has only 10 V."""
    copied(lab, "several-as-left")
    said = "DC voltage, 1 V failed in the as-left run"
    assert said in " ".join(cli_json("verify", "SIM-2026-0001")["notes"])
    amended = cli_json("issue", "SIM-2026-0001", *BY, "--amend", "It left out a failure")
    assert (amended["verdict"], amended["still_failed"]) == ("fail", ["DC voltage, 1 V"])
    assert "left out that DC voltage, 1 V had failed" in certificate(amended["run"])
    verified = cli_json("verify", amended["run"])
    assert (verified["ok"], verified["notes"]) == (True, [])


def last_run(lab, name):
    copied(lab, name)
    return max(folder.name for folder in lab.records.iterdir())


def test_an_import_that_gave_its_day_follows_an_earlier_one_of_that_day(lab):
    notes = cli_json("verify", last_run(lab, "one-day"))["notes"]
    assert "DC voltage, 1 V failed in the as-left run" in " ".join(notes)


def test_verify_makes_no_failure_out_of_mirrored_limits(lab):
    """By +4 % / -1 %, 1.02 V was good as found, and 10 V was repaired at the second try."""
    run = last_run(lab, "mirrored-as-left")
    assert "has not passed" not in " ".join(cli_json("verify", run)["notes"])
    assert cli_json("issue", run, *BY)["verdict"] == "pass"

"""Records that release 5d12bee made. They are never edited or made again."""

import json
from xml.etree import ElementTree

import pytest
from pins import BY, assert_holds, csv_rows, junit_shape, xlsx_sheets
from release_5d12bee import FOLDER, copy_lab, copy_record, pinned
from support import cli, cli_json, pdf_pages

import calrunner

RECORDS = sorted(path.name for path in (FOLDER / "records").iterdir())
FAILED_VOLTS = ["DC voltage, 10 V", "DC voltage, -10 V"]
FAILED_OHMS = ["Resistance, 2-wire, 1 kΩ", "Resistance, 4-wire, 1 kΩ"]


def as_number(cell):
    """So that a figure is compared as one, and not by its last digit."""
    try:
        return float(cell)
    except ValueError:
        return cell


@pytest.mark.parametrize("name", RECORDS)
def test_a_record_verifies_and_gives_the_same_json(lab, name):
    before = copy_record(lab, name)
    verified = cli_json("verify", before["run"])
    assert (verified["ok"], verified["problems"], verified["corrections"]) == (True, [], [])
    assert_holds(cli_json("report", before["run"]), before)
    assert_holds(json.loads(calrunner.open_record(before["run"]).report("json")), before)


@pytest.mark.parametrize("name", RECORDS)
def test_a_record_gives_the_same_csv_xlsx_and_junit(lab, name):
    record = calrunner.open_record(copy_record(lab, name)["run"])
    expected = pinned(f"exports/{name}")

    # A column may be added only at the end, because a spreadsheet reads them by position.
    rows, columns = csv_rows(record.report("csv")), expected["columns"]
    assert list(rows[0])[: len(columns)] == columns
    assert_holds(
        [[as_number(row[column]) for column in columns] for row in rows],
        [list(map(as_number, row)) for row in expected["rows"]],
    )

    sheets = xlsx_sheets(record.report("xlsx"))
    assert list(sheets)[: len(expected["sheets"])] == list(expected["sheets"])
    for title, sheet in expected["sheets"].items():
        headings, *rows = sheets[title]
        assert headings[: len(sheet["headings"])] == sheet["headings"]
        # The job's sheet has a row for each detail, and details may be added.
        assert len(rows) >= sheet["rows"] if title == "Job" else len(rows) == sheet["rows"]

    assert_holds(junit_shape(record.report("junit")), expected["junit"])


@pytest.mark.parametrize("name", RECORDS)
def test_a_record_gives_its_certificates(lab, name):
    before = copy_record(lab, name)
    record = calrunner.open_record(before["run"])
    text = " ".join(pdf_pages(record.report("pdf")))
    assert before["job"]["customer"] in text
    assert all(point["section"] in text for point in before["points"])
    assert all(check["text"] in text for check in before["checks"])
    for format in ("dcc", "dcc-tables", "dcc-points"):
        dcc = ElementTree.fromstring(record.report(format))
        assert dcc.tag == "{https://ptb.de/dcc}digitalCalibrationCertificate"
        assert before["job"]["customer"] in "".join(dcc.itertext())


def test_a_stopped_record_is_resumed_to_the_end_and_issued(lab):
    before = copy_record(lab, "stopped")
    assert [check["passed"] for check in before["checks"]] == [True, False, True]
    after = cli_json("resume", before["run"], "--yes", status=1)
    assert (after["status"], after["verdict"], after["unfinished"]) == ("complete", "fail", [])
    assert_holds(after["points"][: len(before["points"])], before["points"])

    # The simulated unit passes every check, so one that is asked again would lose its failure.
    whole = pinned("reports/handheld")
    assert [check["passed"] for check in after["checks"]] == [True, False, True, True, True]
    assert [check["text"] for check in after["checks"]] == [c["text"] for c in whole["checks"]]
    compared = "section", "label", "lower", "upper", "U", "verdict"
    assert_holds(after["points"], [{key: p[key] for key in compared} for p in whole["points"]])
    assert cli("issue", after["run"], *BY).exit_code == 0
    assert cli_json("verify", after["run"])["corrections"] == []


def run_as_left(lab, as_found, *choices, status):
    bench = lab.write("adjusted.yaml", (FOLDER / "job/sim/adjusted.yaml").read_text("utf-8"))
    choices += "--as-left", as_found["run"], "--adjusted", "Gain", "--seed", 1, "--no-annex"
    run = cli_json("run", "keysight-34401a", "--bench", bench, *choices, "--yes", status=status)
    assert {point["verdict"] for point in run["points"]} == {"pass"}
    assert_holds(run["as_found"], as_found)
    return run


def test_an_as_left_run_clears_the_failures_that_it_measures_again(lab):
    before = copy_record(lab, "as-found")
    failed = [f"{p['section']}, {p['label']}" for p in before["points"] if p["verdict"] == "fail"]
    assert failed == FAILED_VOLTS + FAILED_OHMS
    after = run_as_left(lab, before, "--only", "dc_voltage", "--only", "resistance", status=0)
    assert (after["verdict"], after["still_failed"]) == ("pass", [])
    assert cli_json("issue", after["run"], *BY, "--no-annex")["verdict"] == "pass"
    assert cli_json("verify", after["run"])["corrections"] == []


@pytest.mark.parametrize(
    ("choices", "still_failed"),
    [
        (["--points", "10 V"], FAILED_VOLTS[1:] + FAILED_OHMS),
        (["--only", "Resistance, 4-wire"], FAILED_VOLTS + FAILED_OHMS[:1]),
        (["--points", "1 V"], FAILED_VOLTS + FAILED_OHMS),
    ],
    ids=["one polarity", "one wiring", "another point"],
)
def test_an_as_left_run_keeps_the_failures_that_it_leaves_out(lab, choices, still_failed):
    after = run_as_left(lab, copy_record(lab, "as-found"), *choices, status=1)
    assert (after["verdict"], after["still_failed"]) == ("fail", still_failed)


def test_an_as_left_run_may_use_the_files_of_the_release(lab):
    copy_lab(lab)
    after = run_as_left(lab, copy_record(lab, "as-found"), "--only", "dc_voltage", status=1)
    assert after["still_failed"] == FAILED_OHMS


def test_an_amended_certificate_is_handed_out_as_issued_and_amended_again(lab):
    before = copy_record(lab, "amended")
    record = calrunner.open_record("SIM-2026-0002")
    issued = {path: path.read_bytes() for path in (record.folder / "issued").iterdir()}
    assert record.report("pdf") == issued[record.folder / "issued/SIM-2026-0002.pdf"]
    assert calrunner.open_record("SIM-2026-0001").run == before["run"]

    after = cli_json("issue", record.run, *BY, "--amend", "Wrong address", "--contact", "2 Road")
    assert after["certificate_number"] not in (None, "SIM-2026-0001", "SIM-2026-0002")
    assert_holds(after["points"], before["points"])
    assert "SIM-2026-0002" in " ".join(pdf_pages(calrunner.open_record(record.run).report("pdf")))
    assert {path: path.read_bytes() for path in issued} == issued
    assert cli("verify", record.run).exit_code == 0

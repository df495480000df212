"""Verifying, issuing and amending a record."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import pytest
from support import START, cli, cli_json, in_turn, pdf_pages

import calrunner
from calrunner.certifying.issuing import issue
from calrunner.records.entries import parse_entry
from calrunner.records.job import Job
from calrunner.records.journal import Journal

AC = "ac-voltage", "2 V 1 kHz"


@pytest.fixture
def folder(lab):
    return lab.run(*AC).folder


def edit(folder, change):
    journal = folder / "journal.jsonl"
    lines = journal.read_bytes().splitlines(keepends=True)
    first = next(n for n, line in enumerate(lines) if b"1.999837" in line)
    change(lines, first)
    journal.write_bytes(b"".join(lines))
    return first + 1


def problems(folder):
    return cli_json("verify", folder, status=3)["problems"]


def test_a_sound_record_verifies_and_its_hash_is_on_the_certificate(folder):
    found = cli_json("verify", folder)
    assert (found["ok"], found["results"]) == (True, 1)
    assert found["hash"] in " ".join(pdf_pages(calrunner.open_record(folder).report("pdf")))


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda x, n: x.__setitem__(n, x[n].replace(b"1.999837", b"1.999937")), "has been edited"),
        (lambda x, n: x.pop(n), "removed, added or reordered"),
        (lambda x, n: x.insert(n, x.pop(n + 1)), "removed, added or reordered"),
    ],
)
def test_a_changed_line_is_found_and_named(folder, change, complaint):
    line = edit(folder, change)
    assert f"journal.jsonl:{line}: " in problems(folder)[0]
    assert complaint in problems(folder)[0]
    assert cli("report", folder).exit_code == 2
    assert cli("issue", folder, "--by", "Example signatory").exit_code == 2


def test_a_reading_changed_along_with_its_hashes_is_found_by_recomputing(lab, folder):
    forged = lab.records / "forged"
    forged.mkdir()
    with Journal(forged) as journal:
        for line in (folder / "journal.jsonl").read_text(encoding="utf-8").splitlines():
            entry = json.loads(line.replace("1.999837", "1.999937"))
            time, operator = entry["time"], entry["operator"]
            facts = parse_entry(json.dumps(entry).encode())
            facts.model_fields_set.difference_update({"n", "prev", "hash"})
            journal.write(facts, time, operator)
    assert any("error was recorded as" in problem for problem in problems(forged))


def test_the_cut_off_end_of_an_issued_record_is_found_even_without_its_own_seal(folder):
    cli("issue", folder, "--by", "Example signatory")
    edit(folder, lambda lines, _: lines.pop())
    shutil.rmtree(folder / "issued")
    assert "cut off or rewritten" in problems(folder)[0]


def test_a_changed_waveform_is_found(lab):
    lab.procedure("attenuator", readings=2)
    folder = lab.run("attenuator", "6.5 kV").folder
    next(folder.glob("waveforms/*")).write_bytes(b"other")
    assert "is missing or has been changed" in problems(folder)[0]


def test_a_later_edit_of_the_definitions_changes_no_result(lab, folder):
    before = cli_json("report", folder)["points"]
    lab.procedure("ac-voltage", coverage={"k": 3})
    lab.write("instruments/5730A.yaml", "model: broken")
    assert cli_json("report", folder)["points"] == before


def test_a_later_format_is_refused_clearly(folder):
    edit(folder, lambda x, _: x.__setitem__(0, x[0].replace(b'"format": 3', b'"format": 4')))
    result = cli("report", folder)
    assert result.exit_code == 2
    assert "Install a newer calrunner" in result.stderr


def test_a_draft_is_issued_once_and_then_only_amended(folder):
    issued = cli_json("issue", folder, "--by", "Example signatory")
    number, original = issued["certificate_number"], Path(issued["certificate"]).read_bytes()
    assert number.startswith("SIM-")
    assert all(number in page and "DRAFT" not in page for page in pdf_pages(original))
    assert "give --amend" in cli("issue", folder, "--by", "Example signatory").stderr

    change = "--amend", "The name was misspelt", "--customer", "Example plc"
    amended = cli_json("issue", folder, "--by", "Example signatory", *change)
    first = pdf_pages(Path(amended["certificate"]).read_bytes())[0]
    for text in (amended["certificate_number"], number, "The name was misspelt", "Example plc"):
        assert text in first
    assert amended["certificate_number"] != number
    assert Path(issued["certificate"]).read_bytes() == original
    assert cli("verify", number).exit_code == 0


def test_missing_details_keep_a_certificate_a_draft(lab):
    result = cli("issue", lab.run(*AC, job=Job()).folder, "--by", "Example signatory")
    assert result.exit_code == 2
    assert "--customer" in result.stderr


def test_an_incomplete_run_is_issued_only_as_such(lab):
    record = lab.run("dc-voltage", "1 V", "100 V", script=in_turn("hazard", "stop"))
    assert "not complete" in cli("issue", record.folder, "--by", "Example signatory").stderr
    issued = cli_json("issue", record.folder, "--by", "Example signatory", "--partial")
    assert "INCOMPLETE" in pdf_pages(Path(issued["certificate"]).read_bytes())[0].upper()


def test_benches_that_issue_at_once_get_different_numbers(lab):
    folders = [lab.run(*AC).folder for _ in range(4)]

    def number(folder):
        return issue(
            folder, "Example", datetime.fromisoformat(START), Job(), lambda _: b""
        ).issue.number

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(number, folders)) == [f"SIM-2026-000{n}" for n in (1, 2, 3, 4)]


def test_one_certificate_shows_as_found_and_as_left(lab):
    bench = lab.bench({"truth": {"3458A": {"flaws": {"dc_voltage": {"gain": "50 ppm"}}}}})
    found = lab.run("dc-voltage", "10 V", bench=bench)
    left = lab.run("dc-voltage", "10 V", as_left=found.run)
    shutil.rmtree(found.folder)
    result = cli_json("report", left.folder)
    assert (result["as_found"]["verdict"], result["verdict"]) == ("fail", "pass")
    text = " ".join(pdf_pages(calrunner.open_record(left.folder).report("pdf"))).lower()
    assert "as found" in text
    assert "as left" in text
    with pytest.raises(calrunner.InputError, match="another procedure"):
        lab.run(*AC, as_left=left.run)


def test_both_runs_of_a_certificate_have_one_decision_rule_and_name_their_operators(lab):
    found = lab.run(*AC)
    left = lab.run(*AC, as_left=found.run, job=Job(operator="Example other"))
    cover = pdf_pages(calrunner.open_record(left.folder).report("pdf"))[0]
    assert "Example operator (as found), Example other (as left)" in cover
    lab.procedure("ac-voltage", decision={"rule": "guarded"})
    with pytest.raises(calrunner.InputError, match="decision rule"):
        lab.run(*AC, as_left=found.run)

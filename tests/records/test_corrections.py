"""A record that was made before a mistake in the software was mended."""

from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx
from support import cli, cli_json, pdf_pages

from calrunner.importing import readings_file
from calrunner.planning.budgeting import terms

BY = "--by", "Example signatory"


@pytest.fixture
def mistaken(lab, monkeypatch):
    """Run with a version that takes every data sheet's limit at half its size."""

    def run(*arguments, **options):
        look_up = terms.look_up

        def halved(*given):
            found = look_up(*given)
            return replace(found, lower=found.lower.times(0.5), upper=found.upper.times(0.5))

        with monkeypatch.context() as patch:
            patch.setattr(terms, "look_up", halved)
            return lab.run(*arguments, **options)

    return run


def limit_of_the_reference(point):
    return next(line["u"] for line in point["budget"] if line["name"] == "U_ref") * 3**0.5


def test_it_is_intact_and_its_reports_stay_as_they_were(mistaken):
    record = mistaken("dc-voltage", "10 V")
    found = cli_json("verify", record.folder)
    (change,) = found["corrections"]
    assert (found["ok"], change["label"]) == (True, "10 V")
    assert change["corrected"]["U"] > change["recorded"]["U"] == record.points[0].U
    assert "intact, but 1 result would now differ" in cli("verify", record.folder).stdout
    (point,) = cli_json("report", record.folder)["points"]
    assert limit_of_the_reference(point) == approx(37.5e-6 / 2)


def test_a_new_certificate_has_the_corrected_results_and_says_so(lab, mistaken):
    found = mistaken("dc-voltage", "10 V")
    left = mistaken("dc-voltage", "10 V", as_left=found.run)
    issued = cli_json("issue", left.folder, *BY)
    for run in (issued, issued["as_found"]):
        assert limit_of_the_reference(run["points"][0]) == approx(37.5e-6)
    assert "the software had a mistake" in " ".join(
        pdf_pages(Path(issued["certificate"]).read_bytes())
    )
    assert cli_json("verify", left.folder)["corrections"] == []


def test_an_imported_file_is_read_again(lab, monkeypatch):
    readings = lab.write("r.csv", "U_dut\n1.000001\n1.000003\n")
    with monkeypatch.context() as patch:
        patch.setattr(readings_file._Reader, "_value", lambda *_: 1.0)
        record = lab.run("dc-voltage", "1 V", readings=readings)
    readings.unlink()
    (change,) = cli_json("verify", record.folder)["corrections"]
    assert (change["recorded"]["error"], change["corrected"]["error"]) == (0, approx(2e-6))
    assert cli_json("issue", record.folder, *BY)["points"][0]["readings"] == {
        "U_dut": [1.000001, 1.000003]
    }
    assert cli_json("verify", record.folder)["corrections"] == []
    (run,) = cli_json("recall", "5730001", "--error", "1 ppm")["runs"]
    assert run["points"][0]["corrected"] == approx(3e-6, rel=1e-3)


def test_a_result_that_would_now_be_refused_is_not_issued(lab, monkeypatch):
    readings = lab.write("r.csv", "U_dut\n1.000001\nhigh\n")
    with monkeypatch.context() as patch:
        patch.setattr(readings_file._Reader, "_value", lambda *_: 1.0)
        record = lab.run("dc-voltage", "1 V", readings=readings)
    assert "would now be refused" in cli_json("verify", record.folder)["corrections"][0]["text"]
    assert cli("issue", record.folder, *BY).exit_code == 2
    assert not list(lab.records.glob("certificates/*"))

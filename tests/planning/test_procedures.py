"""Every shipped procedure, from the command line to its reports."""

from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import PROCEDURES, cli_json, dcc_schema, pdf_pages

import calrunner


# Those whose points follow from a data sheet have tests of their own.
@pytest.mark.parametrize(
    "procedure", [p for p in PROCEDURES if p not in ("multimeter", "calibrator")]
)
def test_runs_to_its_end_with_no_unsafe_act_and_gives_its_reports(lab, procedure):
    result = cli_json("run", procedure, "--sim", "--yes")
    assert (result["status"], result["unfinished"], result["deviations"]) == ("complete", [], [])
    assert len(result["points"]) == len(cli_json("plan", procedure, "--sim")["points"])
    lab.assert_safe()

    pages = pdf_pages(Path(result["certificate"]).read_bytes())
    assert all("SIMULATED" in page and "DRAFT" in page for page in pages)
    record = calrunner.open_record(result["folder"])
    assert record.verify() == []
    dcc = record.report("dcc").decode()
    assert ElementTree.fromstring(dcc).get("schemaVersion") == "3.3.0"
    if schema := dcc_schema():  # test_reports.py says so where there is none
        schema.validate(dcc)

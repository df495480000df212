"""The published examples: those that 'calrunner validate' runs, and the answer keys if present."""

from pathlib import Path

import pytest
import yaml
from pytest import approx
from support import ROOT, cli_json

import calrunner
from calrunner.lab import validation

KEYS = ROOT.parent / "shared" / "reference"


def test_validate_checks_every_example_and_writes_a_dated_report():
    summary = cli_json("validate")
    report = Path(summary["report"]).read_text("utf-8")
    assert summary["failed"] == 0
    assert report.count("| pass |") == summary["checked"] > 100
    assert f"- Date: {summary['report'][11:21]}" in report
    assert "| GUM H.1, end gauge | u | 3.1663879e-05 |" in report


def test_validate_fails_when_the_arithmetic_is_wrong(monkeypatch):
    monkeypatch.setattr(validation, "global_risks", lambda *_: (0.0, 0.0))
    monkeypatch.setattr(validation, "_RUNS", {})
    summary = cli_json("validate", status=3)
    assert Path(summary["report"]).read_text("utf-8").count("**FAIL**") == summary["failed"] == 18


@pytest.mark.skipif(not KEYS.is_dir(), reason="the outside answer keys are not beside the project")
@pytest.mark.parametrize("folder", ["methods", "published"])
def test_the_outside_budget_files_give_their_computed_figures(folder):
    keys = yaml.safe_load((KEYS / folder / "expected.yaml").read_text("utf-8"))
    for name, key in keys.items():
        budget = calrunner.load_budget(KEYS / folder / name)
        result, expected = budget.evaluate(), key["computed"]
        for figure in expected.keys() & {"value", "u", "dof", "k", "U"}:
            found = getattr(result, figure)
            assert (float("inf") if found is None else found) == approx(expected[figure], rel=1e-7)
        for figure, tolerance in expected.get("monte_carlo", {}).get("tolerance", {}).items():
            found = getattr(budget.monte_carlo(trials=10**6, seed=3), figure)
            assert found == approx(expected["monte_carlo"][figure], abs=tolerance), name

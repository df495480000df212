"""Past runs: search, drift and recall."""

import pytest
from pytest import approx
from support import cli, cli_json, pdf_pages


@pytest.fixture
def years(lab):
    """A meter that gains 2 ppm in each quarter, and so fails its third calibration."""
    for start, gain in (("2026-01-01", "2 ppm"), ("2026-04-02", "4 ppm"), ("2026-07-02", "6 ppm")):
        truth = {"3458A": {"flaws": {"dc_voltage": {"gain": gain}}}}
        bench = lab.bench({"start": f"{start}T09:00:00Z", "truth": truth})
        lab.run("dc-voltage", "10 V", bench=bench)
    lab.run("dc-current-direct", "1 A")


def days(*arguments):
    return [run["began"][:10] for run in cli_json("history", *arguments)["runs"]]


def test_runs_are_found_by_unit_date_and_verdict(years):
    assert len(days()) == 4
    assert days("5500a") == ["2026-03-02"]
    assert days("--verdict", "fail") == ["2026-07-02"]
    assert days("--since", "2026-04-02", "--until", "1 July 2026") == ["2026-04-02"]
    assert days("%' OR 1=1 --") == []
    assert "EX-3458" in cli("history").stdout


def test_a_units_drift_is_fitted_and_plotted(lab, years):
    (drift,) = cli_json("history", "--unit", "EX-3458", "--plot", "drift.pdf")["drift"]
    assert drift["per_year"] == approx(20e-6 * 365.25 / 91, rel=0.01)
    assert "2026-04-02" in pdf_pages((lab.folder / "drift.pdf").read_bytes())[0]
    assert "10 V" in cli("history", "--unit", "EX-3458").stdout


def test_a_damaged_run_is_named_and_a_damaged_index_rebuilt(lab, years):
    assert len(days()) == 4
    next((lab.folder / ".cache").glob("*.sqlite")).write_bytes(b"rubbish" * 100)
    next(lab.records.glob("20260302*/journal.jsonl")).write_bytes(b"rubbish\n")
    found = cli_json("history")
    assert (len(found["runs"]), len(found["unreadable"])) == (3, 1)


def test_recall_names_the_verdicts_that_would_change(years):
    """Set to 10 V, the calibrator gave 20 µV less: each error was 20 µV larger than recorded."""
    runs = cli_json("recall", "5730001", "--error", "2 ppm", "--since", "2026-01-01")["runs"]
    points = [run["points"][0] for run in runs]
    assert [p["corrected"] - p["recorded"] for p in points] == [approx(20e-6, rel=1e-3)] * 3
    assert [(p["verdict"], p["corrected_verdict"]) for p in points] == [
        ("pass", "pass"),
        ("pass", "fail"),
        ("fail", "fail"),
    ]
    assert "fail" in cli("recall", "5730001", "--error", "2 ppm").stdout
    assert cli_json("recall", "5730001", "--error", "2 ppm", "--until", "2025-12-31")["runs"] == []


@pytest.mark.parametrize(("error", "shift"), [("5 µV", 0), ("5 ppm", 5e-6)])
def test_a_recalled_offset_cancels_where_the_meter_was_zeroed(lab, error, shift):
    lab.run("dc-current-shunt", "1 A")
    (run,) = cli_json("recall", "3458A", "--error", error)["runs"]
    (point,) = run["points"]
    assert point["corrected"] - point["recorded"] == approx(shift, abs=1e-9)


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (("5730002", "--error", "2 ppm"), "the runs used Fluke 5730A 5730001"),
        (("5730A", "--error", "2 ppm", "--function", "dc_volts"), "only for dc_voltage"),
        (("fluke 5730a", "--error", "1 mA"), "only for dc_voltage"),
    ],
)
def test_a_mistyped_recall_is_no_all_clear(lab, arguments, hint):
    lab.run("dc-voltage", "10 V")
    result = cli("recall", *arguments)
    assert result.exit_code == 2
    assert hint in result.stderr

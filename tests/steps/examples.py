"""What the tests of as-left runs share."""

import json
from datetime import timedelta

from support import cli, pdf_pages

import calrunner
from calrunner.jobs import runs

DETAILS = "--by", "A", "--customer", "B", "--contact", "C", "--operator", "D", "--serial", "1"
HIGH_ON_AC = {
    "units": {"m": {"model": "179"}},
    "simulation": {"truth": {"m": {"flaws": {"ac_voltage": {"gain": "8 %"}}}}},
}


def certificate(run):
    return " ".join(pdf_pages(calrunner.open_record(run["run"]).report("pdf")))


def failures_shown(run):
    result = calrunner.open_record(run).as_json()
    rows = {point["label"] for point in result["points"] if point["verdict"] == "fail"}
    return rows | {label.removeprefix("DC voltage, ") for label in result["still_failed"]}


def imported(lab, where, point, volts, *more):
    readings = lab.write("r.csv", f"point;reading (V)\n{point};{volts}\n")
    return cli("run", *where, "--readings", readings, "--yes", "--json", *more)


def resumed_days_later(lab, run, days, monkeypatch, **more):
    connect, later = runs.connect, timedelta(days=days)
    with monkeypatch.context() as patch:
        patch.setattr(runs, "connect", lambda bench, sim, ended: connect(bench, sim, ended + later))
        return lab.resume(run, **more)


def run_of(result):
    return json.loads(result.stdout)["run"]

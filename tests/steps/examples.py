"""What the tests of as-left runs share."""

import json

from support import cli, pdf_pages

import calrunner

HIGH_ON_AC = {
    "units": {"m": {"model": "179"}},
    "simulation": {"truth": {"m": {"flaws": {"ac_voltage": {"gain": "8 %"}}}}},
}


def certificate(run):
    return " ".join(pdf_pages(calrunner.open_record(run["run"]).report("pdf")))


def imported(lab, where, point, volts, *more):
    readings = lab.write("r.csv", f"point;reading (V)\n{point};{volts}\n")
    return cli("run", *where, "--readings", readings, "--yes", "--json", *more)


def run_of(result):
    return json.loads(result.stdout)["run"]

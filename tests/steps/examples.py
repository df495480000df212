"""What the tests of as-left runs share."""

from support import pdf_pages

import calrunner

HIGH_ON_AC = {
    "units": {"m": {"model": "179"}},
    "simulation": {"truth": {"m": {"flaws": {"ac_voltage": {"gain": "8 %"}}}}},
}


def certificate(run):
    return " ".join(pdf_pages(calrunner.open_record(run["run"]).report("pdf")))

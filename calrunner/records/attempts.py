"""From the entries of one attempt at a point to the readings that count."""

from collections.abc import Sequence
from typing import Any

from calrunner.method.assessment import PointResult
from calrunner.method.terms import Observed
from calrunner.records.journal import Entry

# What is written down when a point ends and when it is issued, for 'verify' to compare.
FIGURES = ("value", "u", "k", "U", "reported", "error", "tolerance", "verdict")


def observed(entries: Sequence[Entry]) -> Observed:
    """Settling readings, lead checks and shots that were left out are passed over."""
    left_out = {entry["shot"] for entry in entries if entry["kind"] == "left out"}
    taken = [e for e in entries if e["kind"] == "reading" and e["shot"] not in left_out]
    zeros = {entry["input"]: entry["value"] for entry in taken if entry["use"] == "zero"}
    readings: dict[str, list[float]] = {}
    for entry in taken:
        if entry["use"] == "kept":
            name = entry["input"]
            readings.setdefault(name, []).append(entry["value"] - zeros.get(name, 0.0))
    setting = next(e["value"] for e in entries if e["kind"] == "setting" and e["use"] == "kept")
    return Observed(readings, setting)


def figures(point: PointResult) -> dict[str, Any]:
    return {"label": point.label, "unit": point.unit} | {k: getattr(point, k) for k in FIGURES}

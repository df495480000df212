"""From the entries of one attempt at a point to the readings that count."""

from collections.abc import Sequence

from calrunner.evaluation.inputs import Observed
from calrunner.records.entries import (
    Entry,
    LeftOutEntry,
    ReadingEntry,
    SettingEntry,
    UnitFaultEntry,
)


def observed(attempt: Sequence[Entry]) -> Observed:
    """Settling readings, lead checks and shots that were left out are passed over."""
    if faults := [entry for entry in attempt if isinstance(entry, UnitFaultEntry)]:
        return Observed({}, 0.0, problem=faults[-1].problem)
    left_out = {entry.shot for entry in attempt if isinstance(entry, LeftOutEntry)}
    readings: dict[str, list[float]] = {}
    zeros, watched, settings = {}, {}, []
    for entry in attempt:
        if isinstance(entry, SettingEntry) and entry.use == "kept":
            settings.append(entry)
        if not isinstance(entry, ReadingEntry) or entry.value is None or entry.shot in left_out:
            continue
        if entry.use == "zero":
            zeros[entry.input] = entry.value
        elif entry.use == "kept":
            readings.setdefault(entry.input, []).append(entry.value)
            watched[entry.input] = entry.watched
    value = (settings[0].value or 0.0) if settings else 0.0
    value = next((entry.value or 0.0 for entry in reversed(settings) if entry.stepped), value)
    return Observed(
        readings,
        value,
        zeros,
        watched={name: updates for name, updates in watched.items() if updates},
    )

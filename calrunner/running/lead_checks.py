"""What a reading at a gentle level says about the leads."""

from collections.abc import Mapping
from dataclasses import replace

from calrunner.drivers.protocols import Reading
from calrunner.drivers.settings import Setup
from calrunner.errors import NoReading
from calrunner.notation import show
from calrunner.planned import AGREEMENT, AGREEMENT_COUNTS, DUT, Stage

_NOTHING = 0.02  # of the expected value


def margin(setup: Setup, floor: float = 0.0) -> float:
    return AGREEMENT * abs(setup.value) + max(AGREEMENT_COUNTS * setup.resolution, floor)


def floor_for(stage: Stage, name: str) -> float:
    """Of the meter that gives this input."""
    return dict(zip(stage.reads, stage.precautions.floors, strict=False)).get(name, 0.0)


def require_sound_leads(stage: Stage, readings: Mapping[str, Reading], floor: float = 0.0) -> None:
    """Raises NoReading. `floor` is for a point whose limits are wider than its meter's."""
    for name, reading in readings.items():
        meter, signal = stage.meters[name], stage.source.setup
        if trouble := lead_trouble(reading, meter.setup, max(floor, floor_for(stage, name))):
            shown = "OL" if reading.value is None else show(reading.value, meter.setup.unit, 4)
            where = f"in the lead check at {signal}, the {meter.name}"
            raise NoReading(
                f"{where} {trouble}",
                f"it shows {shown} at {signal}" if stage.reads[name] == DUT else "",
                "" if reading.value is None else f"{where} read {shown}",
            )


def lead_trouble(reading: Reading, setup: Setup, floor: float = 0.0) -> str | None:
    expected, leeway = show(setup.value, setup.unit, 3), margin(setup, floor)
    if reading.problem == "missed":
        return f"saw no pulse where {expected} was expected: a lead is open or reversed"
    if reading.value is None:
        return f"is overloaded where {expected} was expected: a lead is open or misplaced"
    ends = [reading.value] if reading.highest is None else [reading.value, reading.highest]
    value = max(ends, key=lambda end: abs(end - setup.value))
    if abs(value - setup.value) <= leeway:
        return None
    if abs(value) < _NOTHING * abs(setup.value):
        cause = "a lead is open or on the wrong terminal, or a switch is set wrongly"
    elif abs(value + setup.value) <= leeway:
        cause = "the leads are reversed"
    else:
        cause = "a wrong part, terminal or range may be in use"
    return f"reads {show(value, setup.unit, 4)} where {expected} was expected: {cause}"


def nulled(readings: Mapping[str, Reading], zeros: Mapping[str, Reading]) -> dict[str, Reading]:
    found = dict(readings)
    for name, zero in zeros.items():
        reading, offset = readings[name], zero.value or 0.0
        if reading.value is not None:
            highest = None if reading.highest is None else reading.highest - offset
            found[name] = replace(reading, value=reading.value - offset, highest=highest)
    return found

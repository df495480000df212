"""What a reading at a gentle level says about the leads."""

from collections.abc import Mapping

from calrunner.drivers.protocols import Reading
from calrunner.drivers.settings import Setup
from calrunner.errors import NoReading
from calrunner.notation import show
from calrunner.planned import AGREEMENT, AGREEMENT_COUNTS, DUT, Stage

_NOTHING = 0.02  # of the expected value


def margin(setup: Setup) -> float:
    return AGREEMENT * abs(setup.value) + AGREEMENT_COUNTS * setup.resolution


def require_sound_leads(stage: Stage, readings: Mapping[str, Reading]) -> None:
    """Raises NoReading."""
    for name, reading in readings.items():
        meter, signal = stage.meters[name], stage.source.setup
        if trouble := lead_trouble(reading, meter.setup):
            shown = "OL" if reading.value is None else show(reading.value, meter.setup.unit, 4)
            raise NoReading(
                f"in the lead check at {signal}, the {meter.name} {trouble}",
                f"it shows {shown} at {signal}" if stage.reads[name] == DUT else "",
                is_excusable=reading.value is not None,
            )


def lead_trouble(reading: Reading, setup: Setup) -> str | None:
    expected = show(setup.value, setup.unit, 3)
    if reading.problem == "missed":
        return f"saw no pulse where {expected} was expected: a lead is open or reversed"
    if reading.value is None:
        return f"is overloaded where {expected} was expected: a lead is open or misplaced"
    ends = [reading.value] if reading.highest is None else [reading.value, reading.highest]
    value = max(ends, key=lambda end: abs(end - setup.value))
    if abs(value - setup.value) <= margin(setup):
        return None
    if abs(value) < _NOTHING * abs(setup.value):
        cause = "a lead is open or on the wrong terminal, or a switch is set wrongly"
    elif abs(value + setup.value) <= margin(setup):
        cause = "the leads are reversed"
    else:
        cause = "a wrong part, terminal or range is in use"
    return f"reads {show(value, setup.unit, 4)} where {expected} was expected: {cause}"

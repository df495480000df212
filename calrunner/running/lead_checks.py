"""What a reading at a gentle level says about the leads."""

from collections.abc import Mapping
from dataclasses import replace

from calrunner.definitions.names import DUT
from calrunner.drivers.protocols import Reading
from calrunner.errors import NoReading
from calrunner.notation import show
from calrunner.planned.setup import Setup
from calrunner.planned.stages import PlannedStage, agreement

_OPEN = "a lead is open or on the wrong terminal, or a switch is set wrongly"
_NOTHING = 0.02  # of the expected value


class LeadChecks:
    """Judges the lead checks of one step. `under_way` is the stage that is to prove the leads."""

    def __init__(self) -> None:
        self.under_way: PlannedStage | None = None
        self._read: Mapping[str, Reading] = {}
        self._excused: list[tuple[PlannedStage, Mapping[str, Reading]]] = []

    @property
    def has_excuses(self) -> bool:
        return bool(self._excused)

    def judge(self, stage: PlannedStage, readings: Mapping[str, Reading]) -> None:
        """Raises NoReading, unless it reads rightly or as it did when it was excused."""
        self.under_way, self._read = stage, readings
        earlier = (read for excused, read in self._excused if excused == stage)
        if not any(_is_alike(stage, readings, read) for read in earlier):
            require_sound_leads(stage, readings)
        self.under_way = None

    def excuse(self) -> None:
        """The check is made again, so that a lead that has been moved since is still noticed."""
        if self.under_way:
            self._excused.append((self.under_way, self._read))
        self.under_way = None

    def clear(self) -> None:
        self.under_way, self._excused = None, []


def margin(stage: PlannedStage, name: str) -> float:
    """For the meter that gives this input."""
    setup = stage.meters[name].setup
    return agreement(setup, stage.precautions.floors.get(name, 0.0))


def require_sound_leads(stage: PlannedStage, readings: Mapping[str, Reading]) -> None:
    """Raises NoReading."""
    for name, reading in readings.items():
        meter, signal = stage.meters[name], stage.source.setup
        if trouble := lead_trouble(reading, meter.setup, stage.precautions.floors.get(name, 0.0)):
            shown = "OL" if reading.value is None else show(reading.value, meter.setup.unit, 4)
            where = f"in the lead check at {signal}, the {meter.name}"
            raise NoReading(
                f"{where} {trouble}",
                f"it shows {shown} at {signal}" if stage.reads[name] == DUT else "",
                "" if reading.value is None else f"{where} read {shown}",
            )


def lead_trouble(reading: Reading, setup: Setup, floor: float = 0.0) -> str | None:
    expected, leeway = show(setup.value, setup.unit, 3), agreement(setup, floor)
    if reading.problem == "missed":
        return f"saw no pulse where {expected} was expected: a lead is open or reversed"
    if reading.value is None:
        return f"is overloaded where {expected} was expected: {_OPEN}"
    ends = [reading.value] if reading.highest is None else [reading.value, reading.highest]
    value = max(ends, key=lambda end: abs(end - setup.value))
    if abs(value - setup.value) <= leeway:
        return None
    if abs(value) < _NOTHING * abs(setup.value):
        cause = _OPEN
    elif abs(value + setup.value) <= leeway:
        cause = "the leads are reversed"
    else:
        cause = "a wrong part, terminal or range may be in use"
    return f"reads {show(value, setup.unit, 4)} where {expected} was expected: {cause}"


def nulled(readings: Mapping[str, Reading], zeros: Mapping[str, Reading]) -> dict[str, Reading]:
    corrected = dict(readings)
    for name, zero in zeros.items():
        reading, offset = readings[name], zero.value or 0.0
        if reading.value is not None:
            highest = None if reading.highest is None else reading.highest - offset
            corrected[name] = replace(reading, value=reading.value - offset, highest=highest)
    return corrected


def _is_alike(stage: PlannedStage, now: Mapping[str, Reading], then: Mapping[str, Reading]) -> bool:
    for name, reading in now.items():
        new, old = reading.value, then[name].value
        if new is None or old is None or abs(new - old) > margin(stage, name):
            return False
    return True

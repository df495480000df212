"""Record the room, and hold it to the procedure's conditions."""

from datetime import datetime

from calrunner.errors import BenchFault
from calrunner.planned.run_plan import PlannedConditions
from calrunner.planned.setup import Setup
from calrunner.records import entries
from calrunner.running.by_hand import HandMeter, ReadingTakenBack
from calrunner.running.context import RunContext
from calrunner.running.rig import Rig

# The unit in which each is typed and recorded, and a plausible span.
_QUANTITIES = {"temperature": ("°C", 13.0, 33.0), "humidity": ("%", 10.0, 90.0)}


class Room:
    def __init__(self, context: RunContext, rig: Rig, conditions: PlannedConditions) -> None:
        self._context, self._rig, self._conditions = context, rig, conditions
        self._unit = conditions.thermometer
        self._last: datetime | None = None

    @property
    def is_due(self) -> bool:
        if self._last is None:
            return True
        return (self._context.clock.now() - self._last).total_seconds() >= self._conditions.every

    def check(self) -> None:
        # Each time needs a reason of its own: the room may have got worse.
        self._context.require(f"room {len(self._context.journal.entries)}", self._unmet)
        self._last = self._context.clock.now()

    def _unmet(self) -> str | None:
        values: dict[str, float] = {}
        while len(values) < len(_QUANTITIES):
            try:
                values = {name: self._read(name) for name in _QUANTITIES}
            except ReadingTakenBack:
                continue
        self._context.record(
            entries.RoomEntry(
                unit=self._unit, temperature=values["temperature"], humidity=values["humidity"]
            )
        )
        problems = [limit.unmet(values[limit.quantity]) for limit in self._conditions.room]
        return " and ".join(filter(None, problems)) or None

    def _read(self, name: str) -> float:
        symbol, low, high = _QUANTITIES[name]
        setup = Setup(name, symbol, (low + high) / 2, 0.0, 100.0, 100.0, 0.1)
        where = self._rig.equipment.describe(self._unit) if self._unit else "thermo-hygrometer"
        if self._unit in self._rig.drivers:
            meter = self._rig.meter(self._unit)
            meter.configure(setup)
            meter.arm()
            reading = meter.read(setup)
        else:
            text = f"Type the room's {name} from the {where}"
            doubt = (high - low) / 2
            reading = HandMeter(self._context, self._unit, where).typed(setup, text, doubt)
        if reading.value is None:
            raise BenchFault(f"the {where} gives no {name}")
        return reading.value

"""Record the room, and hold it to the procedure's conditions."""

from datetime import datetime

from calrunner.definitions.equipment import Equipment
from calrunner.definitions.procedure import Conditions
from calrunner.definitions.quantities import Span
from calrunner.definitions.settings import Setup
from calrunner.errors import BenchFault
from calrunner.running.by_hand import HandMeter, TakenBack
from calrunner.running.desk import Desk
from calrunner.running.rig import Rig

# The unit in which each is typed and recorded, that unit's size, and a plausible span.
_QUANTITIES = {"temperature": ("°C", 1.0, (13.0, 33.0)), "humidity": ("%", 0.01, (0.1, 0.9))}


def thermometer(equipment: Equipment) -> str:
    """The unit that the bench names for the role 'room', else its first thermo-hygrometer."""
    units = [*equipment.bench.roles.get("room", ()), *equipment.instruments]
    able = (u for u in units if _QUANTITIES.keys() <= equipment.instruments[u].measures.keys())
    return next(able, "")


class Room:
    def __init__(self, desk: Desk, rig: Rig, conditions: Conditions) -> None:
        self._desk, self._rig, self._conditions = desk, rig, conditions
        self._unit = thermometer(rig.equipment)
        self._last: datetime | None = None

    @property
    def is_due(self) -> bool:
        if self._last is None:
            return True
        return (self._desk.clock.now() - self._last).total_seconds() >= self._conditions.every

    def check(self) -> None:
        # Each time needs a reason of its own: the room may have got worse.
        self._desk.insist(f"room {len(self._desk.journal.entries)}", self._unmet)
        self._last = self._desk.clock.now()

    def _unmet(self) -> str | None:
        values: dict[str, float] = {}
        while len(values) < len(_QUANTITIES):
            try:
                values = {name: self._read(name) for name in _QUANTITIES}
            except TakenBack:
                continue
        self._desk.record("room", unit=self._unit, **values)
        problems = []
        for name, (symbol, size, _) in _QUANTITIES.items():
            span: Span | None = getattr(self._conditions, name)
            if span and not span.holds(values[name] * size):
                problems.append(f"the room's {name} is {values[name]:g} {symbol}, not {span.text}")
        return " and ".join(problems) or None

    def _read(self, name: str) -> float:
        symbol, size, (low, high) = _QUANTITIES[name]
        setup = Setup(name, symbol, (low + high) / 2 / size, 0.0, 100.0, 100.0, 0.1)
        where = self._rig.equipment.describe(self._unit) if self._unit else "thermo-hygrometer"
        if self._unit in self._rig.drivers:
            meter = self._rig.meter(self._unit)
            meter.configure(setup)
            meter.arm()
            reading = meter.read(setup)
        else:
            text = f"Type the room's {name} from the {where}"
            doubt = (high - low) / 2 / size
            reading = HandMeter(self._desk, self._unit, where).typed(setup, text, doubt)
        if reading.value is None:
            raise BenchFault(f"the {where} gives no {name}")
        return reading.value

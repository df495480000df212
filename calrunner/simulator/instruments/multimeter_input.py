"""The analog side of the simulated 3458A: ranges, loading, and how long a reading takes."""

import math
from collections.abc import Mapping, Sequence

from calrunner.definitions.instrument import Function
from calrunner.simulator.bench import SimulatedBench
from calrunner.simulator.instruments.device import RejectedCommand
from calrunner.simulator.instruments.multimeter_settings import OUT_OF_RANGE
from calrunner.simulator.state import UnitState

# The data-sheet function whose ranges and terminals each command uses.
_SHEETS = dict.fromkeys(("ACV", "ACDCV", "FREQ", "PER"), "ac_voltage")
_SHEETS |= dict.fromkeys(("DCI", "ACI", "ACDCI"), "dc_current")
_SHEETS |= {"DCV": "dc_voltage", "OHM": "resistance", "OHMF": "resistance"}
_FUNCTIONS = _SHEETS | {"FREQ": "frequency", "ACI": "ac_current"}
_LARGEST = {"dc_voltage": 1050.0, "ac_voltage": 1000.0, "dc_current": 1.2, "resistance": 1.2e9}
# The first reading after a change of range is off by this part of the step.
_FIRST_READING = {"DCV": 1e-6, "DCI": 1e-5}
_BAND_TIMES = ((500, 0.02), (100, 0.32), (20, 1.2), (5, 2.0), (0, 6.5))
_RES_TIMES = ((1, 0.1), (0.1, 0.32), (0.05, 0.64), (0.01, 3.2), (0.005, 6.5), (0, 32.0))


class AnalogInput:
    def __init__(self, bench: SimulatedBench, state: UnitState) -> None:
        self._bench, self._state = bench, state
        self._fixed_impedance, self._left_delay = False, 0.0
        self.function = "DCV"
        self.select("DCV", None)

    @property
    def _sheet(self) -> Function:
        return self._state.instrument.measures[_SHEETS[self.function]]

    def select(self, function: str | None, largest: float | None) -> None:
        """With no largest input, start from the top range and let autorange find the way."""
        function = function or self.function
        if largest is not None and largest > _LARGEST[_SHEETS[function]]:
            raise RejectedCommand(OUT_OF_RANGE)
        self.function, self._state.function = function, _FUNCTIONS[function]
        self._take_range(math.inf if largest is None else largest)
        self._fresh = True

    def fix_impedance(self, fixed: bool) -> None:
        self._fixed_impedance = fixed
        self._take_range(self.range.range.value)

    def measure(self, began: float, autorange: bool) -> float:
        """Infinite for an overload."""
        if self.function in ("FREQ", "PER"):
            hertz = self._bench.present(self._state.port(self._sheet, "input"), "frequency")
            hertz = self._bench.flawed(self._state, "frequency", hertz) if hertz else 0.0
            return 1 / hertz if hertz and self.function == "PER" else hertz
        if autorange:
            self._take_range(abs(self._present(began)))
        value = self._present(began)
        if self._fresh:
            value *= 1 - _FIRST_READING.get(self.function, 0.0)
            self._fresh = False
        port = self._state.port(self._sheet, "input")
        name = _SHEETS[self.function]
        if self.function == "ACI" and "ac_current" in self._state.instrument.measures:
            name = "ac_current"
        return self._bench.shown(self._state, name, port, self.range, value)

    def seconds(self, settings: Mapping[str, Sequence[float]]) -> float:
        nplc, resolution = settings["NPLC"][0], settings["RES"][0]
        if self.function in ("ACV", "ACDCV") and settings["SETACV"][0] != 1:
            band = next(seconds for edge, seconds in _BAND_TIMES if settings["ACBAND"][0] >= edge)
            return band + next((seconds for edge, seconds in _RES_TIMES if resolution >= edge), 0.1)
        if self.function not in ("DCV", "DCI", "OHM", "OHMF"):
            return 1.2
        autozero = settings["AZERO"][0] == 1 or self.function == "DCI"
        seconds = nplc / settings["LFREQ"][0] * (1 + autozero) + 0.002
        if "OHM" in self.function and settings["OCOMP"][0] and self.range.range.value <= 1e5:
            self._left_delay = max(settings["DELAY"][0], 0.0)
            return 2 * seconds + 1.7 * math.ceil(nplc / 10)
        if "OHM" in self.function and settings["OCOMP"][0]:  # it still waits, for nothing
            return seconds + self._left_delay * math.ceil(nplc / 10)
        return seconds

    def lacks_signal(self, settings: Mapping[str, Sequence[float]]) -> bool:
        """Then a synchronous reading that may not fall back never ends."""
        is_held = self.function == "ACV" and (settings["SETACV"][0], settings["SSRC"][1]) == (3, 4)
        return is_held and not self._present(self._bench.clock.seconds)

    def _take_range(self, largest: float) -> None:
        ranges = self._sheet.ascending
        holding = (range for range in ranges if largest <= 1.2 * range.range.value * (1 + 1e-12))
        self.range = next(holding, ranges[-1])
        ohms = 10e6 if self._fixed_impedance and self.function == "DCV" else self.range.resistance
        self._state.loads = {self._sheet.ports["input"]: ohms} if ohms else {}

    def _present(self, began: float) -> float:
        bench, state = self._bench, self._state
        is_ohms = "OHM" in self.function
        if state.truth.terminals == "rear":  # the leads are on the front
            return math.inf if is_ohms else 0.0
        function = "ac_current" if self.function in ("ACI", "ACDCI") else _SHEETS[self.function]
        value = bench.present(state.port(self._sheet, "input"), function, began)
        if self.function == "OHM":
            return value + bench.lead_resistance(state.port(self._sheet, "input"))
        sense = state.port(self._sheet, "sense")
        if self.function == "OHMF" and not any(sense in loop for loop in bench.loops):
            return math.inf
        return value

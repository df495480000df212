"""What a person at the simulated bench can do: move leads, turn knobs, read displays, fire."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, get_args

from calrunner.circuit import Loop
from calrunner.definitions import panel
from calrunner.definitions.instrument import Instrument, Range
from calrunner.definitions.names import split_port
from calrunner.definitions.simulation import LeadFault, ShotFault
from calrunner.parsing.document import Document
from calrunner.simulator.bench import SimulatedBench
from calrunner.simulator.faults import Faults
from calrunner.simulator.instruments.calibrator import Calibrator
from calrunner.simulator.instruments.device import Device
from calrunner.simulator.instruments.oscilloscope import Oscilloscope


class ManualControls:
    """Arguments and results are plain data, so that another process can call these too."""

    def __init__(
        self, bench: SimulatedBench, devices: Mapping[str, Device], faults: Faults
    ) -> None:
        self._bench, self._devices, self._faults = bench, devices, faults
        self._are_leads_sound = True
        # Meters whose switch is not where it should be.
        self._wrong_function: set[str] = set()
        self._wrong_range: set[str] = set()

    def place(self, unit: str, instrument: dict[str, Any]) -> None:
        """Put a customer's unit on the bench."""
        with self._bench.lock:
            present = self._bench.units.get(unit)
            is_there = present and present.instrument.document.data == instrument
            if unit not in self._devices and not is_there:
                self._bench.place(unit, Instrument.read(Document(instrument, unit)))

    def wire(self, loops: Sequence[Sequence[str]]) -> None:
        with self._bench.lock:
            self._catch_up()
            asked, reversed = [tuple(loop) for loop in loops], set()
            wired, before = list(asked), self._bench.loops
            for fault in self._faults.due("lead change", get_args(LeadFault)) if wired else ():
                if fault.kind == "open" or self._moves_one_end(before, asked):
                    wired = wired[:-1]
                elif fault.kind == "wrong-jack" and wired:
                    wired[0] = (*wired[0][:-1], self._wrong_jack(wired[0][-1]))
                elif wired:
                    reversed.add(wired[-1][-1])
            self._bench.wire(wired, reversed)
            self._are_leads_sound = wired == asked and not reversed

    def is_as_asked(self, functions: Mapping[str, str]) -> bool:
        """Whether the leads and switches are right, and these meters are in these functions."""
        with self._bench.lock:
            actual = {unit: self._bench.units[unit].function for unit in functions}
            is_switched = all(actual[unit] in ("", wanted) for unit, wanted in functions.items())
            is_mis_set = self._wrong_function or self._wrong_range
            return self._are_leads_sound and is_switched and not is_mis_set

    def passes_check(self) -> bool:
        with self._bench.lock:
            return not self._faults.due("check", ("failed-check",))

    def set_output(self, unit: str, function: str, level: float, hertz: float, live: bool) -> None:
        with self._bench.lock:
            self._catch_up()
            state = self._bench.units[unit]
            output = state.output
            if function not in state.instrument.sources:
                state.dialled = level
                return
            output.function, output.level, output.frequency = function, level, hertz
            output.range, output.live = state.instrument.sources[function].range_for(level), live
            self._bench.changed()

    def switch_off(self, unit: str) -> None:
        with self._bench.lock:
            self._catch_up()
            self._bench.units[unit].output.live = False

    def press(self, unit: str, key: str) -> None:
        """A calibrator's LOCAL or STBY key."""
        with self._bench.lock:
            self._calibrator(unit).press(key)

    def enter_limits(self, unit: str, symbol: str, positive: float, negative: float) -> None:
        """A calibrator's limits for V or for A."""
        with self._bench.lock:
            self._calibrator(unit).enter_limits(symbol, positive, negative)

    def panel(self, unit: str) -> dict[str, Any]:
        with self._bench.lock:
            calibrator = self._calibrator(unit)
            return {"remote": calibrator.remote, "limits": dict(calibrator.limits)}

    def turn_switch(self, unit: str, function: str, range: float) -> None:
        """To the position that has this range. A needle is left on the lowest range there."""
        with self._bench.lock:
            self._catch_up()
            state = self._bench.units[unit]
            self._bench.harm.touched(f"the switch of the {state.instrument.name} was turned")
            self._wrong_function.discard(unit)
            self._wrong_range.discard(unit)
            functions = list(state.instrument.measures)
            if len(functions) > 1 and self._faults.due("switch", ("wrong-switch",)):
                place = functions.index(function)
                function = functions[place - 1 if place else 1]
                self._wrong_function.add(unit)
            sheet, chosen = state.instrument.measures[function], self._range(unit, function, range)
            if state.has_needle(sheet):
                chosen = next(
                    scale for scale in sheet.ascending if scale.position == chosen.position
                )
            state.select(function, chosen)

    def set_turns(self, unit: str, turns: int) -> None:
        with self._bench.lock:
            self._bench.units[unit].turns = turns

    def set_range(self, unit: str, function: str, channel: str, range: float) -> None:
        with self._bench.lock:
            self._catch_up()
            state = self._bench.units[unit]
            function = state.function if unit in self._wrong_function else function
            sheet, chosen = state.instrument.measures[function], self._range(unit, function, range)
            is_on_switch = state.has_needle(sheet) or not (chosen.position or sheet.position)
            if is_on_switch and len(sheet.ranges) > 1:
                self._bench.harm.touched(
                    f"the range switch of the {state.instrument.name} was turned"
                )
            else:
                self._bench.harm.key_pressed(state)
            self._wrong_range.discard(unit)
            place = sheet.ascending.index(chosen)
            if state.has_needle(sheet) and place and self._faults.due("switch", ("wrong-switch",)):
                chosen = sheet.ascending[place - 1]
                self._wrong_range.add(unit)
            state.select(function, chosen, channel)

    def read_on_marks(self, unit: str, function: str) -> None:
        """Whoever steps a source to a mark is looking at a needle."""
        with self._bench.lock:
            self._catch_up()
            state = self._bench.units[unit]
            if not state.has_needle(sheet := state.instrument.measures[function]):
                state.read_on_marks.append(sheet)
                self._bench.changed()

    def display(self, unit: str, function: str, channel: str, range: float) -> float | None:
        """What someone who has set this function and range reads; None for an overload."""
        with self._bench.lock:
            bench = self._bench
            if unit not in bench.units:  # the room, on a bench that lists no thermo-hygrometer
                return bench.present("", function)
            state = bench.units[unit]
            chosen = believed = self._range(unit, function, range)
            if state.range and unit in self._wrong_function:
                function, chosen = state.function, state.range
            elif state.range and state.function == function and not channel:
                # A counter picks its own range.
                chosen = chosen if function == "frequency" else state.range
            sheet = state.instrument.measures[function]
            port = f"{unit}.{channel}" if channel else state.port(sheet, "input", chosen)
            present = bench.present(port, function) * state.turns
            if sheet.unit == "ohm" and not any(f"{unit}.sense" in loop for loop in bench.loops):
                present += bench.lead_resistance(port)
            shown = bench.shown(state, function, port, chosen, present)
            if state.has_needle(sheet):  # it is read against the scale that is believed to hold
                shown *= believed.full_scale / chosen.full_scale
            return float(shown) if math.isfinite(shown) else None

    def on_for(self, unit: str) -> float:
        with self._bench.lock:
            if unit in self._devices:
                return self._bench.clock.seconds - self._devices[unit].switched_on
            return self._bench.clock.seconds + self._bench.units[unit].truth.on_for

    def fire(self, unit: str) -> None:
        with self._bench.lock:
            self._catch_up()
            bench, source = self._bench, self._bench.units[unit]
            size = 1 + source.truth.pulse_scatter * source.random.standard_normal()
            faults = self._faults.due("shot", get_args(ShotFault))
            scopes = {
                name: device
                for name, device in self._devices.items()
                if isinstance(device, Oscilloscope)
            }
            for name, scope in scopes.items():
                struck = {
                    fault.kind for fault in faults if name == (fault.unit or next(iter(scopes)))
                }
                peaks = {}
                for channel in ("ch1", "ch2"):
                    port = f"{name}.{channel}"
                    peak = bench.flawed(scope.state, "pulse", size * bench.present(port, "pulse"))
                    peak = bench.scripted(scope.state, port) or peak
                    peaks[channel] = peak * (3 if "clipped-shot" in struck else 1)
                if "missed-shot" not in struck:
                    scope.shot(peaks)

    def state(self) -> dict[str, Any]:
        """Which sources are live, what should never have happened, and the count of exchanges."""
        with self._bench.lock:
            self._catch_up()
            return {
                "live": [state.name for state in self._bench.live],
                "times on": sum(state.times_on for state in self._bench.units.values()),
                "incidents": list(self._bench.harm.incidents),
                "exchanges": self._faults.counts["exchange", None],
                "exchanges with": {
                    name: self._faults.counts["exchange", name] for name in self._devices
                },
            }

    def _moves_one_end(self, before: Sequence[Loop], after: Sequence[Loop]) -> bool:
        """Only one plug, at the source. Such a change can leave it open, and do nothing worse."""
        if len(before) != 1 or len(after) != 1 or before[0][1:] != after[0][1:]:
            return False
        (unit, old), (other, new) = (split_port(loops[0][0]) for loops in (before, after))
        sheet = self._bench.units[unit].instrument
        if unit != other or old == new or not sheet.sources:
            return False
        return sheet.ports[old].terminals[1] == sheet.ports[new].terminals[1]

    def _wrong_jack(self, end: str) -> str:
        """The one that bears the least current, as a lead that was left in the mA jack is."""
        unit, port = split_port(end)
        meter = self._bench.units[unit].instrument

        def amperes(name: str) -> float:
            return meter.ports[name].current or panel.highest_range(meter, name, "A") or math.inf

        others = [name for name in meter.ports if name != port]
        return f"{unit}.{min(others, key=amperes, default=port)}"

    def _calibrator(self, unit: str) -> Calibrator:
        self._catch_up()
        if not isinstance(device := self._devices.get(unit), Calibrator):
            raise ValueError(f"{unit} is not a simulated calibrator")
        return device

    def _catch_up(self) -> None:
        self._bench.harm.count_time()
        for device in self._devices.values():
            device.advance()

    def _range(self, unit: str, function: str, value: float) -> Range:
        ranges = self._bench.units[unit].instrument.measures[function].ranges
        return min(ranges, key=lambda range: abs(range.range.value - value))

"""What a person at the simulated bench can do: move leads, turn knobs, read displays, fire."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, get_args

from calrunner.definitions.instrument import Instrument, Range
from calrunner.definitions.simulation import LeadFault, ShotFault
from calrunner.parsing.document import Document
from calrunner.simulator.bench import SimulatedBench
from calrunner.simulator.faults import Faults
from calrunner.simulator.instruments.device import Device
from calrunner.simulator.instruments.oscilloscope import Oscilloscope


class ManualControls:
    """Arguments and results are plain data, so that another process can call these too."""

    def __init__(
        self, bench: SimulatedBench, devices: Mapping[str, Device], faults: Faults
    ) -> None:
        self._bench, self._devices, self._faults = bench, devices, faults
        self._are_leads_sound = True
        self._mis_set: set[str] = set()  # meters whose switch is not where it should be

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
            wired, reversed = [tuple(loop) for loop in loops], set()
            for fault in self._faults.due("lead change", get_args(LeadFault)) if wired else ():
                if fault.kind == "open":
                    wired.pop()
                elif fault.kind == "wrong-jack":
                    wired[0] = (*wired[0][:-1], self._other_jack(wired[0][-1]))
                else:
                    reversed.add(wired[-1][-1])
            self._bench.wire(wired, reversed)
            self._are_leads_sound = wired == [tuple(loop) for loop in loops] and not reversed

    def are_leads_sound(self) -> bool:
        return self._are_leads_sound and not self._mis_set

    def passes_check(self) -> bool:
        with self._bench.lock:
            return not self._faults.due("check", ("failed-check",))

    def set_output(self, unit: str, function: str, level: float, hertz: float, live: bool) -> None:
        with self._bench.lock:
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
            self._bench.units[unit].output.live = False

    def turn_switch(self, unit: str, function: str, range: float) -> None:
        with self._bench.lock:
            self._catch_up()
            bench, functions = self._bench, list(self._bench.units[unit].instrument.measures)
            bench.incidents += [f"switch turned while {each.name} was live" for each in bench.live]
            self._mis_set.discard(unit)
            is_wrong = self._faults.due("switch", ("wrong-switch",)) and len(functions) > 1
            place = functions.index(function)
            wrong = functions[place - 1 if place else 1] if is_wrong else function
            self.set_range(unit, wrong, "", range)
            self._mis_set |= {unit} if is_wrong else set()

    def set_turns(self, unit: str, turns: int) -> None:
        with self._bench.lock:
            self._bench.units[unit].turns = turns

    def set_range(self, unit: str, function: str, channel: str, range: float) -> None:
        with self._bench.lock:
            bench, state = self._bench, self._bench.units[unit]
            for source in (each for each in bench.live if each.output.function.endswith("voltage")):
                if abs(source.output.level) >= 22:
                    bench.incidents.append(f"{unit} touched while {source.name} was hazardous")
            function = state.selected[0] if unit in self._mis_set and state.selected else function
            sheet, chosen = state.instrument.measures[function], self._range(unit, function, range)
            ohms, state.selected = sheet.resistance(chosen), (function, chosen)
            state.loads = {channel or sheet.port("input", chosen): ohms} if ohms else {}

    def display(self, unit: str, function: str, channel: str, range: float) -> float | None:
        """What a meter shows as it is set, or else as asked; None for an overload."""
        with self._bench.lock:
            bench = self._bench
            if unit not in bench.units:  # the room, on a bench that lists no thermo-hygrometer
                return bench.present("", function)
            state, chosen = bench.units[unit], self._range(unit, function, range)
            if state.selected and unit in self._mis_set:
                function, chosen = state.selected
            elif state.selected and state.selected[0] == function and not channel:
                # A counter picks its own range.
                chosen = chosen if function == "frequency" else state.selected[1]
            sheet = state.instrument.measures[function]
            port = f"{unit}.{channel}" if channel else state.port(sheet, "input", chosen)
            present = bench.present(port, function) * state.turns
            if sheet.unit == "ohm" and not any(f"{unit}.sense" in loop for loop in bench.loops):
                present += bench.lead_resistance(port)
            shown = bench.shown(state, function, port, chosen, present)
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
            scopes = {n: d for n, d in self._devices.items() if isinstance(d, Oscilloscope)}
            for name, scope in scopes.items():
                struck = {f.kind for f in faults if name == (f.unit or next(iter(scopes)))}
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
                "incidents": list(self._bench.incidents),
                "exchanges": self._faults.counts["exchange", None],
                "exchanges with": {n: self._faults.counts["exchange", n] for n in self._devices},
            }

    def _other_jack(self, end: str) -> str:
        unit, _, port = end.partition(".")
        others = (name for name in self._bench.units[unit].instrument.ports if name != port)
        return f"{unit}.{next(others, port)}"

    def _catch_up(self) -> None:
        for device in self._devices.values():
            device.advance()

    def _range(self, unit: str, function: str, value: float) -> Range:
        ranges = self._bench.units[unit].instrument.measures[function].ranges
        return min(ranges, key=lambda each: abs(each.range.value - value))

"""What Fluke's calibrators have in common. The two dialects are in fluke_models.py."""

import math
import re
from abc import abstractmethod
from collections import deque
from collections.abc import Callable
from decimal import Decimal
from typing import ClassVar

from calrunner.definitions.commands import SIMULATED
from calrunner.definitions.instrument import Range
from calrunner.simulator.bench import size_of
from calrunner.simulator.instruments.device import NUMBER, Ieee4882Device, RejectedCommand
from calrunner.simulator.state import Output

# M is milli, except in MOHM and MHZ.
_UNITS = {"MOHM": ("OHM", 6), "MHZ": ("HZ", 6), "MAV": ("V", 6)} | {
    prefix + unit: (unit, power)
    for unit in ("V", "A", "OHM", "HZ")
    for prefix, power in (("", 0), ("U", -6), ("M", -3), ("K", 3))
    if prefix + unit not in ("MOHM", "MHZ")
}
_UNITS |= {"F": ("F", 0), "MF": ("F", -3), "UF": ("F", -6), "NF": ("F", -9), "PF": ("F", -12)}
_UNITS |= {"CEL": ("CEL", 0)}
_FUNCTIONS = {
    ("V", False): "dc_voltage",
    ("V", True): "ac_voltage",
    ("A", False): "dc_current",
    ("A", True): "ac_current",
    ("OHM", False): "resistance",
    ("F", False): "capacitance",
    ("CEL", False): "temperature",
}
_SLOW_STANDBY = 1.2
_QUEUE = 15

Handler = Callable[[list[str]], object]


class Calibrator(Ieee4882Device):
    """`codes` gives the model's own number for each way in which a command can be wrong."""

    codes: ClassVar[dict[str, int]]
    switches: ClassVar[dict[str, tuple[str, ...]]]  # keyword settings; the default comes first
    lasting: ClassVar[tuple[str, ...]] = ()  # the switches that *RST leaves alone
    with_arguments: ClassVar[tuple[str, ...]]
    most: ClassVar[tuple[float, float]]  # the volts and amperes of LIMIT at first
    stores_limits: ClassVar[bool]  # through a reset, and with the power off
    high_voltage: ClassVar[float]
    zero_days: ClassVar[int]
    firmware: ClassVar[str]
    limits: dict[str, list[float]]  # the positive and the negative one, for V and for A
    falling: bool  # told to go to standby, and not there yet

    def power_on(self) -> None:
        super().power_on()
        self.interrupted, self.unterminated = self.codes["interrupted"], self.codes["unterminated"]
        self.errors: deque[int] = deque()
        self.remote = self.locked_out = self.awaiting_completion = False
        self.stale_until = self._operated = -math.inf
        self.zeroed = -self.state.truth.since_zero
        self.handlers = self.queries_and_commands()
        self._reset()
        if self.days_since_zero >= self.zero_days:
            self.errors.append(self.codes["zero due"])

    @property
    def output(self) -> Output:
        return self.state.output

    @property
    def days_since_zero(self) -> int:
        return int((self.now - self.zeroed) // 86_400)

    def addressed_to_listen(self) -> None:
        self.remote = True

    def go_to_local(self) -> None:
        self.remote = False

    def press(self, key: str) -> None:
        """In remote, LOCAL is the only key that works. After LOCKOUT, none does."""
        if key not in ("LOCAL", "STBY"):
            raise ValueError(f"expected the key LOCAL or STBY, not {key!r}")
        if key == "LOCAL" and not self.locked_out:
            self.go_to_local()
        if key == "STBY" and not self.remote:
            self._standby()

    def enter_limits(self, unit: str, positive: float, negative: float) -> None:
        """On the panel, which is dead in remote."""
        if unit not in self.limits:
            raise ValueError(f"expected a limit in V or A, not in {unit!r}")
        if not self.remote:
            self.limits[unit] = [positive, negative]

    def cleared_limits(self) -> dict[str, list[float]]:
        volts, amperes = self.most
        return {"V": [volts, -volts], "A": [amperes, -amperes]}

    def error(self, name: str) -> RejectedCommand:
        return RejectedCommand(self.codes[name])

    def queries_and_commands(self) -> dict[str, Handler]:
        """A handler's result, if it has one, is the reply."""
        model = self.state.instrument.model
        return {
            "*IDN?": lambda _: f"FLUKE,{model},{self.serial},{self.firmware} {SIMULATED}",
            "*RST": lambda _: self._reset(),
            "*CLS": lambda _: self._clear_status(),
            "*ESR?": lambda _: self._read_events(),
            "*OPC": lambda _: setattr(self, "awaiting_completion", True),
            "*OPC?": lambda _: self._wait(then=1),
            "*WAI": lambda _: self._wait(),
            "*OPT?": lambda _: 0,
            "OUT": self._out,
            "OPER": lambda _: self._operate(),
            "STBY": lambda _: self._standby(),
            "ISR?": lambda _: self.instrument_status(),
            "FAULT?": lambda _: self.errors.popleft() if self.errors else 0,
            "EXPLAIN?": self._explain,
            "ONTIME?": lambda _: self._on_time(),
            "LIMIT": self._limit,
            "LIMIT?": lambda _: ",".join(
                f"{limit:.7E}" for limit in self.limits["V"] + self.limits["A"]
            ),
            "CAL_ZERO": lambda _: self._zero(),
            "REMOTE": lambda _: self._set_state(remote=True, locked_out=self.locked_out),
            "LOCKOUT": lambda _: self._set_state(remote=True, locked_out=True),
            "LOCAL": lambda _: self._set_state(remote=False, locked_out=False),
        }

    def execute(self, command: str) -> None:
        header, _, rest = command.partition(" ")
        arguments = [part.strip() for part in rest.split(",")] if rest else []
        if "" in arguments:
            raise self.error("syntax")
        if self.common(header, rest):
            return
        self.check_remote(header)
        if header in self.switches:
            if len(arguments) != 1:
                raise self.error("count")
            if arguments[0] not in self.switches[header]:
                raise self.error("keyword")
            self.check_switch(header, arguments[0])
            self.settings[header] = arguments[0]
            if header == "EXTSENSE" and self.has("late-sense"):
                self.stale_until = self.now + 1.0
            return
        if header == "UNCERT?" and self.has("no-uncert"):
            raise self.error("unknown")
        if header not in self.handlers:
            raise self.error("unknown")
        if arguments and header not in ("OUT", "LIMIT", "EXPLAIN?", *self.with_arguments):
            raise self.error("count")
        if (reply := self.handlers[header](arguments)) is not None:
            self.answer(reply)

    def refuse(self, code: int) -> None:
        kind = next((name for name, number in self.codes.items() if number == code), "")
        if kind in ("syntax", "unknown", "count", "keyword", "unit", "no unit"):
            self.events |= self.COMMAND_ERROR
        elif kind in ("interrupted", "unterminated"):
            self.events |= self.QUERY_ERROR
        elif kind in ("compliance", "current"):
            self.events |= self.DEVICE_ERROR
        else:
            self.events |= self.EXECUTION_ERROR
        if len(self.errors) <= _QUEUE:
            self.errors.append(code if len(self.errors) < _QUEUE else 1)

    def catch_up(self) -> None:
        compensation = self.settings.get("ZCOMP"), self.settings.get("RCOMP")
        self.output.is_compensating = "WIRE2" in compensation or "ON" in compensation
        if self.falling and self.now >= self.output.settled:
            self.falling = self.output.live = False
        if self.awaiting_completion and self.now >= self.output.settled:
            self.awaiting_completion = False
            self.events |= 1

    def status_byte(self) -> int:
        return super().status_byte() | 8 * bool(self.errors)

    def instrument_status(self) -> int:
        settled, live = self.now >= self.output.settled, self.output.live
        if self.has("late-operate") and self.now < self._operated + 1.0:
            settled, live = True, False  # the word of standby
        return live | self.remote << 11 | settled << 12

    def explain(self, code: int) -> str:
        names = (name.capitalize() for name, number in self.codes.items() if number == code)
        return f'"{next(names, "Queue overflow" if code else "No Error")}"'

    def specified(self, days: int, confidence: float | None = None) -> float:
        """The data sheet's limit at the present output as a part of it, for UNCERT?."""
        output = self.output
        if self.has("uncert-when-on") and not output.live:
            return 0.0
        range = output.range.range.value if output.range else 0.0
        for table in self.state.instrument.sources[output.function].accuracy:
            if confidence and table.confidence and abs(table.confidence - confidence) > 1e-9:
                continue
            column = table.column(days * 86_400)
            for row in table.parsed_rows:
                if column is not None and row.covers(range, output.level, output.frequency):
                    limit = size_of(row.formula.column(column), output.level, range)
                    return limit / abs(output.level) if output.level else 0.0
        return 0.0

    def check_remote(self, header: str) -> None:
        """Refuse a command that needs the remote state."""

    def check_switch(self, header: str, keyword: str) -> None:
        """Refuse a keyword that the present output does not allow."""

    def adjust(self, function: str, range: Range, level: float) -> float:
        """The value that is really put out; the model's chance to refuse or change settings."""
        step = self.state.instrument.sources[function].resolution(range)
        return float(f"{round(level / step) * step:.12g}") if step else level

    @abstractmethod
    def settling_time(self, range_changes: bool) -> float: ...

    def _reset(self) -> None:
        kept = getattr(self, "settings", {})
        self.settings = {header: keywords[0] for header, keywords in self.switches.items()}
        self.settings |= {key: kept[key] for key in self.lasting if key in kept}
        if not self.stores_limits or not hasattr(self, "limits"):
            self.limits = self.cleared_limits()
        self.unit, self.falling, self.range_changed = "V", False, False
        range = self.state.instrument.sources["dc_voltage"].ascending[0]
        self.state.output = Output(range=range, trip=lambda cause: self.refuse(self.codes[cause]))

    def _clear_status(self) -> None:
        self.events = 0
        self.errors.clear()

    def _read_events(self) -> int:
        events, self.events = self.events, 0
        return events

    def _wait(self, then: int | None = None) -> int | None:
        self.busy_until = max(self.output.settled, self.stale_until)
        return then

    def _on_time(self) -> str:
        minutes = int((self.now - self.switched_on) // 60)
        return f"{minutes // 1440},{minutes // 60 % 24}" if self.has("odd-ontime") else str(minutes)

    def _explain(self, arguments: list[str]) -> str:
        if len(arguments) != 1 or not arguments[0].isdigit():
            raise self.error("count")
        return self.explain(int(arguments[0]))

    def _require_serial(self) -> None:
        if self.on_bus:
            raise self.error("serial only")

    def _set_state(self, remote: bool, locked_out: bool) -> None:
        self._require_serial()
        self.remote, self.locked_out = remote, locked_out

    def _zero(self) -> None:
        self.output.live = False
        self.busy_until = self.zeroed = self.now + 150

    def _quantity(self, text: str) -> tuple[float, str]:
        match = re.fullmatch(rf"({NUMBER}) *([A-Z]*)", text)
        if not match:
            raise self.error("syntax")
        number = Decimal(match[1])
        if len(number.normalize().as_tuple().digits) > 15 or (
            number and abs(number.adjusted()) > 20
        ):
            raise self.error("value")
        if match[2] and match[2] not in _UNITS:
            raise self.error("unit")
        unit, power = _UNITS.get(match[2], ("", 0))
        return float(number.scaleb(power)), unit

    def _limit(self, arguments: list[str]) -> None:
        if len(arguments) != 2:
            raise self.error("count")
        (high, unit), (low, other) = map(self._quantity, arguments)
        if unit != other or unit not in self.limits:
            raise self.error("unit")
        if max(high, -low) > self.most["VA".index(unit)]:
            raise self.error("value")
        self.limits[unit] = [high, low]

    def _out(self, arguments: list[str]) -> None:
        given = [self._quantity(text) for text in arguments]
        if len(given) == 2 and not given[1][1]:
            given[1] = given[1][0], "HZ"
        frequencies = [value for value, unit in given if unit == "HZ"]
        amplitudes = [(value, unit) for value, unit in given if unit != "HZ"]
        if not given or len(frequencies) > 1 or len(amplitudes) > 1:
            raise self.error("count")
        level, unit = amplitudes[0] if amplitudes else (self.output.level, self.unit)
        unit = unit or self.unit
        # An amplitude alone keeps the old frequency.
        frequency = frequencies[0] if frequencies else self.output.frequency * (unit in ("V", "A"))
        function = _FUNCTIONS.get((unit, frequency != 0))
        if function == "temperature" and (letter := self.settings.get("TC_TYPE", "K")) != "K":
            function += f"_{letter.lower()}"
        if function is None:
            raise self.error("frequency with ohms")
        if frequency < 0:
            raise self.error("negative frequency")
        if level <= 0 < frequency or (level < 0 and unit in ("OHM", "F")):
            raise self.error("not positive")
        range = self._range(function, level, frequency)
        high, low = self.limits.get(unit, (math.inf, -math.inf))
        if not low <= level <= high:
            raise self.error("limit")
        self._change(function, unit, self.adjust(function, range, level), frequency, range)

    def _range(self, function: str, level: float, frequency: float) -> Range:
        sheet = self.state.instrument.sources.get(function)
        range = sheet.range_for(level) if sheet else None
        if not sheet or not range:
            raise self.error("unobtainable")
        locked = self.output.range
        if self.settings["RANGELCK"] == "ON" and function == self.output.function and locked:
            if not locked.holds(level):
                raise self.error("locked")
            range = locked
        rows = [row for table in sheet.accuracy for row in table.parsed_rows]
        port = self.state.instrument.ports[sheet.port("output", range)]
        if level * frequency > (port.volt_hertz or math.inf) or not any(
            row.covers(range.range.value, level, frequency) for row in rows
        ):
            raise self.error("unobtainable")
        return range

    def _change(self, function: str, unit: str, level: float, hertz: float, range: Range) -> None:
        output = self.output
        was_high = self._is_high(self.unit, output.level)
        is_high = self._is_high(unit, level)
        if function != output.function:
            self.settings["RANGELCK"] = "OFF"
        if unit != self.unit or (is_high and (not was_high or function != output.function)):
            output.live = False
        changes = range is not output.range or level * output.level < 0
        self.unit = unit
        output.function, output.level, output.frequency, output.range = (
            function,
            level,
            hertz,
            range,
        )
        output.changed = self.now
        output.settled = self.now + (self.settling_time(changes) if output.live else 0.0)
        self.range_changed = changes
        self.bench.changed()

    def _is_high(self, unit: str, level: float) -> bool:
        return unit == "V" and abs(level) >= self.high_voltage

    def _operate(self) -> None:
        output = self.output
        if self.errors and self._is_high(self.unit, output.level):
            raise self.error("error pending")
        if not output.live or self.falling:
            output.live, self.falling, output.changed = True, False, self.now
            self._operated = self.now
            self.state.times_on += 1
            output.settled = self.now + self.settling_time(self.range_changed)
            self.bench.changed()

    def _standby(self) -> None:
        output = self.output
        is_slow = abs(output.level) >= {"V": 220.0, "A": 1.0}.get(self.unit, math.inf)
        if output.live and is_slow and not self.falling:
            self.falling, output.settled = True, self.now + _SLOW_STANDBY
        elif not self.falling:
            output.live, output.settled = False, self.now

"""A simulated 3458A: its commands, triggering, reading memory and output formats."""

import math
import re
import struct
from collections import deque
from collections.abc import Callable

from calrunner.simulator.instruments import multimeter_settings as table
from calrunner.simulator.instruments.device import NUMBER, Device, RejectedCommand, Reply
from calrunner.simulator.instruments.multimeter_input import AnalogInput
from calrunner.simulator.instruments.multimeter_settings import (
    EVENTS,
    FORMATS,
    FUNCTIONS,
    engineering,
)

_POWER_ON, _READY, _ERROR, _DATA = 8, 16, 32, 128
_ACAL = {"DCV": 165, "AC": 145, "OHMS": 664, "ALL": 855}
_ACAL_CODES = {"": "ALL", "0": "ALL", "1": "DCV", "2": "AC", "4": "OHMS"}
_LAST_ACAL = {"DCV": 175, "OHMS": 176, "AC": 177}
_TEMPERATURE = 36.4
_MEMORY = 2560


class Multimeter(Device):
    settings: dict[str, list[float]]

    def power_on(self) -> None:
        self.status = _POWER_ON
        if not hasattr(self, "constants"):  # these outlive the power
            self.constants = dict.fromkeys((58, 59, 60, 175, 176, 177), _TEMPERATURE - 0.3)
            self.constants[72] = 0.9998
        self._handlers = self._commands()
        self._reset()
        if self.has("calibration-required"):
            self.refuse(table.CALIBRATION_REQUIRED)

    @property
    def holds_bus(self) -> bool:
        return not self["INBUF"]

    def __getitem__(self, name: str) -> float:
        return self.settings[name][0]

    def execute(self, command: str) -> None:
        match = re.fullmatch(r"([A-Z]+\??)(?:[ ,] *(.*)|([-+.\d].*))?", command)
        if not match:
            raise RejectedCommand(table.SYNTAX)
        header, rest = match[1], match[2] or match[3]
        arguments = [part.strip() for part in rest.split(",")] if rest else []
        if header in FUNCTIONS:
            self._select([header, *arguments])
        elif header in table.SETTINGS:
            self._set(header, arguments)
        elif header in self._handlers:
            if (reply := self._handlers[header](arguments)) is not None:
                self._answer(header, reply)
        elif header[:-1] in table.SETTINGS and header[-1] == "?":
            values = self.settings[header[:-1]][: 1 if header == "TARM?" else None]
            write = engineering if header[:-1] in table.REAL_VALUED else "{:.0f}".format
            # An automatic delay is given as the one in use.
            values = {"MATH?": [*values, 0], "DELAY?": [max(values[0], 0.0)]}.get(header, values)
            between = ", " if header in ("NRDGS?", "SSRC?") else ","
            self._answer(header, between.join(map(write, values)))
        else:
            raise RejectedCommand(table.SYNTAX)

    def refuse(self, code: int) -> None:
        self.errors |= 1 << code

    def status_byte(self) -> int:
        ready = not self.commands and self.now >= self.busy_until
        waiting = self.replies or self._runs_free or (self["MEM"] and self.memory)
        return self.status | _READY * ready | _ERROR * bool(self.errors) | _DATA * bool(waiting)

    def clear(self) -> None:
        super().clear()
        self._burst = 0

    def trigger(self) -> None:
        if self["TARM"] == EVENTS["AUTO"]:
            self._set("TRIG", ["SGL"])

    def addressed_to_talk(self) -> None:
        if self._burst or self.commands:
            return
        events = {self["TARM"], self["TRIG"], self.settings["NRDGS"][1]}
        if self["MEM"] and self.memory:  # an implied read
            self._send([self.memory.pop() if self["MEM"] == 1 else self.memory.popleft()])
        elif events <= {EVENTS["AUTO"], EVENTS["SYN"], EVENTS["TIMER"]} or self._armed_for_read:
            self._armed = False
            self._start()

    def catch_up(self) -> None:
        while self._burst and self.now >= self.busy_until:
            self._burst -= 1
            self._deliver(self._take(), last=not self._burst)
            if self._burst:
                self._began = self.busy_until
                self.busy_until += self.front.seconds(self.settings)

    @property
    def _runs_free(self) -> bool:
        return self["TARM"] == self["TRIG"] == EVENTS["AUTO"] and not self["MEM"]

    @property
    def _armed_for_read(self) -> bool:
        return self._armed and self["TRIG"] == EVENTS["SYN"]

    def _commands(self) -> dict[str, Callable[[list[str]], object]]:
        return {
            "ID?": lambda _: "HP3458A",
            "REV?": lambda _: "0,0",  # which no firmware has: its identity has no room for a word
            "OPT?": lambda _: "0,0",
            "TERM?": lambda _: 2 if self.state.truth.terminals == "rear" else 1,
            "TEMP?": lambda _: f"{_TEMPERATURE:.1f}",
            "LINE?": lambda _: engineering(50),
            "CALNUM?": lambda _: 42,
            "CALSTR?": lambda _: '"SIMULATED"',
            "CAL?": self._constant,
            "FUNC?": lambda _: f"{FUNCTIONS[self.front.function]}, {self._range_text()}",
            "RANGE?": lambda _: self._range_text(),
            "ISCALE?": lambda _: engineering(self._scale(self["OFORMAT"])),
            "MCOUNT?": lambda _: len(self.memory),
            "STB?": lambda _: self.status_byte() & ~_READY,
            "ERR?": lambda _: self._read_errors(),
            "AUXERR?": lambda _: 0,
            "ERRSTR?": lambda _: self._lowest_error(),
            "CSB": lambda _: setattr(self, "status", 0),
            "RESET": lambda _: self._reset(),
            "PRESET": self._preset,
            "FUNC": self._select,
            "RANGE": self._set_range,
            "R": self._set_range,
            "T": lambda arguments: self._set("TRIG", arguments),
            "APER": lambda arguments: self._set("NPLC", [f"{50 * self._number(arguments)}"]),
            "APER?": lambda _: engineering(self["NPLC"] / 50),
            "RMATH": lambda _: engineering(self._last),
            "ACAL": self._autocal,
            "RMEM": self._recall,
        } | dict.fromkeys(("TERM", "DISP", "TONE", "TEST", "SRQ"), lambda _: None)

    def _reset(self) -> None:
        self.settings = {name: list(values) for name, values in table.RESET.items()}
        self.front = AnalogInput(self.bench, self.state)
        self.memory: deque[float] = deque()
        self.replies.clear()
        self.errors, self._burst, self._armed = 0, 0, False
        self._null: float | None = None
        self._began = self._last = 0.0
        self._unread: Reply | None = None

    def _preset(self, arguments: list[str]) -> None:
        if arguments not in ([], ["NORM"], ["FAST"], ["DIG"], ["0"], ["1"], ["2"]):
            raise RejectedCommand(table.UNDEFINED)
        self.settings |= {name: list(values) for name, values in table.PRESET.items()}
        self.memory.clear()
        self.front.select("DCV", None)

    def _set(self, header: str, arguments: list[str]) -> None:
        parameters = table.SETTINGS[header]
        if len(arguments) > len(parameters):
            raise RejectedCommand(table.SYNTAX)
        texts = arguments + [""] * (len(parameters) - len(arguments))
        values = [parameter.parse(text) for parameter, text in zip(parameters, texts, strict=True)]
        self.settings[header] = values
        if header == "NPLC" and values[0] > 1:
            step = 10 if values[0] > 10 else 1
            values[0] = math.ceil(values[0] / step) * step
        elif header == "ACBAND":
            values[:] = map(math.floor, values)
        elif header == "MEM" and values[0] in (1, 2):
            self.memory.clear()
        elif header == "MATH":
            self._null = None
        elif header == "FIXEDZ":
            self.front.fix_impedance(bool(values[0]))
        elif header in ("TARM", "TRIG") and values[0] == EVENTS["SGL"]:
            values[0] = EVENTS["HOLD"]
            if header == "TARM":
                self._armed = self["TRIG"] != EVENTS["AUTO"]
            if self["TRIG" if header == "TARM" else "TARM"] == EVENTS["AUTO"] or (
                header == "TRIG" and self._armed
            ):
                self._armed = False
                self._start(max(int(values[1]), 1) if header == "TARM" else 1)

    def _select(self, arguments: list[str]) -> None:
        names = {str(code): name for name, code in FUNCTIONS.items()}
        function = names.get(arguments[0], arguments[0]) if arguments else "DCV"
        if function not in FUNCTIONS:
            raise RejectedCommand(table.UNDEFINED)
        self._set_range(arguments[1:], function)

    def _set_range(self, arguments: list[str], function: str | None = None) -> None:
        if len(arguments) > 2:
            raise RejectedCommand(table.SYNTAX)
        automatic = not arguments or arguments[0] in ("", "AUTO", "-1")
        self.front.select(function, None if automatic else abs(self._number(arguments)))
        self.settings["ARANGE"] = [float(automatic)]
        if len(arguments) == 2:
            self._set("RES", arguments[1:])
            if function == "DCV" and 0 < self["RES"] <= 1e-6:  # the longer integration wins
                self.settings["NPLC"] = [max(self["NPLC"], 100)]

    def _number(self, arguments: list[str]) -> float:
        if not arguments or not re.fullmatch(NUMBER, arguments[0]):
            raise RejectedCommand(table.UNDEFINED)
        return float(arguments[0])

    def _range_text(self) -> str:
        return table.range_text(self.front.range.range.value)

    def _constant(self, arguments: list[str]) -> str:
        number = self._number(arguments)
        if not 0 <= number <= 253:
            raise RejectedCommand(table.OUT_OF_RANGE)
        return engineering(self.constants.get(int(number), 1.0))

    def _autocal(self, arguments: list[str]) -> None:
        kind = arguments[0] if arguments else ""
        kind = _ACAL_CODES.get(kind, kind)
        if kind not in _ACAL:
            raise RejectedCommand(table.UNDEFINED)
        if self.has("secured-acal") and arguments[1:] != ["3458"]:
            raise RejectedCommand(table.OUT_OF_RANGE)
        if any(end.startswith(f"{self.state.name}.") for loop in self.bench.loops for end in loop):
            name = self.state.instrument.name
            self.bench.harm.incidents.append(f"ACAL of the {name} ran with its inputs connected")
        self.busy_until = self.now + _ACAL[kind]
        self.constants |= {
            number: _TEMPERATURE for acal, number in _LAST_ACAL.items() if kind in (acal, "ALL")
        }

    def _read_errors(self) -> int:
        errors, self.errors = self.errors, 0
        return errors

    def _lowest_error(self) -> str:
        if not self.errors:
            return '0,"NO ERROR"'
        bit = (self.errors & -self.errors).bit_length() - 1
        self.errors &= ~(1 << bit)
        return f'{100 + bit},"{table.ERROR_TEXTS[bit]}"'

    def _answer(self, header: str, reply: object) -> None:
        prefix = f"{header[:-1]} " if self["QFORMAT"] == 2 and header != "ID?" else ""
        self.replies.clear()  # the output buffer holds one item
        self.replies.append(Reply(f"{prefix}{reply}\r\n".encode(), end=bool(self["END"])))

    def _start(self, groups: int = 1) -> None:
        self._burst = min(int(self["NRDGS"]) * groups, _MEMORY)
        self._began = self.now + max(self["DELAY"], 0)
        self.busy_until = self._began + self.front.seconds(self.settings)
        if self.front.lacks_signal(self.settings):
            self._burst, self.busy_until = 0, self.now
        if self._unread in self.replies:  # a newer reading replaces an unread one
            self.replies.clear()

    def _take(self) -> float:
        value = self.front.measure(self._began, autorange=self["ARANGE"] == 1)
        if math.isinf(value):
            return math.copysign(1e38, value)
        self._last = value = value * (1.0067 if self.has("calibration-required") else 1)
        if self["MATH"] == 9 and self._null is None:
            self._null = value
        return value - (self._null or 0.0)

    def _deliver(self, value: float, last: bool) -> None:
        if not self["MEM"]:
            if not self["INBUF"] and self["TRIG"] != EVENTS["SYN"] and not self._runs_free:
                self.replies.clear()  # nobody can read while the write is held
            self._send([value], last)
        elif len(self.memory) < _MEMORY:
            is_single = self["MFORMAT"] == FORMATS["SREAL"]
            self.memory.append(
                struct.unpack("f", struct.pack("f", value))[0] if is_single else value
            )

    def _recall(self, arguments: list[str]) -> None:
        first, count = (int(self._number([text or "1"])) for text in [*arguments, "1", "1"][:2])
        newest_first = list(reversed(self.memory))[first - 1 : first - 1 + count]
        if first < 1 or len(newest_first) < max(count, 1):
            raise RejectedCommand(table.MEMORY)
        self.settings["MEM"] = [0]
        self.replies.clear()
        self._send(newest_first)

    def _send(self, values: list[float], last: bool = True) -> None:
        for index, value in enumerate(values, 1):
            final = index == len(values)
            data = self._formatted(value, b"\r\n" if final else b",")
            self._unread = Reply(data, self["END"] == 2 or (self["END"] == 1 and final and last))
            self.replies.append(self._unread)

    def _formatted(self, value: float, ending: bytes) -> bytes:
        form = self["OFORMAT"]
        if form == FORMATS["ASCII"]:
            return f"{value + 0.0: .9E}".encode() + ending
        if form in (FORMATS["SREAL"], FORMATS["DREAL"]):
            return struct.pack(">f" if form == FORMATS["SREAL"] else ">d", value)
        code, top = (">h", 2**15) if form == FORMATS["SINT"] else (">i", 2**31)
        return struct.pack(code, max(-top, min(top - 1, round(value / self._scale(form)))))

    def _scale(self, form: float) -> float:
        parts = {FORMATS["SINT"]: 1e-4, FORMATS["DINT"]: 1e-9}.get(int(form))
        return self.front.range.range.value * parts if parts else 1.0

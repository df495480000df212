"""The HP, Agilent or Keysight 3458A multimeter. Its language is its own, not SCPI."""

import math
import os
import re
from typing import Any, ClassVar, Literal

from pydantic import Field

from calrunner.definitions.fields import Positive, Seconds
from calrunner.drivers.link import Link
from calrunner.drivers.protocols import Driver, Reading, Status, exact
from calrunner.drivers.settings import DeclaredSettings
from calrunner.errors import BenchFault
from calrunner.parsing.quantities import OVERLOAD
from calrunner.planned.setup import Setup

_POWER_ON, _READY, _ERROR, _DATA = 8, 16, 32, 128  # of the status byte
# An operator's slips, and the sign of a hardware failure, which stops a run by itself. Any other
# error, such as CALIBRATION REQUIRED, is given once and then the meter reads on, wrongly.
_PASSING = {100, *range(102, 108), *range(111, 114)}
ACAL_CODE = "CALRUNNER_ACAL_CODE"  # in the environment, because a record keeps the bench file
_READING = re.compile(r"[-+]?\d\.\d{7,9}E[-+]\d\d")

# The command, and the code that FUNC? gives for it.
_FUNCTIONS = {"dc_voltage": ("DCV", 1), "ac_voltage": ("ACV", 2), "dc_current": ("DCI", 6)}
_FUNCTIONS |= {"ac_current": ("ACI", 7), "frequency": ("FREQ", 9)}
_GATE = ".00001"  # the resolution that gives a gate of 1 s
_METHODS = {"analog": ("ANA", 1), "random": ("RNDM", 2), "sync": ("SYNC", 3)}
# The CAL? constant with the temperature of the last ACAL, its duration, and the settling after it.
_ACAL = {"DCV": (175, 165.0, 900.0), "OHMS": (176, 660.0, 1800.0), "AC": (177, 165.0, 900.0)}
# A sampled AC reading takes at most one time for the band's low edge plus one for the resolution.
_BAND_TIMES = ((5, 6.5), (20, 2.0), (100, 1.2), (500, 0.32), (math.inf, 0.02))
_RESOLUTION_TIMES = ((5e-5, 32.0), (1e-4, 6.5), (5e-4, 3.2), (1e-3, 0.64), (math.inf, 0.32))


class MeterSettings(DeclaredSettings):
    quick: ClassVar[dict[str, Any]] = {"nplc": 1.0, "method": "analog"}
    at_least: ClassVar[tuple[str, ...]] = ("nplc",)

    nplc: Positive = Field(default=100, description="Integration time, in power-line cycles.")
    method: Literal["sync", "analog", "random"] = Field(
        default="sync", description="For AC voltage."
    )
    resolution: Positive = Field(
        default=2e-5, description="For AC voltage, as a part of the range."
    )
    level_filter: bool = Field(
        default=True, description="For AC voltage, where the frequency allows it."
    )
    wideband: bool = Field(default=False, description="For AC voltage above 2 MHz.")
    offset_compensation: bool = Field(default=True, description="For resistance.")
    delay: Seconds | None = Field(default=None, description="From the trigger to the reading.")


class Agilent3458A(Driver):
    declared_settings, needs_bus = MeterSettings, True
    identity = r"3458A$"
    identity_query = "ID?"

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._took: dict[tuple[str, float], float] = {}

    def prepare_link(self) -> None:
        # It powers up free-running and without EOI, and a device clear restarts the triggers.
        self.link.write("TARM HOLD")
        self.link.write("END ALWAYS")

    def reset(self) -> Status:
        self.restarted |= bool(self.link.poll() & _POWER_ON)
        self.link.write("CSB")  # RESET leaves the power-on bit, so a later one is a new restart
        self.prepare_link()
        self.link.write("QFORMAT NORM")
        # Old slips do not matter, but RESET would also hide a failure.
        if failures := [text for code, text in self._errors() if code >= 200 or code == 100]:
            raise self.link.fault("; ".join(failures), "run its self-test")
        self.link.write("RESET")
        self.prepare_link()
        for command in ("INBUF ON", "TRIG AUTO", "NRDGS 1,AUTO", "LFREQ LINE"):
            self.link.write(command)
        self._check_errors()
        rear = self.link.query_number("TERM?") == 2
        return Status(terminals="rear" if rear else "front")

    def configure(self, setup: Setup) -> None:
        if setup.function == "resistance":
            command, code = ("OHMF", 5) if setup.sensed else ("OHM", 4)
        else:
            command, code = _FUNCTIONS[setup.function]
        settings = _settings(setup)
        expected: dict[str, list[float]] = {"FUNC": [code, setup.range], "ARANGE": [0]}
        if setup.function == "frequency":  # its range is that of the amplitude
            self.link.write("FSOURCE ACV")
            self.link.write(f"FREQ {exact(setup.amplitude) if setup.amplitude else 'AUTO'},{_GATE}")
            expected = {"FUNC": [code]}
        else:
            self.link.write(f"{command} {exact(setup.range)}")
        for name, (argument, _) in settings.items():
            self.link.write(f"{name} {argument}")
        self._check_errors()
        expected |= {name: reply for name, (_, reply) in settings.items() if reply}
        for name, wanted in expected.items():
            reply = self.link.query(f"{name}?")
            numbers = [self.link.number(field) for field in reply.split(",")]
            if len(numbers) < len(wanted) or not all(
                math.isclose(actual, asked, rel_tol=0.01)
                for actual, asked in zip(numbers, wanted, strict=False)
            ):
                self._check_restart(self.link.poll())
                self.link.mismatch(reply, ",".join(map(exact, wanted)))

    def arm(self) -> None:
        self.link.write("TARM SGL")

    def read(self, setup: Setup) -> Reading:
        seconds = self.reading_time(setup)
        # Most of the least wait so far can be slept. DC is at most a sixth quicker, at 60 Hz.
        key, least = (setup.function, seconds), 0.8 * seconds * setup.function.startswith("dc")
        head_start = max(0.97 * self._took.get(key, 0.0) - 0.05, least)
        # Only serial polls are safe while it integrates.
        took = self.link.wait_until(self._has_reading, 3 * seconds + 15, "read", head_start)
        self._took[key] = min(took, self._took.get(key, took))
        reply = self.link.read()
        if not _READING.fullmatch(reply):
            raise self.link.garbled(reply)
        self._check_restart(self.link.poll())  # a restarted meter gives readings of its own accord
        if abs(float(reply)) >= OVERLOAD:
            return Reading(None, reply, "overload")
        return Reading(float(reply), reply)

    @classmethod
    def reading_time(cls, setup: Setup) -> float:
        settings = setup.settings
        delay: float = settings.delay or 0.0
        if setup.function in ("ac_current", "frequency"):
            return 1.2 + delay
        if setup.function == "ac_voltage":
            if settings.method == "analog":
                return 1.2 + delay
            band = next(seconds for edge, seconds in _BAND_TIMES if _band(setup)[0] < edge)
            sampling = next(
                seconds for edge, seconds in _RESOLUTION_TIMES if settings.resolution < edge
            )
            return band + sampling + delay
        seconds = 2 * _cycles(settings.nplc) / 50  # the autozero doubles it
        if setup.function == "resistance" and settings.offset_compensation and setup.range <= 1e5:
            return 2 * seconds + 2 * max(delay, 1.0) * math.ceil(_cycles(settings.nplc) / 10)
        return seconds + delay

    @classmethod
    def bearing(cls, setup: Setup) -> list[str]:
        by_function = {"ac_voltage": ["method"], "resistance": ["nplc", "offset_compensation"]}
        return by_function.get(setup.function, ["nplc"] * setup.function.startswith("dc"))

    def is_simulated(self) -> bool:
        """Its identity is only its model, so the simulator gives the revision 0,0."""
        return re.findall(r"\d+", self.link.query("REV?")) == ["0", "0"]

    @classmethod
    def cannot_take(cls, setup: Setup) -> str | None:
        if setup.function not in (*_FUNCTIONS, "resistance"):
            return f"its driver cannot measure {setup.function}"
        is_synchronous = setup.function == "ac_voltage" and setup.settings.method == "sync"
        if is_synchronous and setup.settings.zero:
            return "with no signal a synchronous reading never ends, so it cannot be zeroed"
        for name, most in (("nplc", 1000), ("delay", 6000), ("resolution", 1)):
            if (getattr(setup.settings, name) or 0) > most:
                return f"its {name} is at most {most}"
        return None

    @classmethod
    def autocal_times(cls, kind: str) -> tuple[float, float]:
        return _ACAL[kind][1:]

    def autocal_drift(self, kind: str) -> float:
        then = self.link.query_number(f"CAL? {_ACAL[kind][0]}")
        return abs(self.link.query_number("TEMP?") - then)

    def adjustment_drift(self, kind: str) -> float:
        then = self.link.query_number(f"CAL? {60 if kind == 'OHMS' else 59}")
        return abs(self.link.query_number("TEMP?") - then)

    def autocal(self, kind: str) -> float:
        _, seconds, settling = _ACAL[kind]
        self.link.write("DCV 10")  # from a low ohms range, open inputs give hardware errors
        code = os.environ.get(ACAL_CODE, "").strip()
        if code and not (code.isascii() and code.isdecimal()):
            raise self.link.fault(f"{ACAL_CODE} is not a number")
        self.link.write(f"ACAL {kind}{',' * bool(code)}", secret=code)
        began = self.link.now()
        self.link.sleep(1.0)
        is_over = self.link.poll() & _READY
        if is_over and (self.link.now() - began).total_seconds() < seconds / 2:
            refusal = "; ".join(text for _, text in self._errors()) or "it ended at once"
            raise self.link.fault(refusal, f"if it is secured, put its code in {ACAL_CODE}")
        try:
            self.link.wait_until(
                lambda: self.link.poll() & _READY, 2 * seconds, "finish", 0.8 * seconds
            )
        except BenchFault:
            self.link.sleep(seconds)  # the device clear that mends a link would break into it
            raise
        self._check_restart(self.link.poll())
        self._check_errors()
        return settling

    def _has_reading(self) -> bool:
        status = self.link.poll()
        self._check_restart(status)
        if status & _ERROR:
            self._check_errors()
        return bool(status & _DATA)

    def _check_restart(self, status: int) -> None:
        if status & _POWER_ON:
            raise self._found_restarted()

    def _errors(self) -> list[tuple[int, str]]:
        """ERRSTR? reports and clears one bit of two registers at a time."""
        errors = []
        for _ in range(32):
            reply = self.link.query("ERRSTR?")
            if not re.fullmatch(r'\d+, ?".*"', reply):
                raise self.link.garbled(reply)
            if reply.startswith("0,"):
                break
            errors.append((int(reply.split(",")[0]), f"error {reply}"))
            if errors[-1][0] < 200 and errors[-1][0] not in _PASSING:
                self.complain(reply)
        return errors

    def _check_errors(self) -> None:
        if errors := self._errors():
            advice = "look the number up in the user's guide"
            raise self.link.fault("; ".join(text for _, text in errors), advice)


def _cycles(nplc: float) -> float:
    """The next integration time that it has: steps of 1 up to 10, and of 10 above."""
    step = 10 if nplc > 10 else 1
    return math.ceil(nplc / step) * step if nplc > 1 else nplc


def _band(setup: Setup) -> tuple[float, float]:
    """ACBAND must bracket the signal, and a top above 2 MHz means a worse specification."""
    low = max(1, math.floor(0.8 * setup.frequency))  # it keeps only whole hertz
    return low, 1e7 if setup.settings.wideband else min(math.ceil(1.2 * setup.frequency), 2e6)


def _settings(setup: Setup) -> dict[str, tuple[str, list[float]]]:
    """Each command's argument, and what its query should then say."""
    settings = setup.settings

    def switch(on: bool) -> tuple[str, list[float]]:
        return "ON" if on else "OFF", [int(on)]

    def numbers(*values: float) -> tuple[str, list[float]]:
        return ",".join(map(exact, values)), list(values)

    commands = {"DELAY": ("-1", []) if settings.delay is None else numbers(settings.delay)}
    if setup.function == "frequency":
        return commands
    if setup.function == "ac_current":
        # Its limits hold with the band's low edge under 1 kHz.
        low, high = _band(setup)
        return commands | {"ACBAND": numbers(min(low, 800), high), "NPLC": numbers(10)}
    if setup.function == "ac_voltage":
        method, code = _METHODS[settings.method]
        commands |= {"SETACV": (method, [code]), "ACBAND": numbers(*_band(setup))}
        if settings.method == "analog":
            return commands | {"NPLC": numbers(10)}
        commands["RES"] = numbers(100 * settings.resolution)
        # The level filter cuts off at 75 kHz, above which the meter could not synchronise.
        commands["LFILTER"] = switch(settings.level_filter and setup.frequency <= 50e3)
        commands["SSRC"] = "LEVEL,HOLD", []  # or it falls back to random sampling without a word
        return commands
    commands |= {"NPLC": numbers(_cycles(settings.nplc)), "AZERO": switch(True)}
    if setup.function == "resistance":
        # Above 100 kΩ it compensates nothing, but would still wait as if it did.
        commands["OCOMP"] = switch(settings.offset_compensation and setup.range <= 1e5)
    return commands

"""The Tektronix TDS3052B oscilloscope."""

import math
import re
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from calrunner.definitions.fields import Seconds
from calrunner.drivers import waveforms
from calrunner.drivers.protocols import Driver, Reading, Status, Waveform, exact
from calrunner.drivers.settings import DeclaredSettings
from calrunner.planned.setup import Setup

_ERRORS, _POWER_ON = 0b111100, 128  # of *ESR?
_ADJUSTED = {525, 526, 527, 528}  # warnings of a rounded value, which the read-back judges
_CLIPPED = 32_000  # of the ±32768 that span ±5.12 divisions
_PRETRIGGER = 20  # per cent of the record
_AVERAGES = [2**power for power in range(10)]
_TIMEBASES = [digit * 10.0**power for power in range(-9, 1) for digit in (1, 2, 4)] + [10.0]
_PREAMBLE = (
    "BYT_NR BIT_NR ENCDG BN_FMT BYT_OR NR_PT WFID PT_FMT XINCR PT_OFF XZERO XUNIT YMULT YZERO YOFF "
    "YUNIT"
).split()


class ScopeSettings(DeclaredSettings):
    quick: ClassVar[dict[str, Any]] = {"averages": 1}
    at_least: ClassVar[tuple[str, ...]] = ("averages",)

    averages: int = Field(default=1, ge=1, description="Waveforms that an oscilloscope averages.")
    timebase: Seconds = Field(default=1e-4, description="An oscilloscope's time a division.")


class TektronixTds3052b(Driver):
    declared_settings, needs_bus = ScopeSettings, True
    identity = r"^TEKTRONIX,TDS ?3052B,"  # the serial number that follows is always 0

    def prepare_link(self) -> None:
        if not self.link.is_bus:  # XON/XOFF would take bytes out of a waveform
            raise self.link.fault("this driver does not work over RS-232", "use GPIB or Ethernet")

    def reset(self) -> Status:
        for command in ("*RST", "HEADER OFF", "VERBOSE ON", "DESE 255"):
            self.link.write(command)
        self.restarted |= bool(int(self.link.query_number("*ESR?")) & _POWER_ON)
        self._check_events()
        return Status()

    def configure(self, setup: Setup) -> None:
        settings = _settings(setup)
        self.disarm()
        for header, value in settings.items():
            self.link.write(f"{header} {value if isinstance(value, str) else exact(value)}")
        self._check_events()
        # It rounds or clamps an illegal value without complaint.
        for header, value in settings.items():
            reply = self.link.query(f"{header}?")
            if isinstance(value, str):
                is_short_form = len(reply) >= 3 and value.startswith(reply)
                same = is_short_form or reply in (value, {"ON": "1", "OFF": "0"}.get(value))
            else:
                steps = {"TRIGGER:A:LEVEL": setup.range / 10, "HORIZONTAL:TRIGGER:POSITION": 0.5}
                step = steps.get(header, 0.0)
                same = math.isclose(self.link.number(reply), value, rel_tol=1e-3, abs_tol=step)
            if not same:
                self.link.mismatch(reply, str(value), "use a plain cable")

    def arm(self) -> None:
        self.link.write("ACQUIRE:STATE RUN")
        if self.link.query("TRIGGER:A:MODE?").startswith("NORM"):  # edges are ignored until READY
            self.link.wait_until(lambda: self.link.query("TRIGGER:STATE?") == "READY", 10, "arm")

    def triggered(self) -> bool:
        return self.link.query_number("ACQUIRE:STATE?") == 0

    def disarm(self) -> None:
        self.link.write("ACQUIRE:STATE STOP")

    def read(self, setup: Setup) -> Reading:
        is_pulse = setup.function == "pulse"
        if not is_pulse:
            seconds = 10 + setup.settings.averages * (0.2 + 20 * setup.settings.timebase)
            for _ in range(setup.settings.averages):
                self.link.wait_until(lambda: self.triggered() or self._force(), seconds, "acquire")
                if self.triggered():
                    break
            else:
                self.link.wait_until(self.triggered, seconds, "acquire")
        # An overload may switch the termination off, with no error bit.
        if setup.settings.termination:
            reply = self.link.query(f"{setup.channel.upper()}:IMPEDANCE?")
            if not reply.isalpha():
                raise self.link.garbled(reply)
            if not reply.startswith("FIF"):
                self.link.mismatch(
                    reply, "FIFTY", "an overload makes it leave 50 Ω: check the level"
                )
        # Arming zeroes this count; the screen may still show an older waveform.
        if self.link.query_number("ACQUIRE:NUMACQ?") < setup.settings.averages:
            self._check_events()
            return Reading(None, "no trigger", "missed")
        self.link.write(f"DATA:SOURCE {setup.channel.upper()}")
        reply = self.link.query("WFMPRE?")
        fields = re.findall(r'"[^"]*"|[^;]+', reply)
        if len(fields) != len(_PREAMBLE):
            raise self.link.garbled(reply)
        preamble = dict(zip(_PREAMBLE, fields, strict=True))
        scale, zero, offset, count = (
            self.link.number(preamble[key]) for key in ("YMULT", "YZERO", "YOFF", "NR_PT")
        )
        block = self.link.query_block("CURVE?")
        if len(block) != 2 * count or not math.isclose(6400 * scale, setup.range, rel_tol=1e-3):
            raise self.link.garbled(reply)
        self._check_events()
        codes = np.frombuffer(block, ">i2").astype(np.float64)
        volts = (codes - offset) * scale + zero
        waveform = Waveform(_isf(preamble, block), waveforms.outline(volts))
        if np.abs(codes).max() >= _CLIPPED:
            return Reading(None, reply, "clipped", waveform)
        before = len(volts) * _PRETRIGGER // 100
        if is_pulse:
            value = waveforms.peak_over_baseline(volts, before, setup.value > 0)
        else:
            value = float(volts.mean())
        # Digits beyond a 10 000th of a division are those of the arithmetic.
        return Reading(round(value, 4 - math.floor(math.log10(setup.range))), reply, None, waveform)

    @classmethod
    def cannot_take(cls, setup: Setup) -> str | None:
        settings = setup.settings
        if setup.function not in ("dc_voltage", "pulse"):
            return f"its driver cannot measure {setup.function}"
        if settings.termination not in (None, 0, 50):
            return "its termination is 50 Ω or none"
        if settings.termination and setup.range > 1:
            return f"it has at most 1 V a division at 50 Ω, and this needs {setup.range:g} V"
        if settings.averages not in _AVERAGES:
            return "its averages are a power of two, up to 512"
        if not any(
            math.isclose(settings.timebase, timebase, rel_tol=1e-3) for timebase in _TIMEBASES
        ):
            return "its timebase goes in steps of 1, 2 and 4, from 1 ns to 10 s"
        return None

    def _force(self) -> bool:
        """In a single sequence it may wait for an edge even in AUTO, and a DC level has none."""
        if is_waiting := self.link.query("TRIGGER:STATE?") == "READY":
            self.link.write("TRIGGER FORCE")
        return is_waiting

    def _check_events(self) -> None:
        register = int(self.link.query_number("*ESR?"))  # this releases the events to ALLEV?
        if register & _POWER_ON:
            raise self._found_restarted()
        if register & _ERRORS:
            events = self.link.query("ALLEV?")
            codes = {int(code) for code in re.findall(r'(?:^|",)(\d+),"', events)}
            if not codes or not codes <= _ADJUSTED:
                raise self.link.fault(events, "see the programmer manual")


def _settings(setup: Setup) -> dict[str, str | float]:
    """In the order of sending: the probe factor comes before all that it would rescale."""
    channel, settings, is_pulse = setup.channel.upper(), setup.settings, setup.function == "pulse"
    length = 10_000 if is_pulse else 500
    averaging = {"ACQUIRE:NUMAVG": settings.averages} if settings.averages > 1 else {}
    return {
        f"SELECT:{channel}": "ON",
        f"{channel}:PROBE": 1,
        f"{channel}:IMPEDANCE": "FIFTY" if settings.termination else "MEG",
        f"{channel}:COUPLING": "DC",
        f"{channel}:INVERT": "OFF",
        f"{channel}:BANDWIDTH": "FULL" if is_pulse else "TWENTY",
        f"{channel}:SCALE": setup.range,
        f"{channel}:POSITION": 0,
        f"{channel}:OFFSET": 0,
        "HORIZONTAL:MAIN:SCALE": settings.timebase,
        "HORIZONTAL:RECORDLENGTH": length,
        "HORIZONTAL:DELAY:STATE": "OFF",
        "HORIZONTAL:TRIGGER:POSITION": _PRETRIGGER,
        "ACQUIRE:STOPAFTER": "SEQUENCE",
        "TRIGGER:A:TYPE": "EDGE",
        "TRIGGER:A:MODE": "NORMAL" if is_pulse else "AUTO",
        "TRIGGER:A:EDGE:SOURCE": channel,
        "TRIGGER:A:EDGE:COUPLING": "DC",
        "TRIGGER:A:EDGE:SLOPE": "RISE" if setup.value >= 0 else "FALL",
        "TRIGGER:A:LEVEL": float(f"{setup.value / 3:.3g}") if is_pulse else 0,
        "ACQUIRE:MODE": "AVERAGE" if averaging else "SAMPLE",
        **averaging,
        "DATA:ENCDG": "RIBINARY",
        "DATA:WIDTH": 2,
        "DATA:START": 1,
        "DATA:STOP": length,
    }


def _isf(preamble: dict[str, str], block: bytes) -> bytes:
    """Tektronix's own file format, which their tools and many others open."""
    fields = ";".join(f"{key} {value}" for key, value in preamble.items())
    size = str(len(block))
    return f":WFMPRE:{fields};:CURVE #{len(size)}{size}".encode() + block

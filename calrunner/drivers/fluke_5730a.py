"""Fluke's 5730A."""

import math
from collections.abc import Generator, Mapping
from itertools import product

from calrunner.drivers.fluke import POWER_ON, FlukeCalibrator, own_limit
from calrunner.drivers.fluke_limits import Limits, OutputLimit, limits_from
from calrunner.drivers.link import Link
from calrunner.drivers.protocols import OwnLimit, Reading
from calrunner.planned.setup import Setup

_CONFIDENCES = {"CONF95": 0.95, "CONF99": 0.99}
_INTERVALS = ("1", "90", "180", "365")
# What it can put out by itself, and what it shows with no limit set, which allows for amplifiers.
_OWN_OUTPUT = limits_from([1100, -1100, 2.2, -2.2])
_UNLIMITED = limits_from([1100, -1100, 360, -360])


class Fluke5730A(FlukeCalibrator):
    """A reset or a loss of power clears the operator's limits, so the driver puts them back."""

    identity = r"^FLUKE,5730A,(?P<serial>[^,]*),"
    out_fields = 3
    current_post = "NORMAL"
    advisories = frozenset({1303})  # zero due, which CAL_DAYS? tells better
    _SENSING, _COMPENSATING = 4, 16  # of ISR?; neither has a query
    _is_compensating = False

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._limits: Limits = {}  # the operator's, as last seen
        self._may_be_cleared = False  # since they were last seen

    def release(self) -> None:
        try:
            if self._limits:
                self._limits_in_force()  # the next run could not put back what a power cut took
        finally:
            super().release()

    def prepare_link(self) -> None:
        super().prepare_link()
        if not self.link.is_bus:
            self.link.write(f"REM_MODE {'SERIAL' if self.link.is_serial else 'ENET'}, COMP")

    @classmethod
    def cannot_take(cls, setup: Setup) -> str | None:
        if setup.compensated and setup.unit == "ohm" and setup.value > 19e3:
            return "it compensates the leads only up to 19 kΩ"
        return super().cannot_take(setup)

    def own_limits(self, setup: Setup) -> list[OwnLimit]:
        """For the interval and the confidence that it has stored."""
        fields = (self._optional("UNCERT?") or "").split(",")
        if len(fields) != 3 or not fields[2].strip().isdecimal():
            return []
        confidence = _CONFIDENCES.get(self._optional("CAL_CONF?") or "")
        return (
            own_limit(fields[0], fields[1], setup, int(fields[2]), confidence) if confidence else []
        )

    def each_basis(self) -> Generator[None, None, None]:
        stored = {header: self._optional(f"{header}?") for header in ("CAL_CONF", "CAL_INTV")}
        if stored["CAL_CONF"] not in _CONFIDENCES or stored["CAL_INTV"] not in _INTERVALS:
            yield  # what cannot be put back is not changed
            return
        try:
            for confidence, days in product(_CONFIDENCES, _INTERVALS):
                self._store({"CAL_CONF": confidence, "CAL_INTV": days})
                yield
        finally:
            self._store(stored)

    def _store(self, settings: Mapping[str, str | None]) -> None:
        for header, value in settings.items():
            if self.link.query(f"{header}?") != value:
                self.link.write(f"{header} {value}")
                self._expect(f"{header}?", str(value), timeout=15.0)

    def _reset_settings(self) -> None:
        """In one message, so that a runner that is killed cannot leave it without its limits."""
        limits = self._limits_in_force()
        commands = [limit.command for limit in limits.values() if limit != _UNLIMITED[limit.unit]]
        self._may_be_cleared = True
        self._send_reset(";".join(["*RST", *commands]))
        self._limits_in_force()

    def _events(self) -> int:
        was_in_doubt = self._may_be_cleared
        self._may_be_cleared = True  # a reply that gets lost may have told of a loss of power
        events = super()._events()
        self._may_be_cleared = was_in_doubt or bool(events & POWER_ON)
        return events

    def _check_before_operating(self) -> None:
        if self._applied:
            self._check_limits(self._applied)
        super()._check_before_operating()

    def _limits_in_force(self) -> Limits:
        """A wider limit is the operator's wish only if nothing can have cleared the old one."""
        shown = self._read_limits()
        self._limits = {
            unit: limit.narrowed_to(self._limits.get(unit, limit)) for unit, limit in shown.items()
        }
        has_lost_power = False
        if shown != self._limits:
            has_lost_power = self._has_lost_power()
            self.restarted |= has_lost_power
            if self._may_be_cleared:
                shown = self._put_limits_back(shown)
        self._limits, self._may_be_cleared = shown, False
        if has_lost_power:
            raise self._found_restarted()
        return shown

    def _put_limits_back(self, shown: Limits) -> Limits:
        self._go_to_remote()
        for unit, wanted in self._limits.items():
            # With no amplifier, it may refuse a side that it shows as 360 A.
            for attempt in (wanted, wanted.narrowed_to(_OWN_OUTPUT[unit])):
                if shown[unit].is_wider_than(wanted):
                    shown = self._set_limit(attempt)
            if shown[unit].is_wider_than(wanted):
                problem = f"its limits of {wanted} were cleared, and could not be put back"
                raise self.link.fault(problem, "press Local, and enter them on its panel")
        return shown

    def _set_limit(self, limit: OutputLimit) -> Limits:
        self.link.write(limit.command)
        self._errors()  # a refusal shows in what is read back
        return self._read_limits()

    def _read_limits(self) -> Limits:
        reply = self.link.query("LIMIT?")
        fields = reply.split(",")
        if len(fields) != 4:
            raise self.link.garbled(reply)
        return limits_from([self.link.number(field) for field in fields])

    def _next_error(self) -> tuple[int, str]:
        code = self._register("FAULT?")
        return code, self.link.query(f"EXPLAIN? {code}").strip('"') if code else ""

    def _since_zero(self) -> float | None:
        days = self._whole_number("CAL_DAYS? ZERO")
        return None if days is None else 86_400.0 * days

    def _setting(self, setup: Setup, query: str = "OUT?") -> Reading:
        """Drivers in the field differ on which query gives a resistor's characterised value."""
        setting = super()._setting(setup, query)
        if setup.unit != "ohm" or not setup.value:
            return setting
        adjusted = super()._setting(setup, "ADJOUT?")
        raw = f"{setting.raw};{adjusted.raw}"
        characterised = {setting.value, adjusted.value} - {setup.value}
        # ADJOUT? may be the same value, rounded to the display.
        if setting.value != setup.value and math.isclose(
            setting.value or 0, adjusted.value or 0, rel_tol=1e-6
        ):
            characterised = {setting.value}
        if len(characterised) != 1:
            problem = f"OUT? and ADJOUT? give no one characterised value for {setup} ({raw})"
            raise self.link.fault(problem, "compare them with its display, and report it")
        return Reading(characterised.pop(), raw)

    def _program(self, out: str, setup: Setup) -> None:
        self._check_limits(setup)
        self.link.write("EXTSENSE OFF")  # some ranges refuse to be entered with it on
        if self._is_compensating:
            self.link.write("RCOMP OFF")
        self.link.write(out)
        if setup.sensed:
            self.link.write("EXTSENSE ON")
        self._is_compensating = setup.compensated and setup.unit == "ohm"
        if self._is_compensating:
            self.link.write("RCOMP ON")
        wanted = self._SENSING * setup.sensed + self._COMPENSATING * self._is_compensating
        self._await_completion()
        if (bits := self._register("ISR?") & (self._SENSING | self._COMPENSATING)) != wanted:
            self._check_errors()
            self.link.mismatch(f"the sensing and compensation bits {bits}", str(wanted))

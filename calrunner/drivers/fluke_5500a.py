"""Fluke's 5500A, and the 5520A and 5522A that followed it."""

import math

from calrunner.drivers.fluke import FlukeCalibrator, own_limit
from calrunner.drivers.protocols import OwnLimit
from calrunner.planned.setup import Setup

_THERMOCOUPLES = {"temperature": "K", "temperature_j": "J", "temperature_t": "T"}


class Fluke5500A(FlukeCalibrator):
    identity = r"^FLUKE,5500A,(?P<serial>[^,]*),"
    out_fields = 5
    current_post = "AUX"
    _ZERO_OVERDUE, _COMPENSATION_OFF = 319, 548
    advisories = frozenset({_ZERO_OVERDUE, _COMPENSATION_OFF})

    @classmethod
    def cannot_take(cls, setup: Setup) -> str | None:
        is_own = setup.function in ("capacitance", "frequency", *_THERMOCOUPLES)
        return None if is_own else super().cannot_take(setup)

    def own_limits(self, setup: Setup) -> list[OwnLimit]:
        """Its reply names no confidence, and its tables have only one."""
        fields = (self._optional("UNCERT?") or "").split(",")
        columns = zip((90, 365), fields, strict=False) if len(fields) >= 3 else ()
        return [
            limit
            for days, text in columns
            for limit in own_limit(text, fields[2], setup, days, None)
        ]

    def _next_error(self) -> tuple[int, str]:
        code, _, text = self.link.query("ERR?").partition(",")
        return int(self.link.number(code)), text.strip('"')

    def _since_zero(self) -> float | None:
        """It cannot be asked; it only complains."""
        return math.inf if self._ZERO_OVERDUE in self._advised else None

    def _program(self, out: str, setup: Setup) -> None:
        if letter := _THERMOCOUPLES.get(setup.function):
            self._thermocouple(letter)
        self.link.write(out)
        self._await_completion()
        # Elsewhere, it switches compensation off.
        if (
            setup.value < 110e3
            if setup.unit == "ohm"
            else setup.unit == "F" and setup.value >= 110e-9
        ):
            compensation = "WIRE2" if setup.compensated else "WIRE4" if setup.sensed else "NONE"
            self.link.write(f"ZCOMP {compensation}")
            self._expect("ZCOMP?", compensation)

    def _thermocouple(self, letter: str) -> None:
        self.link.write("TSENS_TYPE TC")
        self.link.write(f"TC_TYPE {letter}")
        self._expect("TC_TYPE?", letter)
        self._check_errors()
        self.link.write("TC_REF INT")
        if self._errors():  # one driver that ran on a 5500E spells it so
            self.link.write("TCREF INT")


class Fluke5520A(Fluke5500A):
    identity = r"^FLUKE,552[02]A,(?P<serial>[^,]*),"
    obeys_in_local = True  # so on RS-232 its STBY key can be left working

    def _program(self, out: str, setup: Setup) -> None:
        post = "A20" if abs(setup.value) >= 3 else "AUX"
        if setup.unit == "A" and self.link.query("CUR_POST?") != post:
            # By way of 0 V, because either post may refuse the other's current.
            self.link.write("OUT 0 V, 0 HZ")
            self.link.write(f"CUR_POST {post}")
            self._expect("CUR_POST?", post, timeout=15.0)
        super()._program(out, setup)
        if setup.function == "ac_current":
            self.link.write("LCOMP OFF")  # with it on, the limits are wider

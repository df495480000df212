"""What Fluke's calibrators share: IEEE 488.2, with Fluke's own commands."""

import math
from abc import ABC, abstractmethod
from decimal import Decimal
from itertools import count
from typing import ClassVar

from calrunner.drivers.link import Link
from calrunner.drivers.protocols import Driver, Reading, Status, exact
from calrunner.drivers.settings import DeclaredSettings, Setup
from calrunner.errors import SwitchedOff

_OPERATING, _SETTLED = 1, 1 << 12  # of ISR?
_ERRORS, _DEVICE_ERROR, _POWER_ON = 0b111100, 8, 128  # of *ESR?
_SETTLING_LIMIT = 45.0
_STANDBY_LIMIT = 10.0  # from 1000 V or 1 A, the operate bit has been seen to last over a second
_GRACE = 12  # polls, for the operate bit to come on
_QUEUE = 16
_CHECK_LOAD = "check the leads for an open circuit or a short"


def _amplitude(setup: Setup) -> tuple[float, str]:
    if setup.amplitude:
        return setup.amplitude, "V"
    return setup.value, "CEL" if setup.unit == "°C" else setup.unit.upper()


def _out(setup: Setup) -> str:
    """The frequency is always sent: an amplitude alone would keep the last one."""
    value, word = _amplitude(setup)
    frequency = f", {exact(setup.frequency)} HZ" if word in ("V", "A") else ""
    return f"OUT {exact(value)} {word}{frequency}"


class FlukeCalibrator(Driver, ABC):
    declared_settings = DeclaredSettings
    # Notices that share the error queue, and would block a high-voltage OPER if left there.
    advisories: ClassVar[frozenset[int]]
    out_fields: ClassVar[int]
    current_post: ClassVar[str]

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._advised: set[int] = set()
        self._has_operated = False  # seen on since the last OPER

    def prepare_link(self) -> None:
        if not self.link.is_bus:  # in local, commands that change anything are dropped
            self.link.write("REMOTE")

    def reset(self) -> Status:
        self._errors()
        self.restarted |= bool(self._register("*ESR?") & _POWER_ON)
        self.link.write("*RST")
        self._expect("*OPC?", "1", timeout=10.0)
        self.link.write("*CLS")
        self.link.write(f"CUR_POST {self.current_post}")  # it can outlive *RST
        self._expect("CUR_POST?", self.current_post)
        on_for = 60 * self.link.query_number("ONTIME?")
        status = Status(on_for, self._since_zero())
        self._check_errors()
        return status

    def apply(self, setup: Setup) -> Reading:
        self._program(_out(setup), setup)
        self._check_errors()
        setting = self._setting(setup)
        if (
            setup.range_name
            and (range := self.link.query("RANGE?").split(",")[0]) != setup.range_name
        ):
            problem = f"it is on range {range}, but the limits of {setup.range_name} would be used"
            raise self.link.fault(problem, "check the ranges in its instrument file")
        return setting

    def operate(self) -> None:
        polls = count()

        def has_settled_or_tripped() -> bool:
            state = self._register("ISR?")
            self._has_operated |= bool(state & _OPERATING)
            return bool(state & _SETTLED or (not state & _OPERATING and next(polls) >= _GRACE))

        self._has_operated = False
        self._check_errors()
        self.link.write("OPER")
        # SETTLED is stale for a moment, and a blocking *OPC? could hold up a stop.
        self.link.wait_until(has_settled_or_tripped, _SETTLING_LIMIT, "settle", 0.25, every=0.25)
        self._expect("*OPC?", "1")
        self.verify()

    def step_to(self, setup: Setup) -> Reading:
        self.link.write(_out(setup))
        self.link.wait_until(
            lambda: bool(self._register("ISR?") & _SETTLED),
            _SETTLING_LIMIT,
            "settle",
            0.25,
            every=0.25,
        )
        self._await_completion()
        self.verify()
        return self._setting(setup)

    def verify(self) -> None:
        operating = self._register("ISR?") & _OPERATING
        events = self._register("*ESR?")
        if events & _POWER_ON:
            raise self._found_restarted()
        if self._has_operated and not operating and not events & _DEVICE_ERROR:
            errors = "; ".join(self._errors()) or "it gives no reason"
            problem = f"it is in standby ({errors}), so someone else may have switched it off"
            raise SwitchedOff(str(self.link.fault(problem, "find out why before you go on")))
        if events & _ERRORS or not operating:
            errors = "; ".join(self._errors())
            if errors or not operating:
                problem = "it reports an error" if operating else "it has tripped to standby"
                raise self.link.fault(f"{problem} ({errors or 'no reason given'})", _CHECK_LOAD)

    def verify_on(self) -> None:
        if not self._register("ISR?") & _OPERATING:
            self.verify()

    def standby(self) -> None:
        self.prepare_link()
        self.link.write("STBY")
        self.link.wait_until(
            lambda: not self._register("ISR?") & _OPERATING,
            _STANDBY_LIMIT,
            "go to standby",
            every=0.25,
            stoppable=False,
        )

    @classmethod
    def cannot_take(cls, setup: Setup) -> str | None:
        is_known = setup.unit in ("V", "A", "ohm") and setup.function != "pulse"
        return None if is_known else f"its driver cannot put out {setup.function}"

    def _setting(self, setup: Setup, query: str = "OUT?") -> Reading:
        reply = self.link.query(query)
        fields = reply.split(",")
        if len(fields) != self.out_fields:
            raise self.link.garbled(reply)
        value, hertz = self.link.number(fields[0]), self.link.number(fields[-1])
        wanted, word = _amplitude(setup)
        allowed = 0.0 if setup.amplitude else setup.deviation * wanted + setup.resolution / 2
        # The reply has fewer digits than the frequency that is put out.
        last_digit = 10.0 ** int(Decimal(fields[-1]).as_tuple().exponent)
        hertz_allowed = last_digit / 1.99 if setup.amplitude else 0.005 * setup.frequency
        if (
            not math.isclose(value, wanted, rel_tol=1e-12, abs_tol=allowed)
            or fields[1].strip() != word
            or abs(hertz - setup.frequency) > hertz_allowed
        ):
            raise self.link.fault(f"it is set to {reply}, not {setup}", "check its LIMIT setting")
        return Reading(setup.value if setup.amplitude else value, reply)

    def _await_completion(self) -> None:
        """OUT and the switches are overlapped: a query straight after may see the old state."""
        self._expect("*OPC?", "1", timeout=15.0)

    def _register(self, query: str) -> int:
        reply = self.link.query(query)
        if not reply.isdigit():
            raise self.link.garbled(reply)
        return int(reply)

    def _expect(self, query: str, wanted: str, timeout: float = 3.0) -> None:
        if (reply := self.link.query(query, timeout)) != wanted:
            raise self.link.fault(f"expected {wanted}, not {reply!r}", transient=True)

    def _errors(self) -> list[str]:
        """Empty the error queue."""
        found = []
        for _ in range(_QUEUE + 1):
            code, text = self._next_error()
            if code == 0:
                break
            if code in self.advisories:
                self._advised.add(code)
            else:
                found.append(f"error {code}, {text}")
        return found

    def _check_errors(self) -> None:
        if errors := self._errors():
            raise self.link.fault("; ".join(errors), "look the number up in the operators manual")

    @abstractmethod
    def _next_error(self) -> tuple[int, str]: ...

    @abstractmethod
    def _since_zero(self) -> float | None: ...

    @abstractmethod
    def _program(self, out: str, setup: Setup) -> None: ...

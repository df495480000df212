"""Any SCPI meter, by the commands in its instrument file."""

import math
import re
from contextlib import suppress
from typing import Any, ClassVar

from pydantic import create_model

from calrunner.definitions.commands import Commands, SetUp, Word, filled, is_one_argument
from calrunner.definitions.fields import Number
from calrunner.definitions.instrument import Instrument
from calrunner.drivers.protocols import Driver, Reading, Status, exact
from calrunner.drivers.settings import DeclaredSettings
from calrunner.planned.setup import Setup

_ERRORS, _POWER_ON = 0b111100, 128  # of *ESR?
_QUEUE = 32
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_BLOCKING = 0.4  # the longest that a reading is waited for on the bus, where no stop can cut in


class ScpiMeter(Driver):
    """`driver_for` makes a subclass for each instrument file."""

    sheet: ClassVar[Instrument]
    commands: ClassVar[Commands]

    def prepare_link(self) -> None:
        for command in self.commands.serial.first if self.link.is_serial else ():
            self.link.write(command)

    def release(self) -> None:
        for command in self.commands.serial.last if self.link.is_serial else ():
            self.link.write(command)

    def reset(self) -> Status:
        self.restarted |= bool(self._events() & _POWER_ON)
        self._errors()  # someone else's, and *RST would leave them
        for command in self.commands.reset:
            self.link.write(command)
        self.prepare_link()
        self._check_errors()
        if not (terminals := self.commands.terminals):
            return Status()
        reply = self.link.query(terminals.query)
        if not reply.isprintable() or "\\" in reply:
            raise self.link.garbled(reply)
        return Status(terminals="front" if _is_one_of(reply, terminals.front) else "rear")

    def configure(self, setup: Setup) -> None:
        set_up, values = self._set_up(setup), _placeholders(setup)
        assert set_up
        for command in set_up.set:
            self.link.write(filled(command, values))
        self._check_restart()
        self._check_errors()
        for query, templates in set_up.confirm.items():
            reply = self.link.query(filled(query, values))
            wanted = [filled(template, values) for template in templates]
            is_range = "{range}" in templates and _is_range(reply, setup)
            if not is_range and not _is_one_of(reply, wanted):
                if "\\" in reply:
                    raise self.link.garbled(reply)
                self.link.mismatch(reply, " or ".join(wanted), "check its instrument file")

    def arm(self) -> None:
        for command in self.commands.start:
            self.link.write(command)

    def read(self, setup: Setup) -> Reading:
        seconds = self.reading_time(setup)
        if self.commands.start and seconds > _BLOCKING:
            self.link.sleep(seconds - _BLOCKING)
        reply = self.link.query(self.commands.read, timeout=2 * seconds + 5)
        # Some meters put the unit after the number; a second number would be a second reading.
        if not (match := re.fullmatch(rf"({_NUMBER}) ?(?:[A-DF-Z][A-Z]*4?W?)?", reply)):
            raise self.link.garbled(reply)
        if self._check_restart() & _ERRORS:  # an overload may set a bit and queue nothing
            self._check_errors()
        if abs(float(match[1])) >= self.commands.overload:
            return Reading(None, reply, "overload")
        return Reading(float(match[1]), reply)

    @classmethod
    def reading_time(cls, setup: Setup) -> float:
        set_up = cls._set_up(setup)
        if set_up and "nplc" in set_up.placeholders:
            return 2 * float(setup.settings.nplc) / 50  # the autozero doubles it
        return cls.sheet.measures[setup.function].reading_time

    @classmethod
    def bearing(cls, setup: Setup) -> list[str]:
        used = set_up.placeholders if (set_up := cls._set_up(setup)) else ()
        return [name for name in dict.fromkeys(used) if name in cls.commands.settings]

    @classmethod
    def cannot_take(cls, setup: Setup) -> str | None:
        if not (set_up := cls._set_up(setup)):
            return f"its file has no {'four_wire ' * setup.sensed}commands for {setup.function}"
        # The files of a run that is resumed have not been through the checks of loading.
        if "range_name" in set_up.placeholders and not is_one_argument(setup.range_name):
            return f"the name of its range, {setup.range_name!r}, cannot stand in a command"
        for name in cls.bearing(setup):
            if not _is_one_of(_placeholders(setup)[name], choices := cls.commands.settings[name]):
                return f"its {name} is one of {', '.join(choices)}"
        return None

    @classmethod
    def _set_up(cls, setup: Setup) -> SetUp | None:
        function = cls.sheet.measures.get(setup.function)
        range = function.named(setup.range) if function else None
        return function.set_up(range, setup.sensed) if function and range else None

    def _events(self) -> int:
        return int(self.link.query_number("*ESR?"))

    def _check_restart(self) -> int:
        """A restarted meter would read on, in another function or range."""
        if (events := self._events()) & _POWER_ON:
            raise self._found_restarted()
        return events

    def _errors(self) -> list[str]:
        errors = []
        for _ in range(_QUEUE):
            reply = self.link.query(self.commands.errors)
            if self.link.number(reply.partition(",")[0]) == 0:
                break
            errors.append(f"error {reply}")
        return errors

    def _check_errors(self) -> None:
        if errors := self._errors():
            raise self.link.fault("; ".join(errors), "look the number up in its manual")


def driver_for(instrument: Instrument) -> type[Driver]:
    commands = instrument.commands
    assert commands
    fields: dict[str, Any] = {
        name: (Number, float(usual)) if re.fullmatch(_NUMBER, usual) else (Word, usual)
        for name, (usual, *_) in commands.settings.items()
    }
    settings = create_model("Settings", __base__=_Settings, **fields)
    # The third field is the serial number, or 0 where the meter does not know it.
    identity = (
        rf"(?i)^(?=.*{re.escape(commands.identity)})(?:[^,]*,[^,]*,(?: *0 *|(?P<serial>[^,]*)),)?"
    )
    members = {"sheet": instrument, "commands": commands, "identity": identity}
    return type("ScpiMeter", (ScpiMeter,), members | {"declared_settings": settings})


class _Settings(DeclaredSettings):
    at_least: ClassVar[tuple[str, ...]] = ("nplc",)


def _placeholders(setup: Setup) -> dict[str, str]:
    numbers = {key: getattr(setup, key) for key in ("range", "value", "frequency", "amplitude")}
    values = setup.settings.values | numbers | {"range_name": setup.range_name}
    return {
        key: exact(value) if isinstance(value, float) else str(value)
        for key, value in values.items()
    }


def _is_one_of(reply: str, wanted: list[str] | tuple[str, ...]) -> bool:
    """Numbers by their value, and words in any case, with or without quotes."""
    for candidate in wanted:
        actual, expected = (text.strip('" ').upper() for text in (reply, candidate))
        with suppress(ValueError):
            if math.isclose(float(actual), float(expected), rel_tol=1e-3):
                return True
        if actual == expected:
            return True
    return False


def _is_range(reply: str, setup: Setup) -> bool:
    """Some answer with the range's full scale."""
    is_number = re.fullmatch(_NUMBER, reply)
    return bool(is_number) and 0.99 * setup.range <= float(reply) <= 1.25 * setup.range

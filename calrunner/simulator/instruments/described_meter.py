"""A SCPI meter that does what its instrument file says, so it cannot show the file to be right."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from calrunner.definitions.commands import PLACEHOLDER, SIMULATED, UNTESTED, Commands, SetUp, filled
from calrunner.definitions.instrument import Range
from calrunner.simulator.instruments.device import RejectedCommand
from calrunner.simulator.instruments.scpi_meter import UNDEFINED, SimulatedScpiMeter


@dataclass(frozen=True)
class _State:
    """One function and range, with a pattern for each of the commands that lead to it."""

    function: str
    range: Range
    is_sensed: bool
    set_up: SetUp
    patterns: list[re.Pattern[str]]


def _parts(lines: Iterable[str]) -> list[str]:
    return [part.strip() for line in lines for part in line.split(";") if part.strip()]


def _is_in(command: str, lines: Iterable[str]) -> bool:
    return command in (part.upper() for part in _parts(lines))


def _of_range(range: Range) -> dict[str, str]:
    return {"range": f"{range.range.value:.15G}", "range_name": range.name}


def _pattern(template: str, range: Range) -> re.Pattern[str]:
    pieces, known, pattern = PLACEHOLDER.split(template), _of_range(range), ""
    for place, piece in enumerate(pieces):
        if place % 2 == 0 or piece in known:
            pattern += re.escape(known[piece] if place % 2 else piece)
        else:
            pattern += r"[\w.+-]+" if piece in pieces[1:place:2] else rf"(?P<{piece}>[\w.+-]+)"
    return re.compile(pattern, re.IGNORECASE)


class DescribedMeter(SimulatedScpiMeter):
    @property
    def _commands(self) -> Commands:
        assert self.state.instrument.commands
        return self.state.instrument.commands

    @cached_property
    def _states(self) -> list[_State]:
        return list(self._each_state())

    def identity(self) -> str:
        fields = [SIMULATED, *self._commands.identity.strip(",").split(",")][-2:]
        return ",".join([*fields, self.serial, f"{SIMULATED}: {UNTESTED}", self._commands.identity])

    def reset(self) -> None:
        self._chosen, self._values = self._states[0], dict[str, str]()
        self._heard: list[str] = []

    def execute(self, command: str) -> None:
        commands, terminals = self._commands, self._commands.terminals
        values = self._values | _of_range(self._chosen.range)
        confirms = self._chosen.set_up.confirm.items() if self._heard else ()
        if _is_in(command, commands.start[-1:]):
            self.start()
        elif _is_in(command, [commands.read]):
            if not commands.start and not self.memory:
                self.start()
                return self.commands.appendleft(command)
            self.answer(self.fetch())
            self.memory = self.memory if commands.start else []
        elif _is_in(command, [commands.errors]):
            self.answer(self.next_error())
        elif terminals and _is_in(command, [terminals.query]):
            self.answer(terminals.front[0] if self.state.truth.terminals == "front" else "REAR")
        elif replies := [
            templates for query, templates in confirms if filled(query, values).upper() == command
        ]:
            self.answer(filled(replies[0][0], values))
        elif not self.common(*command.partition(" ")[::2]) and not self._set(command):
            others = (
                *commands.reset,
                *commands.start,
                *commands.serial.first,
                *commands.serial.last,
            )
            if not _is_in(command, others):
                raise RejectedCommand(UNDEFINED)
        return None

    def end_of_message(self) -> None:
        has_reply = bool(self.answers)
        super().end_of_message()
        if has_reply and not self.on_bus and self._commands.serial.terminator == "CR":
            is_serial = self.state.truth.link == "serial"
            self.replies[-1].data = self.replies[-1].data.removesuffix(b"\n" * is_serial)

    def seconds(self) -> float:
        if "nplc" in self._values:
            return 2 * float(self._values["nplc"]) / 50
        return self.state.instrument.measures[self._chosen.function].reading_time

    def measure(self, began: float) -> float:
        chosen = self._chosen
        return self.bench.measured(
            self.state, chosen.function, chosen.range, chosen.is_sensed, began
        )

    def _set(self, command: str) -> bool:
        """The state is the one whose commands were the last to be heard."""
        if not any(
            pattern.fullmatch(command) for state in self._states for pattern in state.patterns
        ):
            return False
        self._heard = [*self._heard[-30:], command]
        for state in self._states:
            last = self._heard[-len(state.patterns) :]
            matches = [
                pattern.fullmatch(heard)
                for pattern, heard in zip(state.patterns, last, strict=False)
            ]
            if len(last) == len(state.patterns) and all(matches):
                self._chosen = state
                self._values = {
                    key: value
                    for match in matches
                    if match
                    for key, value in match.groupdict().items()
                }
                self.state.select(state.function, state.range)
        return True

    def _each_state(self) -> Iterator[_State]:
        for name, function in self.state.instrument.measures.items():
            for range in function.ranges:
                for is_sensed in (False, True):
                    if set_up := function.set_up(range, is_sensed):
                        patterns = [_pattern(part, range) for part in _parts(set_up.set)]
                        yield _State(name, range, is_sensed, set_up, patterns)

"""The operator: one more replaceable device, at a terminal, in a browser or in a script."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, Protocol

from calrunner.clock import Clock
from calrunner.drivers.protocols import Waveform
from calrunner.errors import Stopped
from calrunner.planned.setup import Setup
from calrunner.planned.stages import PlannedStage, UnitSetup
from calrunner.planning.arranging.wiring import Wiring
from calrunner.records.entries import Entry

Kind = Literal[
    "connect",  # move leads
    "look",  # at a jack, with nothing to move
    "set range",  # of a meter that is read by eye
    "set output",  # of a source that is worked by hand
    "switch on",
    "switch off",
    "hazard",  # allow a dangerous voltage
    "fire",  # told, not asked: the trigger is the answer
    "notice",  # told, not asked
    "waiting",  # told: what for, with a countdown
    "reminder",  # told: a prompt has waited long with a dangerous output on
    "all clear",  # told, at the end
    "alarm",  # told: a source may be live
    "reading",
    "on for",  # how long an instrument has been on
    "decision",  # a choice that only a person should make on real hardware
    "failure",  # a point or a check did not pass
    "check",  # yes or no, about the unit
    "step",  # the source, towards a mark on a scale
    "question",
    "text",
]
STOP, FAIL, SKIP, BACK, AGAIN = "stop", "fail", "skip", "back", "again"
# Called again and again while a prompt waits, with whether it can be seen. It raises to end that.
Waiting = Callable[[bool], None]


class NobodyThere(Stopped):
    """A prompt needs a person, and there is none."""


class MeasureAgain(Exception):
    """The operator wants a finished point measured again."""

    def __init__(self, point: int) -> None:
        self.point = point


@dataclass(frozen=True)
class Countdown:
    """`then` are the seconds of waiting that are known to follow this."""

    clock: Clock
    ends: datetime
    then: float = 0.0

    @property
    def left(self) -> float:
        return max((self.ends - self.clock.now()).total_seconds(), 0.0)


@dataclass(frozen=True)
class Aside:
    """A reading that is no point's own, such as a lead check's, in the words of a data sheet."""

    title: str
    range: str
    applied: str
    limits: str = ""


@dataclass(frozen=True)
class Prompt:
    """With `choices`, the answer is one of them; without, it is typed, in `typed_in` if a number.

    `default` is what --yes answers. `hint` is what a simulated display shows. `meters` are to be
    set as part of it. With `may_go_back`, "back" or "again N" asks for a finished point again.
    """

    kind: Kind
    text: str
    choices: tuple[str, ...] = ()
    default: str | None = None
    unit: str = ""
    setup: Setup | None = None
    typed_in: str = ""
    wiring: Wiring | None = None
    hint: str = ""
    meters: tuple[UnitSetup, ...] = ()
    may_go_back: bool = False
    countdown: Countdown | None = None
    warnings: tuple[str, ...] = ()
    aside: Aside | None = None
    failed_check: PlannedStage | None = None  # the lead check that a decision is about

    @property
    def full_text(self) -> str:
        return " ".join([self.text, *self.warnings])

    @property
    def is_deliberate(self) -> bool:
        """A stray Enter must not allow a hazard, pass a warning, overrule a fault or judge."""
        is_grave = self.kind in ("hazard", "decision", "failure", "check", "step")
        return is_grave or bool(self.warnings)

    @property
    def needs_person(self) -> bool:
        return self.kind not in ("question", "failure", "text") or self.default is None


@dataclass(frozen=True)
class Answer:
    text: str
    automatic: bool = False


class Operator(Protocol):
    def ask(self, prompt: Prompt, waiting: Waiting) -> Answer:
        """Wait for the answer."""

    def tell(self, prompt: Prompt) -> None:
        """Show something that needs no answer. This and `observe` never block."""

    def observe(self, entry: Entry, waveform: Waveform | None) -> None:
        """Hear of an entry, which is already on the disk."""


@dataclass
class Unattended:
    """--yes on real hardware: answers nothing that needs hands or warns of danger."""

    person: Operator

    def ask(self, prompt: Prompt, waiting: Waiting) -> Answer:
        if prompt.needs_person or prompt.default is None:
            return self.person.ask(prompt, waiting)
        return Answer(prompt.default, automatic=True)

    def tell(self, prompt: Prompt) -> None:
        self.person.tell(prompt)

    def observe(self, entry: Entry, waveform: Waveform | None) -> None:
        self.person.observe(entry, waveform)


class Nobody:
    """The operator of a run that has only automatic answers and shows nothing."""

    def ask(self, prompt: Prompt, waiting: Waiting) -> Answer:
        raise NobodyThere(f"stopped, because nobody is there to answer: {prompt.text}")

    def tell(self, prompt: Prompt) -> None:
        pass

    def observe(self, entry: Entry, waveform: Waveform | None) -> None:
        pass

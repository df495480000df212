"""One set of readings: how the bench is wired and set for it, and what is done first."""

from dataclasses import dataclass, field

from calrunner.planned.setup import Setup

AGREEMENT_SHARE, AGREEMENT_COUNTS = 0.2, 2

Loops = tuple[tuple[str, ...], ...]


def agreement(setup: Setup, floor: float = 0.0) -> float:
    """By how much a lead check's reading may be off.

    That is wide enough for any unit worth calibrating, and far too narrow for a wrong decade.
    However wide the meter's `floor`, it does not let an open lead's zero pass.
    """
    level = abs(setup.value)
    return AGREEMENT_SHARE * level + max(AGREEMENT_COUNTS * setup.resolution, min(floor, level / 2))


@dataclass(frozen=True)
class UnitSetup:
    """One unit of the bench at one stage."""

    unit: str
    name: str
    setup: Setup


@dataclass(frozen=True)
class OnTimeLimit:
    """The output may be `on` for so many seconds in all, and must then `rest`."""

    on: float
    rest: float
    name: str


@dataclass(frozen=True)
class Precautions:
    """What is done before a stage's signal goes on.

    Stages with one `connection` have the same leads, but for the source's post, and the same
    function and position. So the lead check of one holds for the next. `lead_check` is a place in
    the plan's `lead_checks`. Where the stage `is_own_check`, its own reading can serve.
    `is_check_blind` where the lead check may miss a slip. A reading typed once is judged too.
    `needs_jack_seen` is for a current that another jack would read alike, and not bear.
    `floors` are, by input, how far off a sound meter may read: by its data sheet or its tolerance.
    `warmed` are the time limits of every port that carries any current. Those ports do not cool.
    `refusal` is why a stage that an earlier release planned must not be applied.
    """

    connection: int = 0
    lead_check: int | None = None
    is_own_check: bool = False
    is_check_blind: bool = False
    ranges_in_standby: bool = False
    needs_jack_seen: bool = False
    floors: dict[str, float] = field(default_factory=dict)
    warmed: tuple[OnTimeLimit, ...] = ()
    refusal: str = ""


@dataclass(frozen=True)
class LeadWarning:
    """It is repeated at each prompt that connects the `port`, for its `function` or for any."""

    port: str
    text: str
    function: str = ""


@dataclass(frozen=True)
class PlannedStage:
    """One set of readings. `setups` is by role, and `reads` gives the role of each input.

    Where it `is_passive`, nothing is switched on, and `source` is the unit itself. `null` is the
    source's setting for a zero that standby cannot give. `window` is how far it may be stepped.
    """

    name: str
    loops: Loops
    source_role: str
    setups: dict[str, UnitSetup]
    reads: dict[str, str]
    is_passive: bool = False
    null: Setup | None = None
    time_limits: tuple[OnTimeLimit, ...] = ()
    window: tuple[float, float] | None = None
    precautions: Precautions = field(default_factory=Precautions)

    @property
    def source(self) -> UnitSetup:
        return self.setups[self.source_role]

    @property
    def meters(self) -> dict[str, UnitSetup]:
        """The meter that gives each input."""
        return {name: self.setups[role] for name, role in self.reads.items()}

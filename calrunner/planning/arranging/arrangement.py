"""How the bench is wired and set at one stage of a point, with the data sheets behind it."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from calrunner.circuit import Loop
from calrunner.definitions.instrument import Range
from calrunner.definitions.policies import TableRules
from calrunner.planned.setup import Setup
from calrunner.planned.stages import OnTimeLimit, PlannedStage, UnitSetup
from calrunner.planning.arranging.roles import UnitInRole
from calrunner.planning.arranging.settings import UnitSettings


@dataclass(frozen=True)
class RoleSetup:
    """A unit in its role at one stage. `facts` are what a data sheet's adder may depend on."""

    unit: UnitInRole
    settings: UnitSettings
    range: Range
    setup: Setup
    facts: Mapping[str, float] = field(default_factory=dict)
    has_needle: bool = False
    table_rules: TableRules = field(default_factory=TableRules)

    @property
    def is_set_by_hand(self) -> bool:
        return not self.settings.driver

    @property
    def is_read_by_eye(self) -> bool:
        return not self.settings.driver


@dataclass(frozen=True)
class Arrangement:
    """One stage of a point. `loading` is how far the load moves the source's output."""

    name: str
    loops: tuple[Loop, ...]
    source_role: str
    roles: Mapping[str, RoleSetup]
    reads: dict[str, str]
    loading: float
    time_limits: tuple[OnTimeLimit, ...] = ()
    warmed: tuple[OnTimeLimit, ...] = ()
    null: RoleSetup | None = None
    window: tuple[float, float] | None = None

    @property
    def source(self) -> RoleSetup:
        return self.roles[self.source_role]

    @property
    def meters(self) -> list[RoleSetup]:
        return [self.roles[role] for role in self.reads.values()]

    @property
    def connection(self) -> Hashable:
        """What a lead check proves: the leads, and each unit's function and position.

        Posts of the source that share their low terminal count as one. A single plug at the
        source can be left out, but it cannot reach a wrong jack or be reversed.
        """
        source, loops = self.source, self.loops
        if source.unit.role.source:
            post = f"{source.unit.unit}.{source.setup.port}"
            low = source.unit.instrument.ports[source.setup.port].terminals[1]
            shared = f"{source.unit.unit} at {low}"
            loops = tuple(tuple(shared if end == post else end for end in loop) for loop in loops)
        setups = [role.setup for role in self.roles.values()]
        return loops, *(
            (setup.function, setup.position, setup.settings.termination) for setup in setups
        )

    def as_data(self) -> PlannedStage:
        setups = {
            name: UnitSetup(role.unit.unit, role.unit.name, role.setup)
            for name, role in self.roles.items()
        }
        return PlannedStage(
            self.name,
            self.loops,
            self.source_role,
            setups,
            self.reads,
            is_passive=not self.source.unit.role.source,
            null=self.null.setup if self.null else None,
            time_limits=self.time_limits,
            window=self.window,
        )

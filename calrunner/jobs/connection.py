"""Where a run takes place: on hardware, on a served simulator, or on one started for it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime

from calrunner.clock import Clock, SystemClock
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.schema import require
from calrunner.definitions.simulation import Fault
from calrunner.errors import BenchFault, InputError
from calrunner.simulator.controls import ManualControls
from calrunner.simulator.remote import RemoteClock, remote_controls
from calrunner.simulator.server import Simulator
from calrunner.simulator.virtual_time import VirtualClock


@dataclass(frozen=True)
class Connection:
    """`is_shared` when the instruments outlive this process, and so need a lock and a guardian."""

    equipment: Equipment
    clock: Clock
    controls: ManualControls | None = None
    is_shared: bool = True
    prompt_clock: Clock | None = None  # if prompts are not timed by `clock`

    def incidents(self) -> list[str] | None:
        """All the harm that a simulator has counted, if there is one and it answers."""
        with suppress(BenchFault):
            if self.controls:
                return list(self.controls.state()["incidents"])
        return None


@dataclass(frozen=True)
class SimulatorOptions:
    """How a simulator that is started for the run behaves. Faults are as in `parse_faults`.

    With `real_prompts`, a person has real minutes to answer, whatever the speed.
    """

    seed: int | None = None
    speed: float | None = None
    faults: Sequence[str] = ()
    real_prompts: bool = False


@contextmanager
def connect(
    equipment: Equipment, simulator: SimulatorOptions, resumed_at: datetime | None = None
) -> Iterator[Connection]:
    bench = equipment.bench
    if bench.simulation:
        # The faults of a resumed run have had their turn.
        faults = [] if resumed_at else list(bench.simulation.faults)
        faults += parse_faults(simulator.faults, equipment)
        with Simulator(equipment, simulator.seed, faults, simulator.speed, start=resumed_at) as sim:
            prompt_clock = SystemClock() if simulator.real_prompts else None
            yield Connection(sim.equipment, sim.clock, sim.controls, False, prompt_clock)
    elif simulator.faults:
        raise InputError("--fault needs a bench with a 'simulation'; give it to 'calrunner sim'")
    elif bench.simulator:
        controls, clock = remote_controls(bench.simulator), RemoteClock(bench.simulator)
        for name, instrument in equipment.instruments.items():
            controls.place(name, instrument.document.data)
        yield Connection(equipment, clock, controls)
    else:
        yield Connection(equipment, SystemClock())


def clock_of(equipment: Equipment) -> Clock:
    """The bench's time, for work that starts no simulator and needs none to be running."""
    if equipment.bench.simulation:
        return VirtualClock(equipment.bench.simulation.start)
    with suppress(BenchFault):
        if equipment.bench.simulator:
            return RemoteClock(equipment.bench.simulator)
    return SystemClock()


def parse_faults(texts: Sequence[str], equipment: Equipment) -> list[Fault]:
    """Each is KIND[@N][:UNIT]."""
    faults = []
    kinds = Fault.model_json_schema()["properties"]["kind"]["enum"] if texts else []
    for text in texts:
        match = re.fullmatch(r"([^@:]+)(?:@([1-9]\d*))?(?::(.+))?", text)
        try:
            if not match:
                raise ValueError("expected KIND[@N][:UNIT], such as timeout@40:3458A")
            require(match[1], kinds, "fault")
            given = {"kind": match[1], "at": match[2], "unit": match[3]}
            faults.append(
                Fault.model_validate({key: value for key, value in given.items() if value})
            )
            if match[3]:
                require(match[3], equipment.bench.units, "unit")
        except ValueError as error:
            raise InputError(f"--fault {text}: {error}") from None
    return faults

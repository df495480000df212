"""Serve a simulated bench to other processes."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from calrunner.definitions.catalog import is_shipped
from calrunner.definitions.equipment import Equipment
from calrunner.errors import InputError
from calrunner.jobs.connection import SimulatorOptions, parse_faults
from calrunner.parsing.document import Document
from calrunner.records.files import write_file
from calrunner.safety.lock import claims_on
from calrunner.simulator.remote import ControlServer
from calrunner.simulator.server import Simulator

_HEADER = "# SIMULATED: written by 'calrunner sim'. Its addresses last until that stops.\n"


@contextmanager
def served_simulator(
    equipment: Equipment, options: SimulatorOptions, write: Path
) -> Iterator[Simulator]:
    if (
        write.is_file()
        and write.stat().st_size
        and not write.read_bytes().startswith(_HEADER.encode())
    ):
        raise InputError(f"{write}: exists, and was not written by 'calrunner sim'; choose another")
    listed = equipment.bench.simulation.faults if equipment.bench.simulation else ()
    faults = [*listed, *parse_faults(options.faults, equipment)]
    with (
        Simulator(equipment, options.seed, faults, options.speed, flows=True) as simulator,
        closing(ControlServer(simulator.controls, simulator.clock, options.speed)) as control,
    ):
        data: dict[str, Any] = simulator.equipment.bench.document.data | {
            "simulated": True,
            "simulator": control.address,
        }
        # The lab's own files must still be found from the new file's folder.
        home = Path(equipment.bench.document.origin).parent
        data["lab"] = {
            key: str((home / value).resolve()) if key in ("logo", "template") else value
            for key, value in data["lab"].items()
        }
        for name, instrument in equipment.instruments.items():
            if not is_shipped(instrument.document.origin):
                data["units"][name]["model"] = str(Path(instrument.document.origin).resolve())
        text = yaml.dump(data, Dumper=_Plain, sort_keys=False, allow_unicode=True)
        bench = simulator.equipment.bench
        served = replace(simulator.equipment, bench=bench.read(Document(data, str(write))))
        _forget_claims(served)
        write_file(write, (_HEADER + text).encode())
        try:
            yield simulator
        finally:
            _forget_claims(served)


def _forget_claims(equipment: Equipment) -> None:
    """No simulated output outlives its simulator, though its port may be used again."""
    for claim in claims_on(equipment):
        if not claim.is_held:
            claim.settle([])


class _Plain(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True

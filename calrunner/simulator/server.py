"""A whole simulated bench, listening on loopback."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import count
from typing import Any, Self

from calrunner.definitions.bench import Bench, Unit
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.schema import require
from calrunner.definitions.simulation import Fault, Simulation, Truth
from calrunner.simulator.bench import SimulatedBench
from calrunner.simulator.controls import ManualControls
from calrunner.simulator.faults import Faults
from calrunner.simulator.instruments.described_meter import DescribedMeter
from calrunner.simulator.instruments.device import Device
from calrunner.simulator.instruments.fluke_models import (
    SimulatedFluke5500A,
    SimulatedFluke5520A,
    SimulatedFluke5730A,
)
from calrunner.simulator.instruments.hp_34401a import Hp34401A
from calrunner.simulator.instruments.multimeter import Multimeter
from calrunner.simulator.instruments.oscilloscope import Oscilloscope
from calrunner.simulator.links.bus import BusPort
from calrunner.simulator.links.listener import HOST, Listener
from calrunner.simulator.links.streams import SimulatedPrologix, serve_port
from calrunner.simulator.links.vxi11 import Gateway
from calrunner.simulator.virtual_time import VirtualClock

# Each simulated model, by the name of its driver, with its factory GPIB address.
_MODELS: dict[str | None, tuple[type[Device], int]] = {
    "agilent-3458a": (Multimeter, 22),
    "fluke-5500a": (SimulatedFluke5500A, 4),
    "fluke-5520a": (SimulatedFluke5520A, 4),
    "fluke-5730a": (SimulatedFluke5730A, 4),
    "scpi": (DescribedMeter, 22),
    "tektronix-tds3052b": (Oscilloscope, 1),
}


class Simulator:
    """`equipment` is the bench as a runner sees it: with addresses, and without the truth."""

    def __init__(
        self,
        equipment: Equipment,
        seed: int | None = None,
        faults: Sequence[Fault] | None = None,
        speed: float | None = None,
        flows: bool = False,
        start: datetime | None = None,
    ) -> None:
        bench = equipment.bench
        simulation = _checked(equipment, seed)
        self.clock = VirtualClock(start or simulation.start, speed, flows)
        simulated = SimulatedBench(simulation, equipment.instruments, self.clock)
        due = Faults(simulation.faults if faults is None else faults)
        devices: dict[str, Device] = {}
        self._by_name: dict[str, BusPort] = {}
        self._by_number: dict[int, BusPort] = {}
        self._listeners: list[Listener] = []
        self._gateway = self._listen(Gateway(self._by_name).serve)
        self.prologix = SimulatedPrologix(self._by_number, "saves-address" in simulation.quirks)
        self._adapter = self._listen(self.prologix.serve, "many-clients" not in simulation.quirks)
        data = copy.deepcopy(
            {key: value for key, value in bench.document.data.items() if key != "simulation"}
        )
        for name, unit in bench.units.items():
            entry = data["units"][name] = dict(data["units"][name])
            entry.pop("address", None)
            sheet = equipment.instruments[name]
            if sheet.driver in _MODELS:
                model, number = _MODELS[sheet.driver]
                model = Hp34401A if model is DescribedMeter and sheet.model == "34401A" else model
                devices[name] = model(simulated, simulated.units[name], unit.serial or "0")
                wire = BusPort(devices[name], due, devices.values())
                entry |= self._connect(wire, simulated.units[name].truth, number)
        data.pop("like", None)
        self.controls = ManualControls(simulated, devices, due)
        served = Bench.read(replace(bench.document, data=data | {"simulated": "true"}))
        self.equipment = replace(equipment, bench=served)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for listener in self._listeners:
            listener.close()

    def _listen(self, serve: Any, one_client: bool = False) -> int:
        self._listeners.append(Listener(serve, one_client))
        return self._listeners[-1].port

    def _connect(self, wire: BusPort, truth: Truth, factory_number: int) -> dict[str, str]:
        number = next(n for n in count(factory_number) if n not in self._by_number)
        self._by_number[number] = self._by_name[f"gpib0,{number}"] = wire
        if truth.link == "vxi11":
            return {"address": f"TCPIP::{HOST},{self._gateway}::gpib0,{number}::INSTR"}
        if truth.link == "prologix":
            adapter = f"PRLGX-TCPIP::{HOST}::{self._adapter}::INTFC"
            return {"address": f"GPIB0::{number}::INSTR", "adapter": adapter}
        wire.device.on_bus = False
        port = self._listen(partial(serve_port, wire), one_client=True)
        if truth.link == "socket":
            return {"address": f"TCPIP::{HOST}::{port}::SOCKET"}
        return {"address": f"ASRLsocket://{HOST}:{port}::INSTR"}


def _checked(equipment: Equipment, seed: int | None) -> Simulation:
    """The simulation, once it agrees with the data sheets of the bench's units."""
    document, simulation = equipment.bench.document, equipment.bench.simulation
    if not simulation:
        raise document.error((), "this bench has no 'simulation' to run")
    ports = [
        f"{name}.{port}" for name, model in equipment.instruments.items() for port in model.ports
    ]
    keys: tuple[str, ...] = ()
    try:
        for first, rest in simulation.wiring.items():
            keys = ("wiring", first)
            for end in (first, *rest):
                require(end, ports, "port")
        for name, truth in simulation.truth.items():
            sheet = equipment.instruments[name]
            functions = sheet.sources | sheet.measures | sheet.embodies
            for function, flaw in truth.flaws.items():
                keys = ("truth", name, "flaws", function)
                require(function, functions, "function")
                if flaw.offset:
                    flaw.offset.expect(functions[function].dimension)
    except ValueError as error:
        raise document.error(("simulation", *keys), error) from None
    # A standard is what its certificate says, unless the truth says otherwise.
    truths = {name: _truth(simulation, name, unit) for name, unit in equipment.bench.units.items()}
    changes = {"truth": truths, "seed": simulation.seed if seed is None else seed}
    return simulation.model_copy(update=changes)


def _truth(simulation: Simulation, name: str, unit: Unit) -> Truth:
    truth = simulation.truth.get(name, Truth())
    certified = unit.certificate.value if unit.certificate else None
    return truth.model_copy(update={"value": truth.value or certified})

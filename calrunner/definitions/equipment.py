"""A bench together with its instruments' data sheets."""

from collections.abc import Mapping
from dataclasses import dataclass

from calrunner.definitions.bench import Bench
from calrunner.definitions.instrument import Instrument
from calrunner.definitions.names import DUT, unit_of

CUSTOMER = "customer"  # the name of a unit under test that the bench file does not list


@dataclass(frozen=True)
class Equipment:
    """A bench with the data sheet of each of its units."""

    bench: Bench
    instruments: Mapping[str, Instrument]

    def describe(self, unit: str) -> str:
        name = self.instruments[unit].name
        return name if unit == CUSTOMER or unit.lower() in name.lower() else f"{name} ({unit})"

    @property
    def under_test(self) -> Instrument:
        """For a procedure with sections, whose unit is settled when it is loaded."""
        return self.instruments[unit_of(self.bench.roles[DUT][0])]

    @property
    def thermometer(self) -> str:
        """The unit that the bench names for the role 'room', else its first thermo-hygrometer."""
        for unit in (*self.bench.roles.get("room", ()), *self.instruments):
            if {"temperature", "humidity"} <= self.instruments[unit].measures.keys():
                return unit
        return ""

    def is_remote(self, unit: str) -> bool:
        """Whether a driver works it. The simulator gives every driven unit an address."""
        addressed = self.bench.simulation or self.bench.units[unit].address
        return bool(self.instruments[unit].driver and addressed)

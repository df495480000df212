"""Which standards each result rests on."""

from dataclasses import dataclass, field

from calrunner.definitions.names import DUT, unit_of
from calrunner.records.record import RunRecord


@dataclass
class Traceability:
    """`uncertified` names the instruments that results rest on, and that have no certificate.

    The others are the ids of points: those that rest on a standard, and those that rest on none.
    """

    uncertified: list[str] = field(default_factory=list)
    with_standard: list[str] = field(default_factory=list)
    without_standard: list[str] = field(default_factory=list)


def traceability_of(record: RunRecord) -> Traceability:
    """Only what gives a value to a point's model counts, and so never the room's thermometer."""
    traced = Traceability()
    for _, run in record.runs:
        equipment = run.definitions.equipment
        for place in run.results:
            point = run.assignments[place]
            inputs = run.definitions.methods[point.method].procedure.inputs.values()
            specified = {entry.specification for entry in inputs}
            valued = {
                role for entry in inputs for role in (entry.read, entry.setting, entry.certificate)
            }
            valued.discard(DUT)
            roles = [role for role in point.cast if role in specified | valued]
            for unit in (unit_of(point.cast[role]) for role in roles):
                if not equipment.bench.units[unit].certificate:
                    traced.uncertified.append(equipment.instruments[unit].name)
            if {*roles} - {DUT}:
                traced.with_standard.append(point.id)
            else:
                traced.without_standard.append(point.id)
    return traced

"""Arrange single points on a bench of small, invented data sheets, with no files and no run."""

import json

from calrunner.definitions.bench import Bench
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.instrument import Instrument
from calrunner.definitions.loading import Definitions
from calrunner.parsing.document import Document
from calrunner.planned.signals import Signal
from calrunner.planned.steps import Assignment
from calrunner.planning.arranging.arranger import Arranger

VOLTS_JACK = {"terminals": ["V", "COM"], "voltage": "1000 V"}
MILLIAMPS_JACK = {"terminals": ["mA", "COM"], "current": "400 mA"}
AMPS_JACK = {"terminals": ["A", "COM"], "current": "10 A"}
METHOD = {
    "title": "Example",
    "by_eye": "once",
    "model": "error = reading - applied",
    "inputs": {"reading": {"read": "dut"}, "applied": {"setting": "source"}},
}
STEP = {"connect": {"source.output": "dut.input"}}


def document(data):
    """With every scalar as text, as it comes from a file."""
    text = json.dumps(data).replace(": true", ': "true"').replace(": false", ': "false"')
    return Document(json.loads(text, parse_int=str, parse_float=str), "example.yaml")


def source(function, *ranges, **keys):
    """One that is set by hand."""
    return {
        "model": "Source",
        "ports": {"output": {"terminals": ["HI", "LO"]}},
        "sources": {function: {"ranges": list(ranges), **keys}},
    }


def meter(function, *ranges, jack=VOLTS_JACK, **keys):
    """One that is read by eye."""
    measures = {function: {"ranges": list(ranges), **keys}}
    return {"model": "Meter", "ports": {"input": jack}, "measures": measures}


def with_function(sheet, function, *ranges, port="input", jack=None, **keys):
    """The same meter with one more function, and perhaps a jack for it."""
    added = {function: {"ranges": list(ranges), "ports": {"input": port}, **keys}}
    ports = sheet["ports"] | ({port: jack} if jack else {})
    return sheet | {"ports": ports, "measures": sheet["measures"] | added}


def with_carrier(*ranges):
    """A source of frequency, carried by any voltage up to 1000 V."""
    sheet = source("frequency", *ranges)
    sheet["sources"]["ac_voltage"] = {"ranges": "1000 V"}
    return sheet


class SmallBench:
    """Each unit is named for its role, and serves with its first function.

    A meter with a `driver` is driven. `step` and `method` are changes to the procedure.
    """

    def __init__(self, source, dut, *, others=None, section=False, step=None, **method):
        sheets = {"source": source, "dut": dut} | (others or {})
        sheets = {role: sheet for role, sheet in sheets.items() if sheet}
        settings = method.pop("settings", {})
        units, instruments, roles = {}, {}, {}
        for role, sheet in sheets.items():
            sheet = sheet if isinstance(sheet, Document) else document(sheet)
            instrument = instruments[role] = Instrument.read(sheet)
            units[role] = {"model": role}
            if instrument.driver and instrument.measures:
                units[role]["address"] = f"GPIB0::{len(units)}::INSTR"  # never opened
            kind = next(filter(instrument.functions, ("meter", "source", "standard")))
            roles[role] = {kind: next(iter(instrument.functions(kind)))}
        roles["dut"]["settings"] = settings
        bench = {"lab": {"name": "Example"}, "units": units, "roles": {"dut": ["dut"]}}
        self.equipment = Equipment(Bench.read(document(bench)), instruments)
        steps = [{key: value for key, value in (STEP | (step or {})).items() if value}]
        procedure, methods = document(METHOD | {"roles": roles, "steps": steps} | method), {}
        if section:
            function = next(iter(instruments["dut"].measures))
            sections = [{"function": function, "points": "1 V"}]
            methods = {"meter": procedure}
            procedure = document({"title": "Example", "sections": sections})
        definitions = Definitions.of("example", procedure, self.equipment, methods)
        self._section = "Example" if section else ""
        self._cast = {role: role for role in sheets}
        self.arranger = Arranger(definitions, definitions.methods[0], self._cast)

    def point(self, nominal, frequency=0.0, amplitude=0.0, **keys):
        signal = Signal(nominal, self.arranger.owner.function.unit, frequency, amplitude)
        return Assignment("", 0, signal, self._cast, self._section, **keys)

    def arrange(self, nominal, frequency=0.0, **keys):
        """The point's first stage."""
        return self.arranger.arrange(self.point(nominal, frequency, **keys))[0]

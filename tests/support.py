"""What the tests share: a lab's folder, a scripted operator, and the command line."""

import copy
import json
import socketserver
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import yaml
from typer.testing import CliRunner

from calrunner.cli import app
from calrunner.definitions.catalog import SHIPPED
from calrunner.definitions.loading import find_bench
from calrunner.jobs import runs
from calrunner.jobs.bench_work import Options
from calrunner.jobs.connection import SimulatorOptions
from calrunner.parsing.document import read_document
from calrunner.records import entries
from calrunner.records.job import Job
from calrunner.running.operator import Answer, NobodyThere

ROOT = Path(__file__).resolve().parent.parent
PROCEDURES = sorted(path.stem for path in (SHIPPED / "procedures").glob("*.yaml"))
DCC_SCHEMA = ROOT.parent / "shared/reference/dcc/v3.3.0/dcc.xsd"
START = "2026-03-02T09:00:00+01:00"
JOB = Job("Example Ltd", "1 Example Street", operator="Example operator")
# Method 3's readings, in volts.
AC_READINGS = [
    *(1.999837, 1.999819, 1.999836, 1.999826, 1.999832),
    *(1.999826, 1.999825, 1.999823, 1.999849, 1.999830),
]


class Person:
    """Answers with `script(prompt)`, or as --yes would where that gives None."""

    def __init__(self, script=None):
        self.script = script
        self.prompts, self.told, self.entries = [], [], []

    def ask(self, prompt, waiting):
        self.prompts.append(prompt)
        self._waiting = waiting
        answer = self.script(prompt) if self.script else None
        waiting(True)
        answer = (prompt.hint or prompt.default) if answer is None else answer
        if answer is None:
            raise NobodyThere("nobody")
        return Answer(answer)

    def take(self, seconds, clock):
        """Let a prompt wait for so long, as a front end does."""
        for _ in range(4 * seconds):
            clock.sleep(0.25)
            self._waiting(True)

    def tell(self, prompt):
        self.told.append(prompt)

    def observe(self, entry, waveform):
        self.entries.append(entry)

    def asked(self, kind):
        return [prompt for prompt in self.prompts if prompt.kind == kind]


def in_turn(kind, *answers):
    """A script that gives these answers to the first prompts of one kind."""
    left = list(answers)
    return lambda prompt: left.pop(0) if left and prompt.kind == kind else None


def at_reading(monkeypatch, number, act):
    """Do something the moment that the operator is shown this kept reading."""

    def observe(person, entry, _):
        person.entries.append(entry)
        shown = [e for e in person.entries if e.kind == "reading" and e.use == "kept"]
        if len(shown) == number and shown[-1] is entry:
            act()

    monkeypatch.setattr(Person, "observe", observe)


class Lab:
    def __init__(self, folder):
        self.folder, self.records = folder, folder / "records"
        self.simulator = self.person = None

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        text = content if isinstance(content, str) else yaml.safe_dump(content, sort_keys=False)
        path.write_text(text, encoding="utf-8")
        return path

    def bench(self, simulation=None, **changes):
        """The published bench with ideal instruments, and these changes."""
        simulation = {"start": START} | (simulation or {})
        return self.write(
            "test-bench.yaml", {"like": "published", "simulation": simulation} | changes
        )

    def procedure(self, name, **changes):
        data = copy.deepcopy(read_document(SHIPPED / "procedures" / f"{name}.yaml").data) | changes
        return self.write(
            f"procedures/{name}.yaml", {k: v for k, v in data.items() if v is not None}
        )

    def plan(self, procedure, *points, bench="published", **request):
        return runs.forecast(runs.Request(procedure, find_bench(bench), points, **request))

    def run(
        self, procedure, *points, bench="published", script=None, faults=(), options=None, **request
    ):
        self.person = Person(script)
        simulator = SimulatorOptions(request.pop("seed", None), faults=faults)
        options = Options(self.records, simulator=simulator, **options or {})
        request = runs.Request(procedure, find_bench(bench), points, **{"job": JOB} | request)
        return runs.start(request, options, lambda *_: self.person, ask_job=False)

    def resume(self, record, script=None):
        self.person = Person(script)
        return runs.resume(record.folder, Options(self.records), lambda *_: self.person)

    def assert_safe(self):
        state = self.simulator.controls.state()
        assert (state["live"], state["incidents"]) == ([], [])


def cli(*arguments, input=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=input, catch_exceptions=False)


def cli_json(*arguments, status=0):
    result = cli(*arguments, "--json")
    assert result.exit_code == status, result.stderr
    return json.loads(result.stdout)


def spawn(*arguments, prelude="", **options):
    """calrunner as a process of its own, after any `prelude` of Python."""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    start = ["-c", f"{prelude}\nimport calrunner.__main__"] if prelude else ["-m", "calrunner"]
    command = [sys.executable, *start, *map(str, arguments)]
    return subprocess.Popen(command, **{"encoding": "utf-8"} | pipes | options)


@contextmanager
def running(*arguments, **options):
    with spawn(*arguments, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def eventually(condition):
    """Wait for another process. The limit only keeps a broken test from hanging."""
    limit = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < limit
        time.sleep(0.02)
    return result


def kept(record, use="kept"):
    return [entry for entry in record.of_kind(entries.ReadingEntry) if entry.use == use]


def pdf_pages(content):
    from io import BytesIO

    from pypdf import PdfReader

    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(content)).pages]


@cache
def dcc_schema():
    """PTB's schema, which is not part of the project. None where there is no copy."""
    import xmlschema

    return xmlschema.XMLSchema(DCC_SCHEMA, allow="local") if DCC_SCHEMA.is_file() else None


class ScpiMeter(socketserver.StreamRequestHandler):
    replies = {
        "*IDN?": "EXAMPLE,DMM-1,0042,1.0",
        "SYST:ERR?": '+0,"No error"',
        "VOLT:DC:RANG?": "+1.0E+01",
        "FETC?": "+1.00002000E+00",
    }

    def handle(self):
        for line in self.rfile:
            self.server.heard.append(line.decode().strip())
            if reply := self.replies.get(self.server.heard[-1]):
                self.wfile.write(f"{reply}\n".encode())


def run_with_driver(lab, served, monkeypatch, module, source):
    """Install the example meter's driver, and return a run's result and what the meter heard."""
    lab.write(f"{module}.py", source)
    lab.write("example_meter-1.dist-info/METADATA", "Name: example-meter\nVersion: 1\n")
    entry = f"[calrunner.drivers]\nexample-meter = {module}:ExampleMeter\n"
    lab.write("example_meter-1.dist-info/entry_points.txt", entry)
    monkeypatch.syspath_prepend(lab.folder)
    with socketserver.TCPServer(("127.0.0.1", 0), ScpiMeter) as meter:
        meter.heard = []
        threading.Thread(target=meter.handle_request, daemon=True).start()
        dut = f"DMM-1@TCPIP::127.0.0.1::{meter.server_address[1]}::SOCKET"
        arguments = "--bench", served, "--dut", dut, "--points", "1 V", "--yes"
        return cli_json("run", "dc-voltage", *arguments), meter.heard


def line_of(point, name):
    return next(line for line in point.budget if line.name == name)


def example_meter(lab, limit, **function):
    """A voltmeter that is read by eye."""
    ranges = {"range": "10 V", "resolution": "1 mV"}
    function = {"ranges": ranges, "accuracy": {"source": "an example", "limit": limit}} | function
    ports = {"input": {"terminals": ["V", "COM"], "voltage": "1000 V"}}
    sheet = {"model": "Example", "warm_up": "0 min", "ports": ports}
    return lab.write("instruments/meter.yaml", sheet | {"measures": {"dc_voltage": function}})

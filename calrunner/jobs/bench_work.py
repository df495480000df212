"""Work at a bench: from taking its lock to letting go of its links."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path

from calrunner.clock import Clock
from calrunner.drivers.protocols import Driver
from calrunner.drivers.registry import Trace, close_drivers, make_drivers
from calrunner.errors import InputError
from calrunner.jobs.connection import Connection, SimulatorOptions
from calrunner.jobs.simulated_operator import SimulatedOperator
from calrunner.planned.run_plan import RunPlan
from calrunner.records.files import require_unprotected
from calrunner.records.store import DEFAULT
from calrunner.running.context import RunContext
from calrunner.running.operator import STOP, Operator, Prompt, Unattended
from calrunner.running.rig import Rig
from calrunner.running.sequence import Sequence
from calrunner.safety.awake import kept_awake
from calrunner.safety.guardian import Guardian
from calrunner.safety.lease import Lease
from calrunner.safety.lock import bench_lock, claims_on
from calrunner.safety.standby import ALARM_FILE, Alarm, Sources, alarm_text, evidence, source_links
from calrunner.safety.stop import Stop

_MAY_SLEEP = "Warning: this computer could not be kept awake. Switch its sleep off for the run."
_SHARED_FATE = (
    "Warning: the program that started calrunner would end the guardian along with the runner. "
    "Do not close it while an output is on."
)


@dataclass(frozen=True)
class Options:
    """How a run is carried out, as opposed to what it measures."""

    records: Path = DEFAULT
    yes: bool = False
    reason: str = ""
    trace: Path | None = None
    simulator: SimulatorOptions = field(default_factory=SimulatorOptions)
    stop: Stop = field(default_factory=Stop)


def operator_at(connection: Connection, person: Operator, yes: bool) -> Operator:
    if connection.equipment.bench.is_simulated:
        return SimulatedOperator(person, connection.controls, automatic=yes)
    return Unattended(person) if yes else person


@contextmanager
def linked(
    connection: Connection, units: list[str], options: Options, guarded: bool = True
) -> Iterator[tuple[dict[str, Driver], Lease]]:
    """The drivers of these units, under the bench's lock. Nothing has been sent to any yet."""
    equipment, lease = connection.equipment, Lease(options.stop)
    with ExitStack() as stack:
        if connection.is_shared:
            claim = stack.enter_context(bench_lock(equipment, source_links(equipment, units)))
            guardian = Guardian(claim, equipment.bench) if guarded else None
            if guardian:
                stack.callback(guardian.dismiss, claim)
            lease = Lease(options.stop, claim, guardian)
        trace = stack.enter_context(tracing(options.trace, connection.clock))
        drivers = make_drivers(equipment, units, connection.clock, lease, trace)
        # Before the guardian is dismissed: an adapter takes one client, and it may need that.
        stack.callback(close_drivers, drivers.values())
        yield drivers, lease


def carry_out(
    context: RunContext, connection: Connection, plan: RunPlan, drivers: dict[str, Driver]
) -> None:
    folder, equipment = context.journal.folder, connection.equipment
    rig = Rig(context, equipment, drivers, plan, connection.prompt_clock or connection.clock)
    unconfirmed: list[str] = []
    earlier = connection.incidents() or []  # a served simulator has had other runs

    def harm() -> list[str] | None:
        incidents = connection.incidents()
        return None if incidents is None else list(dict.fromkeys(incidents[len(earlier) :]))

    with kept_awake() if connection.is_shared else nullcontext(bool) as is_awake:
        if context.lease.claim:
            context.lease.claim.name_run(folder)
        if not equipment.bench.is_simulated and not is_awake():
            context.operator.tell(Prompt("notice", _MAY_SLEEP))
        if context.lease.guardian and context.lease.guardian.shares_fate:
            context.operator.tell(Prompt("notice", _SHARED_FATE))
        try:
            Sequence(context, rig, plan).run(unconfirmed, harm)
        finally:
            if unconfirmed:
                context.operator.tell(Prompt("alarm", alarm_text(unconfirmed)))
            elif rig.was_live:
                context.operator.tell(Prompt("all clear", rig.all_clear))
            with suppress(OSError):
                if unconfirmed:
                    text = alarm_text(unconfirmed) + "\n"
                    (folder / ALARM_FILE).write_text(text, encoding="utf-8")
                elif rig.is_all_off:
                    (folder / ALARM_FILE).unlink(missing_ok=True)


def secure_leftovers(connection: Connection, operator: Operator, lease: Lease) -> None:
    """Before anything else: see to the sources that an earlier run may have left live."""
    if not lease.claim:
        return
    for claim in claims_on(connection.equipment):
        if not claim.live:
            continue
        sources = claim.live_sources
        earlier = f"The run {Path(claim.run).name} may have left"
        failures = Sources(sources, connection.equipment.bench.visa).stand_by(sources)
        if read_back := [source.name for source in sources if source not in failures]:
            text = f"{earlier} a source live. Standby has now been {evidence(read_back)}."
            operator.tell(Prompt("notice", text))
        for source in failures:
            text = f"DANGER: {earlier} the {source.name} LIVE. Make sure that it is off."
            prompt = Prompt("switch off", text, ("done", STOP), "done", unit=source.unit)
            if operator.ask(prompt, lambda _: lease.check_stop()).text != "done":
                raise Alarm(alarm_text(failed.name for failed in failures))
        claim.settle([])


@contextmanager
def tracing(path: Path | None, clock: Clock) -> Iterator[Trace | None]:
    """> is sent, < is received, ? is a serial poll and ! is an event of the link."""
    if not path:
        yield None
        return
    require_unprotected(path)
    lock = threading.Lock()
    try:
        file = path.open("ab", buffering=0)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None

    def trace(unit: str, direction: str, text: str) -> None:
        time = clock.now().isoformat(timespec="milliseconds")
        line = f"{time} {unit} {direction} {text.encode('unicode_escape').decode()}\n"
        with lock, suppress(OSError):  # a full disk must not stand in the way of a standby
            file.write(line.encode())

    with file:
        yield trace

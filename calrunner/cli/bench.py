"""identify, commission, standby, sim and serve."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from calrunner.cli import common as c

if TYPE_CHECKING:
    from calrunner.jobs.bench_commands import UnitReply

_CONSOLE_SPEED = 200.0  # slow enough to watch


def identify(
    bench: c.Bench = None, sim: c.Sim = False, trace: c.Trace = None, as_json: c.Json = False
) -> int:
    """Show who answers at each address of the bench."""
    from calrunner.definitions.loading import load_equipment
    from calrunner.jobs import bench_commands as bench_commands
    from calrunner.jobs.bench_work import Options

    equipment = load_equipment(c.bench_file(bench, sim), links_only=True)
    replies = bench_commands.identify(equipment, Options(trace=trace))
    simulated = equipment.bench.is_simulated or any(reply.simulated for reply in replies)
    return _show(replies, simulated, as_json)


def commission(
    bench: c.Bench = None,
    sim: c.Sim = False,
    output: Annotated[
        Path, Option("--output", "-o", metavar="DIR", help="For the report and the trace.")
    ] = Path("commissioning"),
    records: c.Records = c.RECORDS,
    as_json: c.Json = False,
) -> int:
    """Try every instrument against its driver and data sheet. Remove all leads first."""
    from calrunner.jobs.bench_work import Options
    from calrunner.jobs.commission import commission

    options = Options(records)
    with options.stop.on_signals():
        outcome = commission(c.bench_file(bench, sim), options, output, c.say)
    described = outcome.as_json()
    if as_json:
        c.emit(described)
    else:
        c.show(*outcome.lines(), f"Report and trace: {outcome.folder}")
    return int(bool(described["findings"]))


def standby(
    bench: c.Bench = None, sim: c.Sim = False, trace: c.Trace = None, as_json: c.Json = False
) -> int:
    """Stop any run on the bench, put every source in standby, and confirm it."""
    from calrunner.definitions.loading import hand_sources, load_equipment
    from calrunner.jobs import bench_commands as bench_commands
    from calrunner.jobs.bench_work import Options
    from calrunner.safety.lock import holders_of
    from calrunner.safety.standby import alarm_text
    from calrunner.terminal.operator import print_alarm

    path, options = c.bench_file(bench, sim), Options(trace=trace)
    equipment = load_equipment(path, links_only=True)
    with options.stop.on_signals():  # a second Ctrl-C must not cut it short
        replies = bench_commands.standby(equipment, options, _vouch)
    by_hand = hand_sources(path)
    holders = holders_of(equipment)
    held_by = [
        {"run": holder.run, "pid": holder.pid, "message": holder.notice} for holder in holders
    ]
    # The status is about the sources alone: a script takes any other than 0 for "may be live".
    status = _show(replies, equipment.bench.is_simulated, as_json, by_hand=by_hand, held_by=held_by)
    if by_hand:
        c.say(f"Worked by hand, and so NOT read back: {', '.join(by_hand)}. Look at each.")
    for holder in holders:
        c.say(holder.notice)
    if live := [reply.model for reply in replies if reply.problem]:
        print_alarm(alarm_text(live))
    return status


def _vouch(name: str) -> bool:
    if not sys.stdin or not sys.stdin.isatty():
        return False
    c.say(f"The {name} was left on by hand. Switch it off, and then type off.")
    return sys.stdin.readline().strip().lower() == "off"


def _show(replies: "list[UnitReply]", simulated: bool, as_json: bool, **more: object) -> int:
    if as_json:
        c.emit({"simulated": simulated, "units": list(map(asdict, replies)), **more})
    else:
        for reply in replies:
            said = f"{reply.unit}  {reply.address or 'by hand'}  {reply.reply or 'FAILED'}"
            c.show(f"{said}  SIMULATED" if simulated else said)
    for problem in filter(None, (reply.problem for reply in replies)):
        c.say(problem)
    if not replies:
        c.say("No such unit of this bench has an address.")
    return 3 if any(reply.problem for reply in replies) else 0


def sim(
    write: Annotated[Path, Option(metavar="FILE", help="The bench file to write once it listens.")],
    bench: Annotated[str, Option(metavar="BENCH", help="A simulated bench.")] = "default",
    sim: Annotated[bool, Option("--sim", hidden=True)] = False,
    speed: c.Speed = None,
    seed: c.Seed = None,
    fault: c.Faults = None,
    as_json: c.Json = False,
) -> None:
    """Serve a simulated bench on 127.0.0.1 until stopped."""
    from calrunner.definitions.loading import load_equipment
    from calrunner.jobs.connection import SimulatorOptions
    from calrunner.jobs.served_simulator import served_simulator
    from calrunner.safety.stop import Stop

    equipment, stop = load_equipment(c.bench_file(bench, False)), Stop()
    options = SimulatorOptions(seed, speed, fault or ())
    with stop.on_signals(), served_simulator(equipment, options, write) as simulator:
        units = simulator.equipment.bench.units
        addresses = {name: unit.address for name, unit in units.items() if unit.address}
        if as_json:
            c.emit({"simulated": True, "bench": str(write), "addresses": addresses})
        c.say("\n".join(f"{name}  {address}" for name, address in addresses.items()))
        c.say(f"SIMULATED bench written to {write}. Ctrl-C stops it.")
        stop.wait()
        state = simulator.controls.state()
    c.say(f"Sources left live: {', '.join(state['live']) or 'none'}.")
    c.say("\n".join([f"Unsafe acts: {len(state['incidents'])}.", *state["incidents"]]))


def serve(
    bench: c.Bench = None,
    sim: c.Sim = False,
    records: c.Records = c.RECORDS,
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="0 takes a free one.")] = 0,
    browser: Annotated[bool, Option(help="Open the page too, when run from a terminal.")] = True,
    trace: c.Trace = None,
    seed: c.Seed = None,
    speed: c.Speed = None,
    fault: c.Faults = None,
    as_json: c.Json = False,
) -> None:
    """Open the bench console, and print its address."""
    import webbrowser

    from calrunner.console.server import console_server
    from calrunner.jobs.bench_work import Options
    from calrunner.jobs.connection import SimulatorOptions

    simulator = SimulatorOptions(seed, speed or _CONSOLE_SPEED, fault or (), real_prompts=not speed)
    options = Options(records, trace=trace, simulator=simulator)
    with options.stop.on_signals(), console_server(c.bench_file(bench, sim), options, port) as url:
        if as_json:
            c.emit({"url": url})
        else:
            print(url, flush=True)
        c.say(
            "Keep that address to yourself: it can switch the sources on. Ctrl-C ends the console."
        )
        if browser and sys.stdout.isatty():
            webbrowser.open(url)
        options.stop.wait()

"""The small jobs at a bench: who is there, and all sources off."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass

from calrunner.clock import SystemClock, wait
from calrunner.definitions.equipment import Equipment
from calrunner.drivers.protocols import Driver
from calrunner.errors import BenchFault, CalrunnerError
from calrunner.jobs.bench_work import Options, linked, tracing
from calrunner.jobs.connection import Connection, connect
from calrunner.safety.lock import Claim, claims_on
from calrunner.safety.standby import SourceLink, Sources, source_links

_USUAL_STOP = 2.0  # in which a run that is well has stopped
_SLOW_STOP = 10.0  # in which one that was suspended has woken and stopped
_LONGEST_STOP = 45.0  # in which its guardian has ended it, and had its own try


@dataclass(frozen=True)
class UnitReply:
    """What one unit said, or the `problem` with it."""

    unit: str
    model: str
    address: str | None
    reply: str | None
    problem: str | None = None
    simulated: bool = False  # by its own word


def identify(equipment: Equipment, options: Options) -> list[UnitReply]:
    with (
        _connect(equipment, options) as connection,
        linked(connection, list(equipment.instruments), options, guarded=False) as (drivers, _),
    ):
        return [_identity(connection, unit, driver) for unit, driver in drivers.items()]


def standby(
    equipment: Equipment, options: Options, vouch: Callable[[str], bool] = lambda _: False
) -> list[UnitReply]:
    """Stop any run that holds the bench, and switch off its sources and the bench's own.

    `vouch` asks whether a source that was left on by hand has been switched off.
    """
    with (
        _connect(equipment, options) as connection,
        tracing(options.trace, connection.clock) as trace,
    ):
        claims = claims_on(equipment) if connection.is_shared else []
        every = [
            *source_links(connection.equipment),
            *(link for claim in claims for link in claim.sources),
        ]
        links = list({link.place: link for link in reversed(every)}.values())[::-1]
        sources = Sources(links, equipment.bench.visa, trace, connection.clock)
        failures = _stop_runs(claims, sources, [link for link in links if link.address])
        live = {link.place for claim in claims for link in claim.live_sources}
        links = [link for link in links if link.address or link.place in live]
        failures |= sources.stand_by([link for link in links if link not in failures])
    vouched = [link for link in failures if not link.address and vouch(link.name)]
    failed = {link.place for link in failures if link not in vouched}
    for claim in claims:
        if not claim.is_held:
            claim.settle(link.unit for link in claim.live_sources if link.place in failed)
    replies = []
    for link in links:
        said = "off, on the operator's word" if link in vouched else "standby"
        outcome = (None, failures[link]) if link.place in failed else (said, None)
        replies.append(UnitReply(link.unit, link.model, link.address, *outcome))
    return replies


def _stop_runs(
    claims: Sequence[Claim], sources: Sources, links: Sequence[SourceLink]
) -> dict[SourceLink, str]:
    """Returns the sources that cannot be confirmed because of a run that has not stopped."""

    def have_stopped() -> bool:
        return not any(claim.is_held for claim in claims)

    problem = "a run still holds its link"
    in_doubt = [link for link in links if link.takes_one_client]
    try:
        for claim in claims:
            claim.request_stop()
    except CalrunnerError as error:  # unasked, the run would switch on again
        problem, in_doubt = f"the run could not be stopped: {error}", list(links)
    wait(_USUAL_STOP, have_stopped)
    if not have_stopped():
        sources.stand_by([link for link in links if not link.takes_one_client])
        wait(_LONGEST_STOP if in_doubt else _SLOW_STOP, have_stopped)
    for claim in claims:
        claim.reload()
    return {} if have_stopped() else {link: f"{link.name}: {problem}" for link in in_doubt}


def _connect(equipment: Equipment, options: Options) -> AbstractContextManager[Connection]:
    """Needs neither the clock nor the hands of a served simulator."""
    if equipment.bench.simulation:
        return connect(equipment, options.simulator)
    return nullcontext(Connection(equipment, SystemClock()))


def _identity(connection: Connection, unit: str, driver: Driver) -> UnitReply:
    model = connection.equipment.instruments[unit].name
    address = connection.equipment.bench.units[unit].address
    try:
        return UnitReply(
            unit, model, address, driver.identify()[0], simulated=driver.is_simulated()
        )
    except BenchFault as fault:
        return UnitReply(unit, model, address, None, str(fault))

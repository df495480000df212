"""Switch sources off, know whether it worked, and say no more than is known."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

from calrunner.clock import Clock, SystemClock
from calrunner.definitions.bench import Bench
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.instrument import Instrument
from calrunner.drivers.protocols import Driver, Source
from calrunner.drivers.registry import Trace, close_drivers, make_drivers
from calrunner.drivers.transports import Adapter
from calrunner.errors import CalrunnerError
from calrunner.parsing.addresses import canonical, is_stream
from calrunner.parsing.document import Document

Key = TypeVar("Key")
ALARM_FILE = "STANDBY-NOT-CONFIRMED.txt"


class Alarm(CalrunnerError):
    """A source may still be live."""


@dataclass(frozen=True)
class SourceLink:
    """All that another process needs to switch a source off. No address means by hand."""

    unit: str
    name: str
    model: str
    driver: str | None
    address: str | None
    adapter: str | None
    baud: int

    @property
    def takes_one_client(self) -> bool:
        return bool(self.adapter or is_stream(self.address or ""))

    @property
    def place(self) -> tuple[str, str]:
        """The same for one instrument in any bench file."""
        return canonical(self.adapter or ""), canonical(self.address or self.name)


def source_links(equipment: Equipment, by_hand: Iterable[str] = ()) -> list[SourceLink]:
    """Every source that has an address, and those of `by_hand` that have none."""
    links = []
    for name, sheet in equipment.instruments.items():
        unit = equipment.bench.units[name]
        if sheet.sources and (unit.address or name in by_hand):
            link = sheet.driver, unit.address, unit.adapter, unit.baud
            links.append(SourceLink(name, equipment.describe(name), sheet.name, *link))
    return links


class Sources:
    """Sources that are reached from outside their run."""

    def __init__(
        self,
        links: Sequence[SourceLink],
        visa: str,
        trace: Trace | None = None,
        clock: Clock | None = None,
    ) -> None:
        self._drivers: dict[SourceLink, Driver] = {}
        self._failures: dict[SourceLink, str] = {}
        adapters: dict[str, Adapter] = {}
        for link in links:
            try:
                if not link.address:
                    raise CalrunnerError("it is worked by hand, so nothing can be read back")
                made = make_drivers(
                    _alone(link, visa), [link.unit], clock or SystemClock(), None, trace, adapters
                )
                if not isinstance(made[link.unit], Source):
                    raise CalrunnerError("its driver is not a source")
                self._drivers[link] = made[link.unit]
            except CalrunnerError as error:  # one bad entry must not spare the others
                self._failures[link] = f"{link.name}: {error}"

    def stand_by(self, links: Sequence[SourceLink]) -> dict[SourceLink, str]:
        """Why each that could not be confirmed failed."""
        drivers = {link: self._drivers[link] for link in links if link in self._drivers}
        try:
            failures = stand_by(
                {unit: driver for unit, driver in drivers.items() if isinstance(driver, Source)}
            )
        finally:
            close_drivers(drivers.values())
        failures |= self._failures
        return {link: failures[link] for link in links if link in failures}


def _alone(link: SourceLink, visa: str) -> Equipment:
    unit = {"model": link.model, "address": link.address, "baud": link.baud}
    unit |= {"adapter": link.adapter} if link.adapter else {}
    bench = {"lab": {"name": ""}, "units": {link.unit: unit}, "visa": visa}
    sheet = Instrument.read(Document({"model": link.model, "driver": link.driver}, link.model))
    return Equipment(Bench.read(Document(bench, link.name)), {link.unit: sheet})


def stand_by(sources: Mapping[Key, Source], tries: int = 3) -> dict[Key, str]:
    """Why each source that could not be confirmed failed. A silent one holds up no other."""

    def one(name: Key) -> str | None:
        failure = None
        for _ in range(tries):
            try:
                sources[name].standby()
            except Exception as error:  # even a bug in one driver must not spare the others
                failure = str(error) or repr(error)
            else:
                return None
        return failure

    if len(sources) > 1:
        with ThreadPoolExecutor(len(sources)) as pool:
            failures = list(pool.map(one, sources))
    else:
        failures = [one(name) for name in sources]
    return {name: failure for name, failure in zip(sources, failures, strict=True) if failure}


def the(names: Iterable[str]) -> str:
    return " and ".join(f"the {name}" for name in names)


def evidence(read_back: Sequence[str], vouched: Sequence[str] = ()) -> str:
    """What an all-clear rests on."""
    parts = [f"read back from {the(read_back)}"] if read_back else []
    parts += [f"on the operator's word for {the(vouched)}"] if vouched else []
    return "; ".join(parts)


def alarm_text(names: Iterable[str]) -> str:
    return (
        f"DANGER: STANDBY NOT CONFIRMED. The output of {the(names)} may be LIVE. "
        "Touch no lead. Switch it to standby, or off, at its front panel. "
        "On a calibrator, press Local, then STBY; or use its power switch."
    )

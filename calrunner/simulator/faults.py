"""Count events, and say when one of the file's faults is due."""

from collections import Counter
from collections.abc import Collection, Iterable

from calrunner.definitions.simulation import Fault


class Faults:
    def __init__(self, faults: Iterable[Fault]) -> None:
        self._faults = list(faults)
        self.counts: Counter[tuple[str, str | None]] = Counter()

    def due(self, event: str, kinds: Collection[str], unit: str | None = None) -> list[Fault]:
        """Count one event, and return the faults of these kinds that strike at it."""
        self.counts.update({(event, None), (event, unit)})
        return [
            fault
            for fault in self._faults
            if fault.kind in kinds
            and (unit is None or fault.unit in (None, unit))
            and fault.at == self.counts[event, fault.unit if unit else None]
        ]

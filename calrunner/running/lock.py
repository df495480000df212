"""One run to a bench at a time. VISA's own locks are ignored by most links."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from calrunner.definitions.equipment import Equipment
from calrunner.drivers.transports import canonical
from calrunner.errors import BenchFault
from calrunner.records.journal import digest


@contextmanager
def bench_lock(equipment: Equipment) -> Iterator[None]:
    """Locks each address, so two bench files that share an instrument exclude each other too.

    The operating system frees the locks of a process that dies.
    """
    units = equipment.bench.units.values()
    addresses = {canonical(each) for unit in units if (each := unit.adapter or unit.address)}
    with ExitStack() as held:
        for address in sorted(addresses) or [str(Path(equipment.bench.document.origin).resolve())]:
            path = Path(tempfile.gettempdir()) / f"calrunner-{digest(address.encode())[:20]}.lock"
            try:
                held.enter_context(FileLock(path, timeout=0, mode=0o666))
            except (Timeout, PermissionError):
                raise BenchFault(
                    f"the bench is in use: another calrunner holds {address}. Wait for it or "
                    "stop it; 'calrunner standby' works even so"
                ) from None
        yield

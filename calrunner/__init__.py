"""calrunner: an open calibration runner. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.2.0"

if TYPE_CHECKING:
    from calrunner.api import Plan, Record, open_record, plan, run
    from calrunner.drivers.link import Link
    from calrunner.drivers.protocols import Driver, Meter, Reading, Scope, Source, Status
    from calrunner.errors import BenchFault, CalrunnerError, InputError
    from calrunner.evaluation.budgets import load_budget
    from calrunner.planned.setup import Setup

__all__ = [
    "BenchFault",
    "CalrunnerError",
    "Driver",
    "InputError",
    "Link",
    "Meter",
    "Plan",
    "Reading",
    "Record",
    "Scope",
    "Setup",
    "Source",
    "Status",
    "load_budget",
    "open_record",
    "plan",
    "run",
]
# Searched on first use, lightest first, so that no command pays for what it does not need.
_HOMES = ("errors", "evaluation.budgets", "drivers.protocols", "api")


def __getattr__(name: str) -> object:
    if name in __all__:
        for home in _HOMES:
            if public := getattr(import_module(f"{__name__}.{home}"), name, None):
                return public
    raise AttributeError(f"module 'calrunner' has no attribute {name!r}")

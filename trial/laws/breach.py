"""A broken clause of a law."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from trial.outcome import Run

T = TypeVar("T")


@dataclass(frozen=True)
class Breach:
    law: str
    clause: str
    text: str


def breaches_of(
    law: str, clauses: Mapping[str, Callable[[T], Iterable[str]]], subject: T
) -> list[Breach]:
    """Each clause yields a text for everything that is wrong."""
    broken = []
    for name, clause in clauses.items():
        broken += [Breach(law, name, text) for text in dict.fromkeys(clause(subject))]
    return broken


def breaches_of_runs(
    law: str, clauses: Mapping[str, Callable[[Run], Iterable[str]]], runs: Iterable[Run]
) -> list[Breach]:
    return [breach for run in runs for breach in breaches_of(law, clauses, run)]

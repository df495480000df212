"""Evaluate a budget file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path

from calrunner.definitions.budget_file import BudgetFile
from calrunner.parsing.document import read_document
from calrunner.uncertainty.cautions import Caution
from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.first_order import propagate
from calrunner.uncertainty.monte_carlo import SEED, TRIALS, MonteCarlo, monte_carlo
from calrunner.uncertainty.result import Result, evaluate


class LoadedBudget:
    """A budget file that has been read and checked."""

    def __init__(self, file: BudgetFile) -> None:
        self._file = file
        self._budget, self._doubts = file.budget()
        with self._explained():
            propagate(self._budget)

    def evaluate(self) -> Result:
        """By first order, unless the file's coverage chooses a Monte Carlo interval."""
        return self._with(None)

    def monte_carlo(self, trials: int | None = TRIALS, seed: int = SEED) -> MonteCarlo:
        """With `trials` None, as many as it takes for the results to be stable."""
        with self._explained():
            return monte_carlo(self._budget, trials, seed)

    def _with(self, trials: MonteCarlo | None) -> Result:
        with self._explained():
            result = evaluate(self._budget, trials=trials)
        return replace(result, cautions=[*map(Caution, self._doubts), *result.cautions])

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except BudgetError as error:
            raise self._file.document.error((error.about,), error) from None


def load_budget(path: str | PathLike[str]) -> LoadedBudget:
    """Read a budget file. Raises InputError, with the file and line, if it is wrong."""
    return LoadedBudget(BudgetFile.read(read_document(Path(path))))

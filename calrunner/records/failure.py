"""A step that did not pass."""

from dataclasses import dataclass
from typing import NamedTuple

from calrunner.uncertainty.decision import Verdict


class StepInRun(NamedTuple):
    id: str
    run: str


@dataclass(frozen=True)
class Failure:
    """One that stands in a run is of its as-found run, of an `other_run`, or was taken back."""

    id: str
    label: str
    verdict: Verdict
    is_check: bool = False
    is_as_found: bool = False
    other_run: str = ""
    day: str | None = None  # the ISO date on which it failed in that run, if that is known
    is_repeated_otherwise: bool = False  # in another way or by other limits, which does not count
    has_result_here: bool = False  # though it is not known to be later than the failure
    is_undecided: bool = False

    @property
    def step_in_run(self) -> StepInRun:
        return StepInRun(self.id, self.other_run)

    @property
    def why_it_stands(self) -> str:
        """For a list, after the word "failed"."""
        return self._why(was="")

    @property
    def account(self) -> str:
        """For a sentence, after the step's name."""
        return f"failed {self._why(was='was ')}"

    def _why(self, was: str) -> str:
        where = "as found" if self.is_as_found else f"and {was}taken back"
        if self.other_run:
            where = f"in the as-left run {self.other_run}"
        if self.is_undecided:
            where += ", with a U that exceeds the tolerance"
        if self.is_repeated_otherwise:
            return f"{where}, and {was}not measured again in the same way and by the same limits"
        if self.has_result_here:
            return f"{where}, perhaps after this run had measured it"
        return f"{where}, and {was}not measured again in this run"

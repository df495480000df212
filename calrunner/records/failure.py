"""A step that did not pass."""

from dataclasses import dataclass

from calrunner.uncertainty.decision import Verdict


@dataclass(frozen=True)
class Failure:
    """One that stands in a run is of its as-found run, of an `other_run`, or was taken back."""

    id: str
    label: str
    verdict: Verdict
    is_check: bool = False
    is_as_found: bool = False
    other_run: str = ""
    day: str = ""  # on which it failed in that run, as an ISO date
    is_repeated_otherwise: bool = False  # in another way or by other limits, which does not count

    @property
    def why_it_stands(self) -> str:
        where = "as found" if self.is_as_found else "and taken back"
        if self.other_run:
            where = f"in the as-left run {self.other_run}"
        if self.is_repeated_otherwise:
            return f"{where}, and not measured again in the same way and by the same limits"
        return f"{where}, and not measured again in this run"

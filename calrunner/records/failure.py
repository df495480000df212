"""A step that did not pass."""

from dataclasses import dataclass

from calrunner.uncertainty.decision import Verdict


@dataclass(frozen=True)
class Failure:
    """One that stands with no result behind it was taken back, unless it is of another run.

    That is the as-found run, or an `earlier_run` as left.
    """

    id: str
    label: str
    verdict: Verdict
    is_check: bool = False
    is_as_found: bool = False
    earlier_run: str = ""
    is_repeated_otherwise: bool = False  # by an earlier release, which allowed that

    @property
    def why_it_stands(self) -> str:
        if self.is_repeated_otherwise:
            return "as found, and not measured again in the same way and by the same limits"
        if self.earlier_run:
            return f"in the earlier as-left run {self.earlier_run}, and not measured again"
        return f"{'as found' if self.is_as_found else 'and taken back'}, and not measured again"

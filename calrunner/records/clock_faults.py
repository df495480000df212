"""Notice that the computer's clock went back during a run."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from calrunner.notation import duration

_ADJUSTMENT = 60.0  # seconds, by which a clock may be put right with no harm


def clock_fault(times: Sequence[datetime]) -> str:
    """`times` are those of a run's entries. Empty if they go forwards."""
    doubt = "so its dates, and the times that it waited, are in doubt"
    first, last = times[0], times[-1]
    if last < first:
        began, ended = (time.isoformat(" ", "seconds") for time in (first, last))
        return f"by the clock the run ended, at {ended}, before it began, at {began}, {doubt}"
    jumps = [(before - after).total_seconds() for before, after in pairwise(times)]
    if (furthest := max(jumps, default=0.0)) > _ADJUSTMENT:
        return f"the clock went back by {duration(furthest)} during the run, {doubt}"
    return ""

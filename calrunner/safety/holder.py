"""Who holds a bench, and what a person can do about it."""

import sys
from dataclasses import dataclass

_RESUME = "Its readings are kept, and 'calrunner resume' finishes the run."


@dataclass(frozen=True)
class Holder:
    """All of this is a claim file's word, so it is shown to a person and never acted on.

    `run` is empty until a run has its folder. `pid` is None in the claim of an earlier release,
    and when the runner has gone and `only_guardian` is left.
    """

    run: str
    pid: int | None
    only_guardian: bool = False

    @property
    def name(self) -> str:
        name = f"the run {self.run}" if self.run else "another calrunner"
        if self.only_guardian:
            return f"the guardian of {name}"
        if self.pid:
            return f"{name} (process {self.pid})"
        return name

    @property
    def notice(self) -> str:
        """For one that was asked to stop, and has not."""
        return f"The bench is still held by {self.name}, which has not stopped. {self.way_out}"

    @property
    def way_out(self) -> str:
        if self.only_guardian:
            return (
                "It may still be trying to switch a source off, so wait a minute. If it stays, "
                "end the process whose command line holds 'calrunner.safety.guardian_process'."
            )
        advice = self._way_out_on_windows() if sys.platform == "win32" else self._way_out_on_posix()
        return f"{advice} {_RESUME}" if self.run else advice

    def _way_out_on_posix(self) -> str:
        if not self.pid:
            return (
                "If it is suspended, type 'fg' in its terminal. If it still holds the bench, "
                "find its process with 'ps ax', and end that with 'kill -KILL'."
            )
        # Woken in the background, a run that reads its terminal is suspended again.
        return (
            "If it is suspended, type 'fg' in its terminal; "
            f"if it has no terminal, use 'kill -CONT {self.pid}'. "
            f"If it still holds the bench, check with 'ps -fp {self.pid}' that this process is "
            f"calrunner, and end it with 'kill -KILL {self.pid}'."
        )

    def _way_out_on_windows(self) -> str:
        wake = "If it is paused, press Esc in its window, or resume it in Resource Monitor."
        if not self.pid:
            return f"{wake} If it still holds the bench, end its process in Task Manager."
        return (
            f"{wake} If it still holds the bench, check in Task Manager that process {self.pid} "
            f"is calrunner's Python, and end it with 'taskkill /F /PID {self.pid}'."
        )

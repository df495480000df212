"""The ways in which a command ends early, each with its exit status."""


class CalrunnerError(Exception):
    """The base of every error that calrunner explains without a traceback."""

    exit_status = 3


class InputError(CalrunnerError):
    """A file or argument is wrong. The text begins with the file and line, where there is one."""

    exit_status = 2


class BenchFault(CalrunnerError):
    """An instrument, link or lead misbehaved. It says nothing about the unit under test.

    A `transient` fault is one of the link alone, which may be retried without asking.
    """

    def __init__(self, message: str, transient: bool = False) -> None:
        super().__init__(message)
        self.transient = transient


class NoReading(BenchFault):
    """A meter shows nothing usable. `problem` is set if it is the unit under test, and so may fail.

    `observed` is what a lead check did read, with no guess at the cause. Only that can be excused.
    """

    def __init__(self, message: str, problem: str, observed: str = "") -> None:
        super().__init__(message)
        self.problem, self.observed = problem, observed


class SwitchedOff(BenchFault):
    """The output was put in standby from outside the attempt. Only a person may undo that."""


class Stopped(CalrunnerError):
    """The operator or a signal stopped the run."""

    exit_status = 130


class InputWarning(UserWarning):
    """A file was read on a guess that its author should confirm."""

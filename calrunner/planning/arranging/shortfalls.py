"""Whether a point that cannot be done is only not covered, or refuses the whole run."""

from calrunner.definitions.policies import Policies
from calrunner.planning.arranging.ratings import OutOfReach, Refused, Unfit


def refuses_run(cause: Unfit, policies: Policies) -> bool:
    if policies.fits_any_bench:
        return isinstance(cause, Refused)
    return not isinstance(cause, OutOfReach)


def beyond_the_unit(cause: str, policies: Policies) -> Unfit:
    """For a value that no range of the unit under test holds."""
    return Refused(cause) if policies.fits_any_bench else OutOfReach(cause)


def lacking_on_bench(cause: str, error: Exception, policies: Policies) -> Exception:
    """For a unit or a port that the method needs. `error` says the same, with a file and line."""
    return OutOfReach(cause) if policies.fits_any_bench else error

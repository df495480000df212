"""The laws that every job is held to, one to a module."""

from trial.laws import independent_steps, no_harm, no_lost_failure, reports_agree
from trial.laws.breach import Breach
from trial.outcome import Outcome

LAWS = (no_harm, no_lost_failure, reports_agree, independent_steps)


def breaches(outcome: Outcome) -> list[Breach]:
    return [breach for law in LAWS for breach in law.breaches(outcome)]

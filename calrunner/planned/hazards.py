"""Which outputs are dangerous."""

from calrunner.planned.setup import Setup

# The 5730A's own threshold, and the lowest of the supported calibrators'.
HAZARDOUS_VOLTS = 22.0
HIGH_AMPERES = 3.0


def is_hazardous(setup: Setup) -> bool:
    return abs(setup.volts) >= HAZARDOUS_VOLTS


def is_high_current(setup: Setup) -> bool:
    return setup.unit == "A" and abs(setup.value) >= HIGH_AMPERES


def needs_watching(setup: Setup) -> bool:
    """Whether it may not stay on while nobody is there."""
    return is_hazardous(setup) or is_high_current(setup)

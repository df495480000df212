"""Whether a reading at a gentle level can tell right leads and switches from wrong ones."""

import math
from contextlib import suppress

from calrunner.definitions.names import is_alternating
from calrunner.definitions.procedure import Lookup
from calrunner.planned.stages import AGREEMENT_COUNTS, AGREEMENT_SHARE, agreement
from calrunner.planning.arranging.arrangement import Arrangement, RoleSetup
from calrunner.planning.arranging.ratings import Unfit, exceeds
from calrunner.planning.budgeting.lookup import look_up
from calrunner.planning.protecting.gentle_levels import GENTLE, forward_share

_CLEAR_COUNTS = 8  # well outside the check's margin around nothing
LEAST_COUNTS = 4  # only just outside it
_NEEDLE_COUNTS = 10  # from here, a range that is half as sensitive again reads outside it
_CLEAR_LIMITS = 4  # times its own limits, from zero
_HEADROOM = 0.9  # of what a range can show, so that a small error is no overload
_ROOM = (5.0, 50.0)  # °C, which an open thermocouple input may show
_LEAST_OHMS = 10.0  # of which two leads are a small part
_OVER_RANGE = 1.2  # beyond which no display reads
_ONE_YEAR = Lookup.model_construct()

# The stages of a point at one level.
Trial = list[Arrangement]


def tells(trial: Trial) -> bool:
    """Whether right leads and switches read otherwise than wrong ones."""
    return all(_reads_clearly(meter) for meter in _meters(trial))


def tells_within(meter: RoleSetup, limit: float) -> bool:
    """Whether a point is far enough from zero that an open lead reads well outside its limits."""
    return abs(meter.setup.value) >= _CLEAR_LIMITS * limit


def counts(trial: Trial) -> float:
    return min(_counts_of(meter) for meter in _meters(trial))


def shows_range(trial: Trial) -> bool:
    """Whether each needle has moved far enough to show its switch on a more sensitive range."""
    return all(_counts_of(meter) >= _counts_for_needle(meter) for meter in _meters(trial))


def has_close_ranges(trial: Trial) -> bool:
    return any(_counts_for_needle(meter) > _NEEDLE_COUNTS for meter in _meters(trial))


def floor_of(meter: RoleSetup) -> float:
    """What a display that is read by eye may be off by here, and be within its specification."""
    # A needle is set to zero, and stays near it.
    if not meter.is_read_by_eye or meter.has_needle:
        return 0.0
    with suppress(Unfit):
        limit = look_up(meter, "accuracy", _ONE_YEAR)
        return max(abs(side.at(meter.setup.value)) for side in (limit.lower, limit.upper) if side)
    return 0.0


def has_headroom(trial: Trial) -> bool:
    for meter in _meters(trial):
        shown = meter.setup.full_scale * (1 + meter.unit.function.over_range)
        if exceeds(meter.setup.value, _HEADROOM * shown):
            return False
    return True


def growth(trial: Trial) -> float:
    """By how much the level may rise, if each needle has gone as far as the check lets it."""
    factors = []
    for meter in _meters(trial):
        if not meter.has_needle:
            continue
        setup = meter.setup
        furthest = abs(setup.value) + agreement(setup)
        is_polarity_known = _counts_of(meter) >= LEAST_COUNTS
        share = 1.0 if is_polarity_known else forward_share(meter)
        factors.append(share * setup.full_scale / furthest)
    return min(factors)


def _meters(trial: Trial) -> list[RoleSetup]:
    return [meter for stage in trial for meter in stage.meters]


def _reads_clearly(meter: RoleSetup) -> bool:
    setup = meter.setup
    if setup.unit == "°C" and _ROOM[0] < setup.value < _ROOM[1]:
        return False
    if setup.unit == "ohm" and not setup.sensed and setup.value < _LEAST_OHMS:
        return False
    if setup.unit == "V" and abs(setup.value) <= _read_by_lesser_position(meter):
        return False
    is_specified = abs(setup.value) >= meter.unit.function.specified_from * setup.range
    least = _counts_for_needle(meter) if meter.has_needle else _CLEAR_COUNTS
    return bool(setup.value) and is_specified and _counts_of(meter) >= least


def _counts_for_needle(meter: RoleSetup) -> float:
    """A range that is only a little more sensitive shows only well up the scale."""
    if not meter.has_needle:
        return float(_NEEDLE_COUNTS)
    needed = [float(_NEEDLE_COUNTS)]
    for range in meter.unit.function.ranges:
        ratio = meter.setup.full_scale / range.full_scale
        # A 10 V scale that is left on 7.5 V reads 33 % high, and the check allows 20 % and 2
        # counts. So the other 13 % must be 2 counts, and half a count more to be read.
        if exceeds(ratio, 1 + AGREEMENT_SHARE):
            needed.append((AGREEMENT_COUNTS + 0.5) / (ratio - 1 - AGREEMENT_SHARE))
    return max(needed)


def _counts_of(meter: RoleSetup) -> float:
    """Where a meter's floor is wider than the check's counts, each count is wider too."""
    count = max(meter.setup.resolution, floor_of(meter) / AGREEMENT_COUNTS)
    return abs(meter.setup.value) / count * (1 + 1e-9) if count else math.inf


def _read_by_lesser_position(meter: RoleSetup) -> float:
    """The most volts that read rightly with the dial on diode or mV, which may not bear more."""
    setup = meter.setup
    tops: dict[tuple[str, str], float] = {}
    if not meter.is_set_by_hand:
        return 0.0
    for name, function in meter.unit.instrument.measures.items():
        if function.unit != "V" or is_alternating(name) != bool(setup.frequency):
            continue
        for range in function.ascending:
            if function.port("input", range) == setup.port:
                tops[name, range.position] = range.full_scale
    own = tops.get((setup.function, meter.range.position), 0.0)
    reaches = (top * _OVER_RANGE for top in tops.values())
    return max((reach for reach in reaches if reach < min(own, GENTLE["V"])), default=0.0)

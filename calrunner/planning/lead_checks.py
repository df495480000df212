"""Find the harmless level at which a new connection is tried."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from calrunner.hazards import is_hazardous
from calrunner.planned import Assignment, Stage
from calrunner.planning.arrangement import Arrangement, RoleSetup
from calrunner.planning.ratings import Unfit
from calrunner.planning.stages import Arranger

_LOW = {"V": 1.0, "A": 0.01}
_LEAST_COUNTS = 8  # below this, the check's margin reaches down to nothing
_WARM = 100.0  # °C, which no room is


def lead_check(arranger: Arranger, point: Assignment, stages: Sequence[Stage]) -> tuple[Stage, ...]:
    """The point's stages, with its leads and switch positions, at a level that tells."""
    if arranger.source.role.meter:  # a short or an open input reads like nothing, and is harmless
        return ()
    tried = []
    for trial in _trials(arranger, point, stages):
        with suppress(Unfit):
            found = arranger.arrange(trial)
            check = tuple(map(_quickened, found))
            is_safe = arranger.step.check_at or not is_hazardous(check[0].source.setup)
            if is_safe and list(map(_panel, check)) == list(map(_panel, stages)):
                tried.append(check)
                if all(_tells(meter) for stage in found for meter in stage.meters):
                    return check
    if not tried:
        raise Unfit("there is no low level at which to check the leads: give the step a 'check_at'")
    return max(tried, key=lambda check: abs(check[0].source.setup.value))


def is_telling(check: Sequence[Stage]) -> bool:
    meters = (meter.setup for stage in check for meter in stage.meters.values())
    return all(abs(meter.value) >= _LEAST_COUNTS * meter.resolution for meter in meters)


def _trials(arranger: Arranger, point: Assignment, stages: Sequence[Stage]) -> Iterator[Assignment]:
    source, own = stages[0].source.setup, stages[0].setups[arranger.subject].setup
    point = replace(point, amplitude=min(point.amplitude, 10.0))
    if stated := arranger.step.check_at:
        levels = [stated.value]
    else:
        levels = [_LOW[source.unit] / 10**n for n in range(4)] if source.unit in _LOW else []
        levels += [_WARM] * (source.unit == "°C")
        levels += [10.0, 20.0] * (source.unit == "V")
        if arranger.definitions.section and source.unit in _LOW:
            levels += [float(f"{own.range / 10:.1g}"), *[3.0] * (source.unit == "A")]
        levels += [point.nominal] if point.nominal else [1000.0, source.full_scale / 2, own.range]
    # With sections the point's own range comes first, so that a dead one spoils no other.
    for named in dict.fromkeys([point.range, None] if arranger.definitions.section else [None]):
        for level in levels:
            for hertz in (1000.0, point.frequency) if point.frequency else (0.0,):
                frequency = level if point.amplitude else hertz
                yield replace(point, nominal=level, frequency=frequency, range=named)


def _tells(meter: RoleSetup) -> bool:
    least = max(
        _LEAST_COUNTS * meter.setup.resolution,
        meter.unit.function.specified_from * meter.setup.range,
    )
    return abs(meter.setup.value) >= least


def _panel(stage: Stage) -> object:
    return stage.loops, [each.setup.position for each in stage.setups.values()]


def _quickened(stage: Arrangement) -> Stage:
    roles = {
        name: replace(role, setup=replace(role.setup, settings=role.settings.quick))
        for name, role in stage.roles.items()
    }
    return replace(stage, roles=roles, null=None, window=None).as_data()

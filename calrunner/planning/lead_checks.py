"""Find the harmless level at which a new connection is tried."""

from contextlib import suppress
from dataclasses import replace

from calrunner.hazards import is_hazardous
from calrunner.planned import PlannedPoint, Stage
from calrunner.planning.ratings import Unfit
from calrunner.planning.stages import Arrangement, Arranger

_LOW = {"V": 1.0, "A": 0.01}


def lead_check(arranger: Arranger, point: PlannedPoint) -> tuple[Stage, ...]:
    """The point's stages at a level that every meter can tell from nothing."""
    source, stated = point.stages[0].source.setup, arranger.step.check_at
    levels = [_LOW[source.unit] / 10**n for n in range(4)] if source.unit in _LOW else []
    if not is_hazardous(source):
        levels += [point.nominal] if point.nominal else [1000.0, source.full_scale / 2]
    for level in [stated.value] if stated else levels:
        for frequency in (1000.0, point.frequency) if point.frequency else (0.0,):
            with suppress(Unfit):
                return tuple(map(_quickened, arranger.arrange(level, frequency)))
    raise Unfit("there is no low level at which to check the leads: give the step a 'check_at'")


def _quickened(stage: Arrangement) -> Stage:
    roles = {
        name: replace(role, setup=replace(role.setup, settings=role.settings.quick))
        for name, role in stage.roles.items()
    }
    return replace(stage, roles=roles).as_data()

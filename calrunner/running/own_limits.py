"""Hold a calibrator's own word on its specification against its instrument file."""

from functools import partial

from calrunner.drivers.protocols import KnowsItsLimits
from calrunner.notation import show
from calrunner.planned.stages import UnitSetup
from calrunner.planning.budgeting.sheet_limits import limits_in_file, margin
from calrunner.records import entries
from calrunner.running.context import RunContext
from calrunner.running.rig import Rig


def check_own_limits(context: RunContext, rig: Rig, source: UnitSetup) -> None:
    """With the output applied, and still in standby."""
    driver, setup = rig.drivers.get(source.unit), source.setup
    function = rig.equipment.instruments[source.unit].sources[setup.function]
    if not isinstance(driver, KnowsItsLimits):
        return
    for own in driver.own_limits(setup):
        in_file = max((cell.limit for cell in limits_in_file(function, setup, own)), default=None)
        facts = {"days": own.days, "confidence": own.confidence, "limit": own.limit}
        context.record(
            entries.OwnLimitEntry.model_validate({"unit": source.unit, "in_file": in_file} | facts)
        )
        if in_file is not None and own.limit > in_file + margin(own):
            stated, filed = (show(limit, setup.unit, 3) for limit in (own.limit, in_file))
            problem = (
                f"at {setup} the {source.name} gives its own limit for {own.days} days as "
                f"{stated}, and its file has only {filed}"
            )
            context.require(f"own limit {source.unit} {setup}", partial(str, problem), remedy="")

"""Give each stage its precautions: its lead check, and when its ranges may be changed."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from calrunner.definitions import panel
from calrunner.definitions.names import DUT
from calrunner.planned.hazards import is_high_current
from calrunner.planned.stages import PlannedStage, Precautions
from calrunner.planned.steps import Assignment
from calrunner.planning.arranging.arrangement import Arrangement, RoleSetup
from calrunner.planning.arranging.arranger import Arranger
from calrunner.planning.protecting.clear_readings import Trial, floor_of, tells, tells_within
from calrunner.planning.protecting.gentle_levels import is_beyond_a_like_jack
from calrunner.planning.protecting.lead_checks import LeadCheck, as_stage, is_harmless, lead_check


class PrecautionPlanner:
    """`lead_checks` are for the plan."""

    def __init__(self) -> None:
        self.lead_checks: list[tuple[PlannedStage, ...]] = []
        self._searched: dict[Hashable, LeadCheck] = {}
        self._connections: dict[Hashable, int] = {}

    def protect(
        self,
        arranger: Arranger,
        point: Assignment,
        stages: Sequence[PlannedStage],
        limit: float = 0.0,
    ) -> tuple[PlannedStage, ...]:
        """The point's stages, with their precautions. `limit` is the wider side of its tolerance.

        Raises Unfit.
        """
        own = arranger.arrange(point)
        is_by_range = any(_range_needs_check(meter) for stage in own for meter in stage.meters)
        key = [point.method, *point.cast.values(), *(stage.connection for stage in own)]
        if arranger.definitions.policies.tests_each_range or is_by_range:
            key.append(own[0].roles[arranger.subject].setup.range)
        if is_by_range:
            key.append(abs(point.nominal))
        if tuple(key) not in self._searched:
            self._searched[tuple(key)] = lead_check(arranger, point, own, is_by_range)
        check = self._searched[tuple(key)]
        is_own_check = _is_own_check(arranger, point, own, limit)
        protected = []
        for place, (stage, arrangement) in enumerate(zip(stages, own, strict=True)):
            trials = [trial[place] for trial in check.trials]
            # A range that needs a check of its own is, in effect, another connection.
            signals = [
                (str(trial.source.setup), *(meter.range for meter in trial.meters))
                for trial in trials
            ]
            connection = self._connection(arrangement, tuple(signals) if is_by_range else ())
            precautions = replace(
                _of_any_signal(arrangement, connection, limit),
                lead_check=self._lead_check(trials, connection),
                is_check_blind=check.is_blind,
                is_own_check=is_own_check,
            )
            protected.append(
                replace(
                    stage,
                    precautions=precautions,
                    time_limits=arrangement.time_limits,
                    window=arrangement.window,
                )
            )
        return tuple(protected)

    def _connection(self, stage: Arrangement, more: Hashable) -> int:
        return self._connections.setdefault((stage.connection, more), len(self._connections))

    def _lead_check(self, trials: list[Arrangement], connection: int) -> int:
        stages = tuple(
            replace(as_stage(trial), precautions=_of_any_signal(trial, connection))
            for trial in trials
        )
        if stages not in self.lead_checks:
            self.lead_checks.append(stages)
        return self.lead_checks.index(stages)


def _of_any_signal(stage: Arrangement, connection: int, limit: float = 0.0) -> Precautions:
    by_hand = [meter for meter in stage.meters if meter.is_set_by_hand]
    floors = {name: floor_of(stage.roles[role]) for name, role in stage.reads.items()}
    for name, role in stage.reads.items():
        if role == DUT:
            floors[name] = max(floors[name], limit)
    return Precautions(
        connection,
        ranges_in_standby=_has_ranges_set_in_standby(stage),
        needs_jack_seen=any(map(is_beyond_a_like_jack, by_hand)),
        floors=floors,
        warmed=stage.warmed,
    )


def _is_own_check(arranger: Arranger, point: Assignment, own: Trial, limit: float) -> bool:
    """Only a reading that is typed once, and at once. Before more work, a check is quicker."""
    procedure = arranger.procedure
    is_by_eye = all(meter.is_read_by_eye for meter in own[0].meters)
    if not is_by_eye or procedure.by_eye != "once" or procedure.adjust or point.wait:
        return False
    if DUT in own[0].reads.values() and not tells_within(own[0].roles[DUT], limit):
        return False
    return len(own) == 1 and not arranger.method.wiring.check_at and is_harmless(own) and tells(own)


def _range_needs_check(meter: RoleSetup) -> bool:
    """A needle's range is on its switch, and a range's own commands may change the function."""
    return meter.has_needle or bool(meter.settings.driver and meter.range.commands)


def _has_ranges_set_in_standby(stage: Arrangement) -> bool:
    if stage.window or is_high_current(stage.source.setup):
        return True
    return any(map(_is_range_on_switch, stage.meters))


def _is_range_on_switch(meter: RoleSetup) -> bool:
    """A file that names no position may mean that. So may ranges with shunts of their own."""
    function, range = meter.unit.function, meter.range
    if meter.has_needle:
        return True
    if not meter.setup.position:
        has_switch = len(function.ranges) > 1 or len(meter.unit.instrument.measures) > 1
        return has_switch or function.unit == "A"
    if function.unit != "A":
        return False
    beside = [
        other
        for other in function.ranges
        if (other.position, function.port("input", other)) == (range.position, meter.setup.port)
    ]
    return len({panel.shunt(function, other) for other in beside}) > 1

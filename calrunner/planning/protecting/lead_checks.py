"""Find the signals with which a new connection is tried."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from calrunner.definitions.names import DUT
from calrunner.planned.hazards import is_hazardous
from calrunner.planned.stages import PlannedStage
from calrunner.planned.steps import Assignment
from calrunner.planning.arranging.arrangement import Arrangement
from calrunner.planning.arranging.arranger import Arranger
from calrunner.planning.arranging.ratings import Unfit, exceeds
from calrunner.planning.protecting.clear_readings import (
    LEAST_COUNTS,
    Trial,
    counts,
    growth,
    has_close_ranges,
    has_headroom,
    shows_range,
    tells,
)
from calrunner.planning.protecting.gentle_levels import GENTLE, is_gentle, spares_needles

_USUAL = {"V": 1.0, "A": 0.01, "°C": 100.0}
_ROUND = [digit * 10.0**power for power in range(-7, 4) for digit in (1, 2, 3, 5)]
_MAINS, _AUDIO = 60.0, 1000.0  # Hz


@dataclass(frozen=True)
class LeadCheck:
    """Its `trials` are made in turn. It `is_blind` if it may miss a slip, or do harm with one."""

    trials: tuple[Trial, ...] = ()
    is_blind: bool = False


def lead_check(arranger: Arranger, point: Assignment, own: Trial, on_own_range: bool) -> LeadCheck:
    """`own` is the point itself. Raises Unfit."""
    if arranger.source.role.meter:  # a short or an open input reads like nothing, and is harmless
        return LeadCheck()
    search = _LeadCheckSearch(arranger, point, own, on_own_range)
    if not (stated := arranger.method.wiring.check_at):
        return search.unstated()
    trial = search.at(stated.value)
    if not trial and on_own_range:  # one level cannot suit every range of a needle
        return search.unstated()
    if not trial:
        raise Unfit(f"the leads cannot be checked at {stated.text}, the step's 'check_at'")
    if is_harmless(trial):
        return LeadCheck((trial,), counts(trial) < LEAST_COUNTS)
    with suppress(Unfit):  # a pulse generator has no lower level
        first = search.unstated()
        lower = [earlier for earlier in first.trials if _level(earlier) < _level(trial)]
        return LeadCheck((*lower, trial), first.is_blind)
    return LeadCheck((trial,), is_blind=own[0].source.setup.function != "pulse")


def is_harmless(trial: Trial) -> bool:
    return all(is_gentle(stage) and spares_needles(stage) for stage in trial)


def as_stage(stage: Arrangement) -> PlannedStage:
    """With quick settings, and without the null and the stepping of a point."""
    roles = {
        name: replace(role, setup=replace(role.setup, settings=role.settings.quick))
        for name, role in stage.roles.items()
    }
    return replace(stage, roles=roles, null=None, window=None).as_data()


class _LeadCheckSearch:
    def __init__(
        self, arranger: Arranger, point: Assignment, own: Trial, on_own_range: bool
    ) -> None:
        self._arranger, self._point, self._own = arranger, point, own
        self._subject = own[0].roles[arranger.subject]
        self._unit = own[0].source.setup.unit
        # What a point names may be a multiple of what the source gives.
        is_of_unit = arranger.procedure.points_of == DUT
        self._turns = arranger.turns if is_of_unit else 1
        self._ranges = [self._subject.setup.range] if on_own_range else self._any_range()

    def unstated(self) -> LeadCheck:
        has_needle = any(meter.has_needle for meter in self._own[0].meters)
        if has_needle and self._unit in GENTLE and (rising := self._rising()):
            return LeadCheck(tuple(rising), is_blind=not self._protects_needle(rising))
        tried = []
        for trial in self._trials():
            if is_harmless(trial) and tells(trial) and has_headroom(trial):
                return LeadCheck((trial,))
            tried.append(trial)
        if harmless := list(filter(is_harmless, tried)):
            best = max(harmless, key=lambda trial: (has_headroom(trial), counts(trial)))
            if counts(best) < LEAST_COUNTS:
                return LeadCheck((best,), is_blind=True)
            return LeadCheck((best, *self._after_jack_is_known(tried)))
        if low := [trial for trial in tried if not is_hazardous(trial[0].source.setup)]:
            return LeadCheck((min(low, key=_level),), is_blind=True)
        raise Unfit("there is no low level at which to check the leads: give the step a 'check_at'")

    def at(self, level: float) -> Trial | None:
        trials = (self._arranged(level, range) for range in self._ranges)
        return next(filter(None, trials), None)

    def _after_jack_is_known(self, tried: Sequence[Trial]) -> list[Trial]:
        """A clearer signal, where the first had to be low to spare the fuse of a current jack."""
        if self._unit != "V":
            return []
        clear = (trial for trial in tried if tells(trial) and has_headroom(trial))
        for trial in clear:
            if all(
                is_gentle(stage, is_jack_known=True) and spares_needles(stage) for stage in trial
            ):
                return [trial]
        return []

    def _trials(self) -> Iterator[Trial]:
        for range in self._ranges:
            for level in self._levels():
                if trial := self._arranged(level, range):
                    yield trial

    def _protects_needle(self, rising: Sequence[Trial]) -> bool:
        if not is_harmless(rising[0]):
            return False
        if has_close_ranges(self._own) and not shows_range(rising[-1]):
            return False
        return any(counts(trial) >= LEAST_COUNTS for trial in rising if all(map(is_gentle, trial)))

    def _rising(self) -> list[Trial]:
        """A needle may be on any range, so each level is one that the last has shown it to bear."""
        most = max(GENTLE[self._unit] * self._turns, abs(self._point.nominal))
        possible = [trial for level in _ROUND if level <= most and (trial := self.at(level))]
        # A source's finest step may be too much. The check then has a warning, and still rises.
        lowest = [trial for trial in possible[:1] if not is_hazardous(trial[0].source.setup)]
        allowed = list(filter(is_harmless, possible)) or lowest
        rising: list[Trial] = []
        while allowed:
            gentle = [trial for trial in allowed if all(map(is_gentle, trial))]
            choice = gentle or allowed
            enough = (trial for trial in choice if shows_range(trial))
            last = next(enough, choice[-1])
            rising.append(last)
            if shows_range(last):
                break
            highest = _level(last) * growth(last)
            higher = [trial for trial in possible if _level(trial) > _level(last)]
            allowed = [trial for trial in higher if not exceeds(_level(trial), highest)]
        return rising

    def _levels(self) -> list[float]:
        """The usual one first."""
        point = self._point
        size = self._subject.setup.range
        if self._unit in GENTLE:
            usual = _USUAL[self._unit]
            most = GENTLE[self._unit] * self._turns
            levels = [usual / 10**power for power in range(4)]
            levels += [level for level in _ROUND if usual < level <= most]
            levels += [level for level in reversed(_ROUND) if level < usual]
            levels += [abs(point.nominal)]
        else:
            levels = [_USUAL.get(self._unit, 0.0), point.nominal]
            levels += [float(f"{size * share:.1g}") for share in (0.5, 0.1)]
            levels += [1000.0, self._own[0].source.setup.full_scale / 2, size]
        return list(dict.fromkeys(float(f"{level:.12g}") for level in levels if level))

    def _any_range(self) -> list[float | None]:
        """The point's own comes first, so that a dead range spoils no other."""
        subject = self._subject
        others = [range.range.value for range in subject.unit.function.ascending]
        if not subject.unit.role.meter:
            others = []
        own = self._point.range if self._arranger.definitions.policies.tests_each_range else None
        return list(dict.fromkeys([own, None, *others]))

    def _arranged(self, level: float, range: float | None) -> Trial | None:
        """None unless it has the point's own leads and switch positions."""
        point = replace(self._point, signal=self._point.signal.at(level), range=range)
        for variant in self._variants(point):
            with suppress(Unfit):
                trial = self._arranger.arrange(variant)
                if [stage.connection for stage in trial] == [
                    stage.connection for stage in self._own
                ]:
                    return trial
        return None

    def _variants(self, point: Assignment) -> Iterator[Assignment]:
        signal = point.signal
        if signal.amplitude > GENTLE["V"]:  # too little for the point's own input range
            signal = replace(signal, amplitude=GENTLE["V"])
            point = replace(point, input_range="")
        frequencies = [0.0]
        if signal.amplitude:
            frequencies = [signal.level]
        elif signal.frequency:
            frequencies = self._frequencies()
        for hertz in frequencies:
            yield replace(point, signal=replace(signal, frequency=hertz))

    def _frequencies(self) -> list[float]:
        """A driven meter settles sooner at 1 kHz. Any other may have a low-pass filter in."""
        meter = self._own[0].meters[0]
        usual = [_AUDIO] if meter.settings.driver else [_MAINS, _AUDIO]
        if bands := meter.unit.function.bands(meter.range):
            usual = [hertz for hertz in usual if any(band.holds(hertz) for band in bands)]
        return [*usual, self._point.signal.frequency]


def _level(trial: Sequence[Arrangement]) -> float:
    return abs(trial[0].source.setup.value)

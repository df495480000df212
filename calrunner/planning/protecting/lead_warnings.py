"""What may harm, and only the operator can see. Each is said in the plan and at the leads."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from calrunner.definitions import panel
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.instrument import Instrument
from calrunner.notation import function_name, show
from calrunner.planned.hazards import HAZARDOUS_VOLTS
from calrunner.planned.stages import LeadWarning, PlannedStage, UnitSetup
from calrunner.planning.arranging.meter_ratings import BACK_FED_VOLTS
from calrunner.planning.arranging.ratings import exceeds
from calrunner.planning.protecting.gentle_levels import SMALLEST_FUSE

_MEGOHMS = 2e6  # an ordinary ohmmeter has lower ranges too
_LOOK = "Look at its panel, and stop unless that jack bears it"


@dataclass(frozen=True)
class _Load:
    """The most volts or amperes that the run puts on one port."""

    meter: UnitSetup
    unit: str
    level: float


def lead_warnings(
    equipment: Equipment, stages: Collection[PlannedStage]
) -> tuple[LeadWarning, ...]:
    warnings = []
    for load in _highest_loads(stages):
        if doubt := _doubt_of_jack(equipment.instruments[load.meter.unit], load):
            warnings.append(LeadWarning(_port(load.meter), doubt))
    for stage in stages:
        if doubt := _doubt_of_source(equipment.instruments[stage.source.unit], stage.source):
            warnings.append(LeadWarning(_port(stage.source), doubt, stage.source.setup.function))
        for meter in stage.meters.values():
            sheet = equipment.instruments[meter.unit]
            warnings += [LeadWarning(_port(meter), text) for text in _doubts_of_meter(sheet, meter)]
            if stage.precautions.is_check_blind:
                warnings.append(_blind_check(sheet, meter))
    return tuple(dict.fromkeys(warnings))


def _highest_loads(stages: Iterable[PlannedStage]) -> Iterable[_Load]:
    highest: dict[tuple[str, str], _Load] = {}
    for stage in stages:
        for load in _loads(stage):
            key = _port(load.meter), load.unit
            if key not in highest or load.level > highest[key].level:
                highest[key] = load
    return highest.values()


def _loads(stage: PlannedStage) -> Iterator[_Load]:
    source = stage.source.setup
    for role, unit in stage.setups.items():
        setup = unit.setup
        if role in stage.reads.values() and setup.unit == "A":
            yield _Load(unit, "A", abs(setup.value))
        elif role in stage.reads.values():
            yield _Load(unit, "V", abs(setup.volts))
        elif role != stage.source_role and setup.unit == "ohm" and source.unit == "A":
            yield _Load(unit, "A", abs(source.value))  # a shunt


def _doubt_of_jack(sheet: Instrument, load: _Load) -> str:
    port = load.meter.setup.port
    level = show(load.level, load.unit, 4)
    if port not in sheet.ports:
        return ""
    jack = sheet.ports[port]
    where = _jack(sheet, load.meter)
    if load.unit == "V":
        if load.level and panel.may_be_current_jack(sheet, port):
            return (
                f"{level} goes on {where}, whose name suggests a current jack. Look at its panel, "
                "and stop unless that jack takes volts. If it does, add a V to its name in "
                "'terminals'"
            )
        is_rated = jack.voltage or jack.peak or jack.ac_voltage
        if load.level >= HAZARDOUS_VOLTS and not is_rated:
            return f"{level} goes on {where}, and its file gives it no voltage rating. {_LOOK}"
        return ""
    if not exceeds(load.level, SMALLEST_FUSE):
        return ""
    unused = [
        other.terminals[0]
        for name, other in sheet.ports.items()
        if sheet.measures and name != port and _stands_unused(sheet, name, load.level)
    ]
    if unused:
        return f"{level} goes into {where}, while its {unused[0]} jack stands unused. {_LOOK}"
    if sheet.measures and exceeds(load.level, panel.marked_amperes(sheet, port)):
        return f"{level} goes into {where}, which is marked for less. {_LOOK}"
    if not jack.current:
        return f"{level} goes into {where}, and its file gives it no current rating. {_LOOK}"
    return ""


def _stands_unused(sheet: Instrument, port: str, amperes: float) -> bool:
    """A jack that could take this current, and that no range names."""
    rating = sheet.ports[port].current
    is_able = not exceeds(amperes, rating) if rating else panel.is_marked_amperes(sheet, port)
    return is_able and not panel.ranges_on(sheet, port, "A")


def _doubt_of_source(sheet: Instrument, source: UnitSetup) -> str:
    """Into an open lead, a current source rises to its compliance voltage."""
    function = sheet.sources.get(source.setup.function)
    range = function and function.unit == "A" and function.named(source.setup.range)
    if not range or not range.compliance or range.compliance < HAZARDOUS_VOLTS:
        return ""
    return (
        f"the {source.name} puts {show(range.compliance, 'V')} on a lead that is open. Lower its "
        "voltage limit if it has one, and keep clear of the leads while it is on"
    )


def _doubts_of_meter(sheet: Instrument, meter: UnitSetup) -> Iterator[str]:
    setup = meter.setup
    function = sheet.measures[setup.function]
    range = function.named(setup.range) or function.ranges[0]
    volts = panel.likely_test_voltage(setup.function, function, range)
    has_only_megohms = function.unit == "ohm" and function.ascending[0].full_scale >= _MEGOHMS
    if function.test_volts(range) is None and (volts > BACK_FED_VOLTS or has_only_megohms):
        amount = show(volts, "V") if volts > BACK_FED_VOLTS else "a high voltage"
        yield (
            f"{_jack(sheet, meter)} may put out {amount}, as an insulation tester does. "
            f"That would damage a calibrator, whose output takes {show(BACK_FED_VOLTS, 'V')}. "
            "Stop unless it puts out less, and give its 'test_voltage' in its file"
        )
    elif volts >= HAZARDOUS_VOLTS:
        yield f"{_jack(sheet, meter)} puts out {show(volts, 'V')}. Keep clear while it tests"
    elif others := _other_test_voltage(sheet, setup.port):
        yield (
            f"in another position, {_jack(sheet, meter)} may put out {show(others, 'V')}, which "
            "would damage a calibrator. Look at its switch before you connect it"
        )
    is_scale_unknown = "unipolar" not in function.model_fields_set
    if setup.value < 0 and is_scale_unknown and panel.has_needle(sheet, function):
        yield (
            f"a negative value goes into {_jack(sheet, meter)}, which has a needle. Stop unless "
            "its scale has a negative side, and say which with 'unipolar' in its file"
        )


def _blind_check(sheet: Instrument, meter: UnitSetup) -> LeadWarning:
    function = meter.setup.function
    text = (
        f"for {function_name(function)} at {_jack(sheet, meter)}, no harmless signal can prove the "
        "leads, the jack and the range, so a slip may damage it. Look at the leads and switch"
    )
    return LeadWarning(_port(meter), text, function)


def _other_test_voltage(sheet: Instrument, port: str) -> float:
    """No lead check could find a tester's switch to be wrong in time."""
    voltages = [
        panel.likely_test_voltage(name, function, range)
        for name, function in sheet.measures.items()
        for range in function.ranges
        if function.port("input", range) == port
    ]
    return max((volts for volts in voltages if volts > BACK_FED_VOLTS), default=0.0)


def _port(unit: UnitSetup) -> str:
    return f"{unit.unit}.{unit.setup.port}"


def _jack(sheet: Instrument, meter: UnitSetup) -> str:
    jack = sheet.ports.get(meter.setup.port)
    return f"the {jack.terminals[0] if jack else meter.setup.port} jack of the {meter.name}"

"""Plan one point: its stages, budget and tolerance, and whether its model makes sense."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from calrunner.definitions.names import DUT
from calrunner.definitions.procedure import Procedure, ProcedureInput
from calrunner.definitions.steps import Method
from calrunner.evaluation.inputs import Inputs, expected
from calrunner.evaluation.point import ERROR
from calrunner.notation import show
from calrunner.parsing.formula import half_width
from calrunner.parsing.units import Dimension, parse_unit, si_symbol
from calrunner.planned.steps import Assignment, PlannedMethod, PlannedPoint
from calrunner.planned.terms import SETTING, PlannedCapability
from calrunner.planning.arranging.arrangement import Arrangement, RoleSetup
from calrunner.planning.arranging.arranger import Arranger
from calrunner.planning.arranging.ratings import check_time
from calrunner.planning.budgeting.certificates import covering
from calrunner.planning.budgeting.lookup import scale_of
from calrunner.planning.budgeting.terms import Terms
from calrunner.planning.budgeting.tolerances import limits_of
from calrunner.uncertainty.first_order import propagate


def planned_method(method: Method) -> PlannedMethod:
    procedure, section = method.procedure, method.section
    return PlannedMethod(
        name=section.title or section.suffix,
        wiring=method.wiring.name,
        say=section.say,
        number=section.number,
        instructions=section.instructions,
        is_typed_once=procedure.by_eye == "once",
        readings=procedure.readings,
        discard=procedure.discard,
        model=procedure.lines,
        measurand=procedure.result,
        coverage=procedure.wanted_coverage,
        also=procedure.also,
        correlations=procedure.correlations,
        simultaneous=procedure.simultaneous,
        reduction=procedure.reduction,
        relative=procedure.relative,
        **dict(procedure.decision),
    )


def plan_point(
    arranger: Arranger,
    assignment: Assignment,
    day: date,
    entries: Mapping[str, ProcedureInput] | None = None,
) -> PlannedPoint:
    """`entries` stand in for the inputs, with standards that are newly calibrated. Raises Unfit."""
    definitions, procedure = arranger.definitions, arranger.procedure
    stages = arranger.arrange(assignment)
    if definitions.policies.tests_each_range:
        assignment = replace(assignment, range=stages[0].roles[DUT].setup.range)
    seconds = [_seconds(procedure, stage) + assignment.wait for stage in stages]
    if not definitions.is_recorded:  # an import too has only the points that a plan lists
        for stage, needed in zip(stages, seconds, strict=True):
            check_time(stage.time_limits, needed)
    terms = Terms(arranger, stages, day, entries or procedure.inputs, bool(entries))
    dimensions = {term.name: parse_unit(term.unit).dimension for term in terms.terms}
    lines = procedure.dimensions(dimensions)
    # A result is in °C where the readings are.
    symbols = {
        parse_unit(term.unit).dimension: term.unit for term in terms.terms if term.unit == "°C"
    }
    unchecked = [*terms.unchecked]
    cautions = [*_cautions(stages), *terms.cautions]
    if limits := limits_of(procedure, stages[0], lines, assignment):
        unchecked += limits.unchecked
        cautions += limits.cautions
    return PlannedPoint(
        **vars(assignment),
        stages=tuple(stage.as_data() for stage in stages),
        ranges={
            name: role.range.range.text
            for name, role in stages[0].roles.items()
            if not role.unit.role.standard or name == procedure.source
        },
        terms=tuple(terms.terms),
        units={name: symbols.get(line) or si_symbol(line) for name, line in lines.items()},
        indicated=_indicated(procedure, dimensions, lines.get(ERROR)),
        tolerance=limits.of_error if limits else None,
        capabilities=_capabilities(arranger, assignment, stages[0], lines),
        doubts=tuple(terms.doubts),
        cautions=tuple(dict.fromkeys(cautions)),
        intervals=tuple(dict.fromkeys(terms.intervals)),
        unchecked=tuple(dict.fromkeys(unchecked)),
        seconds=sum(seconds),
    )


def check_error(procedure: Procedure, method: PlannedMethod, point: PlannedPoint) -> None:
    """Every report says that the error is the unit's value less the reference, under one U."""
    if ERROR not in point.units:
        return
    inputs = Inputs(method, point, expected(point))
    budget = inputs.budget(ERROR)
    error = propagate(budget)
    if method.measurand != ERROR:
        u = propagate(inputs.budget(method.measurand)).u
        is_alike = point.units[ERROR] == point.units[method.measurand]
        if not is_alike or not math.isclose(error.u, u, rel_tol=1e-6):
            cause = f"'error' may differ from {method.measurand} only by inputs with no uncertainty"
            raise procedure.document.error(("measurand",), cause)
    own = [name for name, entry in procedure.inputs.items() if DUT in (entry.read, entry.setting)]
    units = {term.name: term.unit for term in point.terms}
    if len(own) != 1 or units[own[0]] != point.units[ERROR]:
        return
    value = budget.values[own[0]]
    _, slopes = budget.model.differentiate(budget.values)
    slope = slopes.get(own[0], 0)
    if slope <= 0 or abs(error.value) > abs(value) / 2 > 0:
        cause = f"'error' must be the unit's value, {own[0]}, less the reference: check its signs"
        raise procedure.document.error(("model",), cause)


def _indicated(
    procedure: Procedure, inputs: Mapping[str, Dimension], error: Dimension | None
) -> str | None:
    if procedure.is_unit_a_source:
        return SETTING
    own = [name for name, role in procedure.reads.items() if role == DUT]
    return own[0] if len(own) == 1 and inputs[own[0]] == error else None


def _capabilities(
    arranger: Arranger, point: Assignment, stage: Arrangement, lines: Mapping[str, Dimension]
) -> tuple[PlannedCapability, ...] | None:
    """The rows of the lab's CMC that may apply: with no error, the value is not known yet."""
    bench = arranger.definitions.equipment.bench
    rows = bench.lab.cmc
    role = stage.roles.get(DUT, stage.source)
    role = replace(role, setup=replace(role.setup, value=point.nominal))
    if ERROR in lines:
        first = covering(rows, role)
        fitting = [first] if first else []
    else:
        fitting = [row for row in rows if covering([row.model_copy(update={"values": None})], role)]
    capabilities = []
    for row in fitting:
        try:
            row.expanded.check(lines[arranger.procedure.result])
            limit = half_width(*row.expanded.limits(point.nominal, scale_of(role)), point.nominal)
        except ValueError as error:
            keys = "lab", "cmc", rows.index(row)
            raise bench.document.error(keys, error) from None
        if row.values and ERROR not in lines:
            capabilities.append(PlannedCapability(limit, *row.values.ends))
        else:
            capabilities.append(PlannedCapability(limit))
    return tuple(capabilities) if rows else None


def _cautions(stages: Sequence[Arrangement]) -> list[str]:
    """Where a resistance source's specification does not strictly hold."""
    source = stages[0].source
    if not source.unit.role.source:
        return []
    name = source.unit.name
    window = source.range.test_current
    used = source.facts.get("test_current")
    cautions = []
    if window and used and not window.holds(used):
        end = "least_current" if used < window.low else "most_current"
        if not any(end in (adder.times or "") for adder in source.unit.function.adders):
            cautions.append(
                f"the test current of {show(used, 'A')} is outside the {window.text} for which "
                f"the {name} is specified, and no derating is counted"
            )
    if source.unit.function.two_wire_caution and not source.setup.sensed:
        cautions.append(f"{name}: {source.unit.function.two_wire_caution}")
    return cautions


def _seconds(procedure: Procedure, stage: Arrangement) -> float:
    def reading(meter: RoleSetup) -> float:
        driver = meter.settings.driver
        return (driver and driver.reading_time(meter.setup)) or meter.unit.function.reading_time

    if any(meter.is_read_by_eye for meter in stage.meters):
        count = 1 if procedure.by_eye == "once" else procedure.readings
    else:
        count = procedure.discard + procedure.readings
    if any(meter.setup.settings.zero for meter in stage.meters):
        count += 1
    settling = stage.source.unit.function.settling_time * (2 if stage.null else 1)
    return settling + count * max(map(reading, stage.meters))

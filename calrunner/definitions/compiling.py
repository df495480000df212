"""Turn either spelling of a procedure into steps. Nothing after this knows which it was."""

from collections.abc import Mapping

from calrunner.definitions.equipment import Equipment
from calrunner.definitions.methods import fitted_method, wirings_of
from calrunner.definitions.names import DUT
from calrunner.definitions.policies import OF_ONE_METHOD, OF_SECTIONS
from calrunner.definitions.procedure import Conditions, Procedure
from calrunner.definitions.sections import SectionedProcedure, WrittenSection
from calrunner.definitions.steps import (
    CheckStep,
    CompiledProcedure,
    Method,
    PointStep,
    Section,
    Step,
    UncoveredStep,
)
from calrunner.parsing.document import Document

CHECKS = "checks"  # for --only


def compile_method(name: str, written: Procedure) -> CompiledProcedure:
    """A method with its own points. Each of its wirings is a section with no title."""
    function = written.roles.get(DUT, written.roles[written.source]).function
    methods: list[Method] = []
    steps: list[Step] = []
    for number, wiring in enumerate(written.steps):
        section = Section(number, function, (wiring.name, function), (number,), suffix=wiring.name)
        methods.append(Method(name, written, number, section, written.conditions))
        for place, point in enumerate(wiring.points):
            steps.append(PointStep(section, point, keys=("steps", number, "points", place)))
    return CompiledProcedure(
        title=written.title,
        revision=written.revision,
        description=written.description,
        document=written.document,
        policies=OF_ONE_METHOD,
        conditions=written.conditions,
        sections=tuple(method.section for method in methods),
        methods=tuple(methods),
        steps=tuple(steps),
    )


def compile_sections(
    written: SectionedProcedure, files: Mapping[str, Document], equipment: Equipment
) -> CompiledProcedure:
    """`files` are the methods that its sections name."""
    sections: list[Section] = []
    methods: list[Method] = []
    steps: list[Step] = []
    instructions: list[str] = []
    for number, listed in enumerate(written.sections):
        procedure, wirings = None, []
        if listed.signals:
            procedure = fitted_method(written, number, files[listed.method], equipment)
            wirings = wirings_of(written, number, procedure)
        section = Section(
            number=number,
            function=listed.tested,
            names=_names(listed),
            methods=tuple(range(len(methods), len(methods) + len(wirings))),
            title=listed.title,
            position=listed.position,
            say=listed.say,
            instructions=len(instructions),
            takes_points=bool(listed.points),
        )
        sections.append(section)
        steps += _steps(listed, section)
        if procedure:
            conditions = _overlaid(procedure.conditions, written.conditions)
            methods += [
                Method(listed.method, procedure, wiring, section, conditions) for wiring in wirings
            ]
        if listed.is_instruction:
            instructions.append(listed.say)
    return CompiledProcedure(
        title=written.title,
        revision=written.revision,
        description=written.description,
        document=written.document,
        policies=OF_SECTIONS,
        conditions=written.conditions,
        sections=tuple(sections),
        methods=tuple(methods),
        steps=tuple(steps),
        instructions=tuple(instructions),
        fixed_roles={DUT: equipment.bench.roles[DUT][0]},
        to_generate=written.points_from,
    )


def _names(listed: WrittenSection) -> tuple[str, ...]:
    names = (listed.title, listed.tested, *listed.wiring)
    return (*names, CHECKS) if listed.check else names


def _steps(listed: WrittenSection, section: Section) -> list[Step]:
    keys = "sections", section.number
    if listed.check:
        return [CheckStep(section, listed.check, listed.apply, (*keys, "apply"))]
    if listed.not_covered:
        return [UncoveredStep(section, listed.not_covered, listed.reason)]
    return [
        PointStep(section, point.at, point.limits, point.wait, (*keys, "points", place))
        for place, point in enumerate(listed.points)
    ]


def _overlaid(of_method: Conditions, of_procedure: Conditions) -> Conditions:
    """Key by key, so that to add one condition drops no other."""
    stated = {key: getattr(of_procedure, key) for key in of_procedure.model_fields_set}
    return of_method.model_copy(update=stated)

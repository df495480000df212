"""Fit a procedure's settings to the driver of each unit."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from calrunner.definitions.loading import Definitions
from calrunner.definitions.schema import read_part, suggestion
from calrunner.definitions.steps import Method
from calrunner.definitions.tables import Table
from calrunner.drivers.protocols import Driver
from calrunner.drivers.registry import driver_class
from calrunner.drivers.settings import CommonSettings
from calrunner.drivers.undeclared import UndeclaredSettings
from calrunner.errors import InputError
from calrunner.parsing.document import Document, Keys
from calrunner.planned.setup import Settings
from calrunner.planning.arranging.roles import UnitInRole


class UnitSettings:
    """One unit's settings in one step. `driver` is None for a unit that is worked by hand."""

    def __init__(
        self, definitions: Definitions, method: Method, role: str, unit: UnitInRole
    ) -> None:
        self._unit = unit
        self.driver = _driver(definitions, unit)
        self._policies = definitions.policies
        declared = self.driver.declared_settings if self.driver else None
        self._model: type[BaseModel] = declared or UndeclaredSettings
        self._assumed: dict[int, dict[str, Any]] = {}
        procedure, step = method.procedure, method.index
        stated = self._read(unit.role.settings, procedure.document, ("roles", role, "settings"))
        changes = procedure.steps[step].settings.get(role, {})
        stated |= self._read(changes, procedure.document, ("steps", step, "settings", role))
        defaults = dict(CommonSettings()) | dict(self._model.model_construct())
        taken = {key: value for key, value in stated.items() if key in defaults}
        self.usual = Settings(defaults)
        self.settings = self.usual.with_changes(taken)
        self._stated = stated

    @property
    def notes(self) -> list[str]:
        """No setting is dropped in silence."""
        name, stated = self._unit.name, self._stated
        if not self.driver:
            own = ", ".join(f"'{key}'" for key in stated if key not in CommonSettings.model_fields)
            note = f"the {name} is worked by hand, so {own} is left to the operator"
            return [note] if own else []
        lacking = [key for key in stated if key not in self.settings.values]
        return [f"the {name} has no setting '{key}', so it is not applied" for key in lacking]

    @property
    def quick(self) -> Settings:
        """For a lead check. A meter that is worked by hand would save no time by a change."""
        changes: dict[str, Any] = {}
        if self.driver:
            changes = getattr(self._model, "quick", {}) | {"zero": False}
        if self.settings.zero and self._policies.applies_and_counts_null:
            changes["zero"] = False
        return self.settings.with_changes(changes)

    def satisfy(self, table: Table, keys: Keys) -> bool:
        """Whether they are those that a table of the data sheet assumes."""
        if id(table) not in self._assumed:
            document = self._unit.instrument.document
            self._assumed[id(table)] = self._read(table.valid_with, document, (*keys, "valid_with"))
        values = self.settings.values
        at_least = getattr(self._model, "at_least", ())
        return all(
            values[key] >= wanted if key in at_least else values[key] == wanted
            for key, wanted in self._assumed[id(table)].items()
            if key in values
        )

    def _read(self, stated: Mapping[str, Any], document: Document, keys: Keys) -> dict[str, Any]:
        """Another instrument's setting is no error, but one that nothing knows is a slip."""
        values: dict[str, Any] = {}
        models = CommonSettings, self._model, UndeclaredSettings
        for model in models:
            part = {
                key: value
                for key, value in stated.items()
                if key in model.model_fields and key not in values
            }
            if part:
                parsed = read_part(model, part, document, keys)
                values |= {key: getattr(parsed, key) for key in part}
        for key in stated.keys() - values.keys():
            if self.driver is not _MissingDriver:
                known = [name for model in models for name in model.model_fields]
                cause = f"settings: unknown key '{key}'; {suggestion(key, known)}"
                raise document.error((*keys, key), cause)
        return values


class _MissingDriver(Driver):
    """In place of a recorded run's driver that is not installed here."""


def _driver(definitions: Definitions, unit: UnitInRole) -> type[Driver] | None:
    if not definitions.equipment.is_remote(unit.unit):
        return None
    try:
        return driver_class(unit.instrument)
    except InputError:
        if definitions.is_recorded:
            return _MissingDriver
        raise

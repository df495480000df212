"""JSON Schemas, made from the models, so that an editor can complete and check the files."""

import json
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from calrunner.definitions.bench import Bench
from calrunner.definitions.budget_file import BudgetFile
from calrunner.definitions.instrument import Instrument
from calrunner.definitions.procedure import Procedure
from calrunner.definitions.sections import SectionedProcedure
from calrunner.drivers.settings import CommonSettings
from calrunner.drivers.undeclared import UndeclaredSettings
from calrunner.records.files import write_file

MODELS: dict[str, Any] = {
    "procedure": Procedure | SectionedProcedure,
    "instrument": Instrument,
    "bench": Bench,
    "simulated-bench": Bench,
    "budget": BudgetFile,
}


class _AsWritten(GenerateJsonSchema):
    """A key is given or left out, never null, and defaults are parsed values, not text."""

    def default_schema(self, schema: Any) -> Any:
        return self.generate_inner(schema["schema"])

    def nullable_schema(self, schema: Any) -> Any:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema(kind: str) -> dict[str, Any]:
    schema = _loosened(TypeAdapter(MODELS[kind]).json_schema(schema_generator=_AsWritten))
    if kind == "simulated-bench":
        schema["required"].append("simulation")
    if kind != "budget":  # with 'like', a file gives only what differs
        partial = json.loads(json.dumps(schema).replace("#/$defs/", "#/$defs/Partial"))
        partial = _without_required(partial)
        parts = schema.pop("$defs") | {
            f"Partial{name}": part for name, part in partial.pop("$defs").items()
        }
        schema = {"if": {"required": ["like"]}, "then": partial, "else": schema, "$defs": parts}
    return {"$schema": _AsWritten.schema_dialect, **schema, "title": f"calrunner {kind}"}


def write_schemas(folder: Path) -> list[Path]:
    paths = [folder / f"{kind}.json" for kind in MODELS]
    for path in paths:
        write_file(path, json.dumps(json_schema(path.stem), indent=2).encode() + b"\n")
    return paths


def _loosened(node: Any) -> Any:
    """An editor takes 0012345 or 2 for a number, where calrunner still has the text."""
    if isinstance(node, list):
        return list(map(_loosened, node))
    if not isinstance(node, dict):
        return node
    if node.get("title") == "Settings":  # a lab's own driver may declare others
        models = CommonSettings, UndeclaredSettings
        known = [
            model.model_json_schema(schema_generator=_AsWritten)["properties"] for model in models
        ]
        node = node | {"properties": known[0] | known[1]}
    node = {key: _loosened(value) for key, value in node.items()}
    if node.get("type") == "string" and "enum" not in node:
        node["type"] = ["string", "number"]
    if patterns := node.pop("patternProperties", None):  # \w knows only ASCII in an editor
        (node["additionalProperties"],) = patterns.values()
    return node


def _without_required(node: Any) -> Any:
    if isinstance(node, list):
        return list(map(_without_required, node))
    if not isinstance(node, dict):
        return node
    return {key: _without_required(value) for key, value in node.items() if key != "required"}

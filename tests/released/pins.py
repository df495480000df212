"""How today's output is compared with what a release gave."""

import csv
import io
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook
from typer.main import get_command

from calrunner.cli import app

BY = "--by", "Example signatory"
JSON_TYPES = {
    dict: "object",
    list: "array",
    str: "string",
    bool: "boolean",
    int: "number",
    float: "number",
    type(None): "null",
}


def assert_holds(actual, expected, where=""):
    """Keys may be added, and the last bits of a number may differ."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert key in actual, f"{where}.{key}"
            assert_holds(actual[key], value, f"{where}.{key}")
    elif isinstance(expected, list):
        assert len(actual) == len(expected), where
        for index, value in enumerate(expected):
            assert_holds(actual[index], value, f"{where}[{index}]")
    elif isinstance(expected, float):
        assert actual == pytest.approx(expected, rel=1e-6, abs=1e-18), where
    else:
        assert actual == expected, where


def flags_of(command):
    parameters = get_command(app).commands[command].params
    return {flag for option in parameters for flag in option.opts + option.secondary_opts}


def walk(data, path=""):
    """Every value with its path, such as `points[].budget[].u`."""
    if path:
        yield path, data
    if isinstance(data, dict):
        for key, value in data.items():
            yield from walk(value, f"{path}.{key}" if path else key)
    elif isinstance(data, list):
        for item in data:
            yield from walk(item, f"{path}[]")


def keys(data):
    return {path.replace("[]", "") for path, _ in walk(data)}


def json_types(data):
    """The types that stand at each path, such as `null or number`."""
    types = {}
    for path, value in walk(data):
        types.setdefault(path, set()).add(JSON_TYPES[type(value)])
    return {path: " or ".join(sorted(names)) for path, names in types.items()}


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def xlsx_sheets(content):
    """The rows of each sheet, with the headings first."""
    book = load_workbook(io.BytesIO(content))
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book}


def junit_shape(content):
    """Elements and attributes, without the sentences that are meant for people."""

    def shape(element):
        attributes = dict(element.attrib)
        if "message" in attributes:
            attributes["message"] = bool(attributes["message"])
        if element.tag == "properties":
            return {child.get("name"): child.get("value") for child in element}
        children = {}
        for child in element:
            children.setdefault(child.tag, []).append(shape(child))
        return attributes | children

    root = ElementTree.fromstring(content)
    return {root.tag: shape(root)}

"""The examples in the docs.

A block with a title is saved as that file. In a console block, each command must succeed and show
the lines that follow it. A Python block without a title is run.
"""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from support import ROOT, cli, run_with_driver

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'(?ms)^```(\w+)(?: title="(.+?)")?\n(.*?)^```')


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def try_commands(text):
    for example in text.split("$ calrunner ")[1:]:
        command, *expected = example.splitlines()
        run = next(Path("records").glob("2*"), None)
        result = cli(*(run.name if word == "RUN" else word for word in shlex.split(command)))
        assert result.exit_code == 0, (command, result.output)
        for line in expected:
            assert line in result.output.replace("\\", "/"), command


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(kind in ("console", "python") for kind, *_ in blocks(page))],
    ids=lambda page: page.name,
)
def test_the_examples_run(lab, page):
    for kind, title, text in blocks(page):
        if title:
            lab.write(title, text)
        elif kind == "console":
            try_commands(text)
        elif kind == "python":
            exec(text, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [
                heading.lower().replace(".", "").replace(" ", "-") for heading in headings
            ]


def test_the_example_driver_works_through_its_entry_point(lab, served, monkeypatch):
    files = {title: text for _, title, text in blocks(ROOT / "docs/instruments.md")}
    lab.write("instruments/DMM-1.yaml", files["instruments/DMM-1.yaml"])
    drivers = tomllib.loads(files["pyproject.toml"])["project"]["entry-points"]
    assert drivers == {"calrunner.drivers": {"example-meter": "example_meter:ExampleMeter"}}
    result, _ = run_with_driver(
        lab, served, monkeypatch, "example_meter", files["example_meter.py"]
    )
    assert result["points"][0]["error"] == pytest.approx(20e-6)
    assert result["job"]["serial"] == "0042"

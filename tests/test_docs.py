"""The examples in the docs.

A block with a title is saved as that file. In a console block, each command must succeed and show
the lines that follow it. A Python block without a title is run.
"""

import re
import shlex
import socketserver
import threading
import tomllib
from pathlib import Path

import pytest
from support import ROOT, cli, cli_json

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
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


class ScpiMeter(socketserver.StreamRequestHandler):
    replies = {
        "*IDN?": "EXAMPLE,DMM-1,0042,1.0",
        "SYST:ERR?": '+0,"No error"',
        "VOLT:DC:RANG?": "+1.0E+01",
        "FETC?": "+1.00002000E+00",
    }

    def handle(self):
        for line in self.rfile:
            if reply := self.replies.get(line.decode().strip()):
                self.wfile.write(f"{reply}\n".encode())


def test_the_example_driver_works_through_its_entry_point(lab, served, monkeypatch):
    files = {title: text for _, title, text in blocks(ROOT / "docs/instruments.md")}
    for name in ("example_meter.py", "instruments/DMM-1.yaml"):
        lab.write(name, files[name])
    ((group, drivers),) = tomllib.loads(files["pyproject.toml"])["project"]["entry-points"].items()
    entries = "".join(f"{name} = {target}\n" for name, target in drivers.items())
    lab.write("example_meter-1.dist-info/METADATA", "Name: example-meter\nVersion: 1\n")
    lab.write("example_meter-1.dist-info/entry_points.txt", f"[{group}]\n{entries}")
    monkeypatch.syspath_prepend(lab.folder)

    with socketserver.TCPServer(("127.0.0.1", 0), ScpiMeter) as meter:
        threading.Thread(target=meter.handle_request, daemon=True).start()
        dut = f"DMM-1@TCPIP::127.0.0.1::{meter.server_address[1]}::SOCKET"
        arguments = "--bench", served, "--dut", dut, "--points", "1 V", "--yes"
        result = cli_json("run", "dc-voltage", *arguments)
    assert result["points"][0]["error"] == pytest.approx(20e-6)
    assert result["job"]["serial"] == "0042"

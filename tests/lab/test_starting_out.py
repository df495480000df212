"""From an install to a lab's own files."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import jsonschema
import pytest
import yaml
from support import ROOT, cli, cli_json, pdf_pages

from calrunner.definitions.catalog import SHIPPED


def pip(*arguments):
    """With the dependencies that are here already, so that nothing is fetched."""
    offline = "--quiet", "--no-deps", "--no-index", "--no-build-isolation"
    subprocess.run([sys.executable, "-m", "pip", *map(str, arguments), *offline], check=True)


def wheel(folder):
    pip("wheel", ROOT, "--wheel-dir", folder)
    return next(folder.glob("*.whl"))


def git_url(_):
    if not shutil.which("git") or not (ROOT / ".git").exists():
        pytest.skip("this is not a git clone")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_demo_works_from_an_install_in_an_empty_folder(tmp_path, source):
    site, empty = tmp_path / "site", tmp_path / "empty"
    pip("install", source(tmp_path), "--target", site)
    empty.mkdir()
    # -S keeps the clone's own editable install out of sight.
    path = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    done = subprocess.run(
        [sys.executable, "-S", "-m", "calrunner", "demo"],
        cwd=empty,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    assert "SIMULATED" in pdf_pages(Path(done.stdout.splitlines()[-1]).read_bytes())[0]
    assert (site / "calrunner/console/static/index.html").is_file()


def test_a_run_refuses_the_placeholders_of_a_new_lab(lab):
    cli("init")
    result = cli("run", "ac-voltage", "--yes")
    assert result.exit_code == 2
    assert "bench.yaml:7" in result.stderr
    assert "FILL IN" in result.stderr
    assert list(lab.records.iterdir()) == []


def test_init_overwrites_no_bench(lab):
    bench = lab.write("bench.yaml", "mine")
    assert (cli("init").exit_code, bench.read_text()) == (2, "mine")


def test_the_schemas_accept_the_shipped_files_and_catch_a_misspelt_key():
    paths = map(Path, cli_json("schemas")["schemas"])
    schemas = {path.stem: json.loads(path.read_bytes()) for path in paths}
    files = {
        "procedure": [*SHIPPED.glob("procedures/*.yaml"), *SHIPPED.glob("methods/*.yaml")],
        "instrument": (SHIPPED / "instruments").glob("*.yaml"),
        "simulated-bench": (SHIPPED / "sim").glob("*.yaml"),
        "bench": [SHIPPED / "sim/default.yaml"],
        "budget": [ROOT / "benchmarks/shunt.yaml"],
    }
    for kind, schema in schemas.items():
        validator = jsonschema.Draft202012Validator(schema)
        validator.check_schema(schema)
        for file in files[kind]:
            data = json.loads(json.dumps(yaml.safe_load(file.read_bytes()), default=str))
            assert [error.message for error in validator.iter_errors(data)] == [], file
            assert not validator.is_valid(data | {"titel": "x"})


def test_list_says_which_files_are_the_labs_own(lab):
    lab.procedure("ac-voltage")
    origins = {entry["name"]: entry["origin"] for entry in cli_json("list")["procedures"]}
    assert origins["dc-voltage"] == "shipped"
    assert Path(origins["ac-voltage"]).parts[-2:] == ("procedures", "ac-voltage.yaml")

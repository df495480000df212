"""Run calrunner from a fresh clone, with nothing but Python.

python dev.py demo         a simulated calibration (any other calrunner command works too)
python dev.py test         the tests; further arguments go to pytest
python dev.py trial N      N more generated jobs on the simulator
python dev.py lint         ruff, mypy and import-linter
python dev.py bench NAME   benchmarks/NAME.py
python dev.py mutate       mutation tests; a further PATTERN, such as decision, chooses the mutants
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
BIN = HOME / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(BIN / "python")


def install(extra: str) -> None:
    """Only when pyproject.toml has changed, or the clone has moved."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = HOME / f"installed-{extra or 'plain'}"
    if stamp.is_file() and stamp.read_text() == wanted:
        return
    print(f"Installing into {HOME}", file=sys.stderr)
    if not BIN.is_dir():
        venv.create(HOME, with_pip=True)
    target = f"{ROOT}[{extra}]" if extra else str(ROOT)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", target], stdout=sys.stderr):
        sys.exit("The installation failed; see above.")
    stamp.write_text(wanted)


def main(command: str = "", *rest: str) -> int:
    if not command or sys.version_info < (3, 11):
        sys.exit(f"{__doc__}\nIt needs Python 3.11 or later.")
    workers = str(min(os.cpu_count() or 1, 8) + 1)  # one to spare, because some tests only wait
    extra, steps = {
        "test": ("test", [["pytest", "-n", workers, "--dist", "worksteal", *rest]]),
        "lint": (
            "lint",
            [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]],
        ),
        "trial": ("test", [["python", "-m", "trial", *rest]]),
        "bench": ("benchmarks", [["python", f"benchmarks/{name}.py"] for name in rest]),
        "mutate": (
            "mutate",
            [
                ["mutmut", "run", "--max-children", "1", *(f"*{pattern}*" for pattern in rest)],
                ["mutmut", "results"],
            ],
        ),
    }.get(command, ("", [["calrunner", command, *rest]]))
    install(extra)
    for program, *arguments in steps:
        if status := subprocess.call([str(BIN / program), *arguments], cwd=ROOT if extra else None):
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

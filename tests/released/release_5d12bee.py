"""Where the files of release 5d12bee are.

That release made all of 5d12bee/ but job/, which holds the benches and inputs that it was given.
"""

import json
import shutil
from pathlib import Path

FOLDER = Path(__file__).parent / "5d12bee"


def pinned(name):
    return json.loads((FOLDER / f"{name}.json").read_bytes())


def copy_lab(lab):
    """Make the files that the release shipped the lab's own, which hide today's."""
    for name in ("lab", "job"):
        shutil.copytree(FOLDER / name, lab.folder, dirs_exist_ok=True)


def copy_record(lab, name):
    """Put one of its records into the lab, and return the result JSON that it gave for it."""
    shutil.copytree(FOLDER / "records" / name, lab.records)
    return pinned(f"reports/{name}")

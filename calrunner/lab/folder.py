"""A new lab's folder."""

from pathlib import Path

from calrunner.errors import InputError
from calrunner.lab.schemas import write_schemas
from calrunner.records.files import write_file


def make_lab(folder: Path) -> Path:
    """Returns the bench file. An existing one is never overwritten."""
    bench = folder / "bench.yaml"
    if bench.exists():
        raise InputError(f"{bench}: already exists, and is left as it is")
    write_schemas(folder / "schemas")
    write_file(bench, Path(__file__).with_name("bench.yaml").read_bytes())
    for name in ("procedures", "methods", "instruments", "records"):
        (folder / name).mkdir(exist_ok=True)
    return bench

"""The records folder: one folder a run, which several benches may share."""

import json
import os
import re
import secrets
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from calrunner.errors import CalrunnerError, InputError
from calrunner.records.files import JOURNAL, REGISTER
from calrunner.records.register import missing_run

DEFAULT = Path("records")


def new_run_folder(records: Path, procedure: str, time: datetime) -> Path:
    name = re.sub(r"[^A-Za-z0-9-]+", "-", procedure).strip("-")[:40] or "run"
    while True:
        folder = records.absolute() / f"{time:%Y%m%d-%H%M%S}-{name}-{secrets.token_hex(3)}"
        try:
            folder.parent.mkdir(parents=True, exist_ok=True)
            if not folder.exists():
                folder.mkdir()
                return folder
        except OSError as error:
            raise InputError(f"{records}: cannot hold records: {error.strerror}") from None


def run_folders(records: Path) -> list[Path]:
    try:
        return [Path(entry.path) for entry in os.scandir(records) if entry.is_dir()]
    except (FileNotFoundError, NotADirectoryError):
        return []


def find_run(run: str | Path, records: Path) -> Path:
    """A run's folder from its path, its id or its certificate's number."""
    if re.fullmatch(r"[\w-]+", str(run)):
        with suppress(OSError, ValueError, KeyError):
            number, run = run, json.loads((records / REGISTER / f"{run}.json").read_bytes())["run"]
            if not (records / run / JOURNAL).is_file():
                raise CalrunnerError(missing_run(records, str(number), str(run)))
    for folder in (
        Path(run),
        records / run,
        Path(run).parent if Path(run).name == JOURNAL else None,
    ):
        if folder and (folder / JOURNAL).is_file():
            return folder.resolve()
    raise InputError(
        f"{run}: not a run's folder, nor a run or certificate in {records}; "
        "'calrunner history' lists them, and --records names another folder"
    )

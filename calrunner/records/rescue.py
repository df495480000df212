"""Save a record whose own folder has failed it."""

import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

from calrunner.errors import CalrunnerError
from calrunner.records.files import replace_file

NOTE = "RESCUED.txt"


def rescue(folder: Path, files: Mapping[str, bytes]) -> str:
    """Write the run's files to the first place that takes them, and say where."""
    for home in (user_data_path("calrunner", appauthor=False) / "rescued", None, Path.cwd()):
        with suppress(OSError, CalrunnerError):
            if home:
                home.mkdir(parents=True, exist_ok=True)
            place = Path(tempfile.mkdtemp(prefix="calrunner-", dir=home))
            for name, content in files.items():
                replace_file(place / folder.name / name, content)
            advice = (
                f"Move it into {folder.parent}, in place of whatever is left of it there. "
                "Then 'calrunner resume' finishes it."
            )
            replace_file(place / NOTE, f"{folder.name}\n{advice}\n".encode())
            return f"The whole record is saved in:\n{place / folder.name}\n{advice}"
    return "No other place could be written either, so what was not yet on the disk is lost."

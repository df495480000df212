"""Write whole files, and never over a part of a record."""

import hashlib
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from calrunner.errors import CalrunnerError, InputError

JOURNAL = "journal.jsonl"
ISSUED, AS_FOUND = "issued", "as-found"  # in a run's folder
CERTIFICATE = "certificate.pdf"  # the draft, or a copy of the one in force
REGISTER = "certificates"  # in the records folder
_KEPT_FOLDERS = (ISSUED, AS_FOUND, "waveforms", "lab")


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write_file(path: Path, content: bytes) -> None:
    """For a path that a user has named."""
    require_unprotected(path)
    replace_file(path, content)


def require_unprotected(path: Path) -> None:
    path = path.resolve()
    name, folder = path.name.lower(), path.parent
    is_in_run = (folder / JOURNAL).exists()
    if (
        name == JOURNAL
        or (is_in_run and (name == ".lock" or path.stem.lower() == "imported"))
        or (is_in_run and name == CERTIFICATE and (folder / ISSUED).exists())
        or (folder.name.lower() in _KEPT_FOLDERS and (folder.parent / JOURNAL).exists())
        or (folder.name.lower() == REGISTER and _is_seal(path))
    ):
        raise InputError(f"{path}: that is part of a record, and is not overwritten")


def _is_seal(path: Path) -> bool:
    with suppress(OSError):
        return path.read_bytes().startswith(b'{\n  "number"')
    return False


def replace_file(path: Path, content: bytes, mode: int | None = None) -> None:
    """All or nothing, so that a full disk spoils no earlier file of that name."""
    with _partial(path, content) as partial:
        if mode:
            partial.chmod(mode)
        partial.replace(path)


def create_file(path: Path, content: bytes) -> bool:
    """All or nothing, and false if it exists: that is atomic, also on a network share."""
    with _partial(path, content) as partial:
        try:
            if os.name == "nt":  # there it is a rename that refuses to replace
                partial.rename(path)
            else:
                os.link(partial, path)
        except FileExistsError:
            return False
        except OSError:  # a file system with no links
            try:
                path.touch(exist_ok=False)
            except FileExistsError:
                return False
            partial.replace(path)
    return True


@contextmanager
def _partial(path: Path, content: bytes) -> Iterator[Path]:
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield partial
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink(missing_ok=True)


def cannot_write(path: Path, error: OSError) -> CalrunnerError:
    is_held = os.name == "nt" and isinstance(error, PermissionError)
    advice = "; is it open in another program?" if is_held else ""
    return CalrunnerError(f"{path}: cannot be written: {error.strerror or error}{advice}")


def write_new_yaml(path: Path, data: dict[str, Any], comment: str = "") -> None:
    """A file for people to edit, so never over one that is there."""
    import yaml

    if path.exists():
        raise InputError(f"{path}: it exists already, and is not written over")
    text = yaml.safe_dump(data, sort_keys=False, allow_unicode=True, width=100)
    write_file(path, (comment + text).encode())

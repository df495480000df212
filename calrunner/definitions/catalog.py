"""Find definitions by name: the lab's own before the shipped ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from calrunner.definitions.schema import suggestion
from calrunner.errors import InputError
from calrunner.parsing.document import Document, Keys, read_document

Folder = Literal["procedures", "methods", "instruments", "sim"]

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the YAML folders inside the package; a clone has them beside it.
SHIPPED = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent
_NOUNS = {
    "procedures": "procedure",
    "methods": "method",
    "instruments": "instrument",
    "sim": "bench",
}
_SUFFIXES = (".yaml", ".yml")


@dataclass(frozen=True)
class Catalog:
    """`homes` are the lab's folders, in the order in which they are searched."""

    homes: tuple[Path, ...]

    def files(self, folder: Folder) -> dict[str, Path]:
        paths: dict[str, Path] = {}
        for home in (*self.homes, SHIPPED):
            for path in sorted((home / folder).glob("*")):
                is_yaml = path.suffix.lower() in _SUFFIXES and not path.name.startswith(".")
                if is_yaml and path.stem.lower() not in map(str.lower, paths):
                    paths[path.stem] = path
        return paths

    def find(self, folder: Folder, name: str | Path) -> Path:
        path = Path(name)
        if path.suffix.lower() in _SUFFIXES or len(path.parts) > 1:
            return next((home / path for home in self.homes if (home / path).exists()), path)
        files = self.files(folder)
        for known, file in files.items():
            if known.lower() == str(name).lower():
                return file
        raise InputError(f"no {_NOUNS[folder]} is called '{name}'; {suggestion(str(name), files)}")

    def method(self, name: str) -> Document:
        """A procedure for one function is a method too."""
        is_procedure = name not in self.files("methods") and name in self.files("procedures")
        folder: Folder = "procedures" if is_procedure else "methods"
        return self.read(folder, self.find(folder, name))

    def read(self, folder: Folder, path: Path, chain: tuple[Path, ...] = ()) -> Document:
        """The file, laid over the one that it says it is `like`."""
        document = read_document(path)
        like = document.data.get("like")
        if not isinstance(like, str):
            return document
        chain = (*chain, path.resolve())
        try:
            base = Catalog((path.parent, *self.homes)).find(folder, like)
            if base.resolve() in chain:  # a lab's 3458A may be like the shipped 3458A
                base = Catalog(()).find(folder, like)
            if base.resolve() in chain:
                raise InputError(f"'{like}' leads back to this file")
        except InputError as error:
            raise document.error(("like",), error) from None
        below = self.read(folder, base, chain)
        # A hidden truth is given whole or not at all.
        kept = dict(below.data)
        if "simulation" in document.data:
            kept.pop("simulation", None)

        def merged(old: Any, new: Any, keys: Keys) -> Any:
            if isinstance(old, list) and isinstance(new, dict):
                cause = f"{keys[-1]} is a list, which is replaced whole: copy it from {base}"
                raise document.error(keys, cause)
            if isinstance(old, dict) and isinstance(new, dict):
                return old | {
                    key: merged(old.get(key), value, (*keys, key)) for key, value in new.items()
                }
            return new

        return Document(merged(kept, document.data, ()), str(path), below.places | document.places)


def is_shipped(path: Path | str) -> bool:
    """Also of an `origin`, which is all that a record keeps of a file's path."""
    return path == "shipped" or Path(path).resolve().parent.parent == SHIPPED


def origin(path: Path | str) -> str:
    """Where a definition came from, in words."""
    return "shipped" if is_shipped(path) else str(path)


def texts(data: Any, keys: Keys = ()) -> Iterator[tuple[Keys, str]]:
    """Every scalar of a document, with the keys that lead to it."""
    if isinstance(data, str):
        yield keys, data
    elif isinstance(data, dict):
        for key, value in data.items():
            yield from texts(value, (*keys, key))
    elif isinstance(data, list):
        for index, value in enumerate(data):
            yield from texts(value, (*keys, index))


def contents(catalog: Catalog) -> dict[str, list[dict[str, str]]]:
    """The name, title and origin of all that can be found. A broken file shows its error."""

    def entry(folder: Folder, name: str, path: Path) -> dict[str, str]:
        try:
            data = catalog.read(folder, path).data
            made = " ".join(str(data.get(key, "")) for key in ("maker", "model")).strip()
            title = data.get("title") or ": ".join(filter(None, (made, data.get("description"))))
        except (InputError, TypeError) as error:
            title = str(error)
        return {"name": name, "title": str(title), "origin": origin(path)}

    benches = [home / "bench.yaml" for home in catalog.homes]
    own = {str(path): path for path in benches if path.is_file()}
    listings: dict[str, tuple[Folder, dict[str, Path]]] = {
        "procedures": ("procedures", catalog.files("procedures")),
        "methods": ("methods", catalog.files("methods")),
        "instruments": ("instruments", catalog.files("instruments")),
        "benches": ("sim", own | catalog.files("sim")),
    }
    return {
        kind: [entry(folder, name, path) for name, path in files.items()]
        for kind, (folder, files) in listings.items()
    }

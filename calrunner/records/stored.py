"""Plans, results and readings, to and from the plain JSON of a journal."""

from functools import cache
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter

from calrunner.evaluation.point import PointResult
from calrunner.records.entries import Figures, ResultEntry, Stored

T = TypeVar("T")


def stored(data: object) -> Stored:
    return cast(Stored, _adapter(cast(Any, type(data))).dump_python(data, mode="json"))


def restored(kind: type[T], data: object) -> T:
    return cast(T, _adapter(cast(Any, kind)).validate_python(data))


def figures(point: PointResult | ResultEntry) -> Figures:
    return Figures(**{key: getattr(point, key) for key in Figures.model_fields})


def result_entry(point: PointResult, /, **place: Any) -> ResultEntry:
    whole = stored(point) | {"warnings": point.warnings}
    return ResultEntry(**dict(figures(point)), whole=whole, **place)


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)

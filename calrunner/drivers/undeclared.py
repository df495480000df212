"""The settings of a driver that declares none, and of an instrument that is worked by hand."""

from typing import Any, ClassVar

from pydantic import Field

from calrunner.drivers.agilent_3458a import MeterSettings
from calrunner.drivers.tektronix_tds3052b import ScopeSettings


class UndeclaredSettings(MeterSettings, ScopeSettings):
    """A released driver may read any of these, so none may go."""

    quick: ClassVar[dict[str, Any]] = MeterSettings.quick | ScopeSettings.quick
    at_least: ClassVar[tuple[str, ...]] = MeterSettings.at_least + ScopeSettings.at_least
    options: dict[str, str] = Field(
        default={}, description="Anything else, for a lab's own driver."
    )

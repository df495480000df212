"""How an instrument is to be set: what a driver declares, and what it is handed."""

from typing import Any, ClassVar

from pydantic import Field

from calrunner.definitions.fields import Ohms
from calrunner.definitions.schema import Part


class CommonSettings(Part):
    """Those that the planning and the run act on themselves, whatever the instrument."""

    zero: bool = Field(
        default=False, description="Subtract a reading with the source in standby, or at 0 Ω."
    )
    ohms_zero: bool = Field(
        default=False, description="Zero a calibrator's ohms first, for its best floor."
    )
    termination: Ohms | None = Field(default=None, description="An input's switched load.")


class DeclaredSettings(Part):
    """A driver's own. The defaults are the most accurate.

    `quick` is what a lead check changes. A table also holds with more of any of `at_least`.
    """

    quick: ClassVar[dict[str, Any]] = {}
    at_least: ClassVar[tuple[str, ...]] = ()

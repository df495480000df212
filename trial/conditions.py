"""The room that a step asks for: its method's conditions, under its procedure's."""

import re
from dataclasses import dataclass

from trial.job import Job

QUANTITIES = ("temperature", "humidity")
# Of the shipped files that the jobs use. Those that are not named have the first.
_USUAL = {"temperature": "23 ± 5 °C", "humidity": "up to 80 %"}
_CLOSE = {"temperature": "23 ± 2 °C", "humidity": "up to 80 %"}
_SHIPPED = {
    "dc-voltage": _CLOSE,
    "ammeter-digital": _CLOSE,
    "calibrator": {"temperature": "23 ± 2 °C", "humidity": "up to 65 %"},
}


@dataclass(frozen=True)
class Window:
    text: str
    low: float
    high: float

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high


def window_of(job: Job, method: str, quantity: str) -> Window | None:
    conditions = _of_method(job, method) | job.written.get("conditions", {})
    if quantity not in conditions:
        return None
    text = conditions[quantity]
    numbers = [float(number) for number in re.findall(r"[\d.]+", text)]
    if text.startswith("up to"):
        return Window(text, 0.0, numbers[0])
    middle, half = numbers
    return Window(text, middle - half, middle + half)


def _of_method(job: Job, method: str) -> dict[str, str]:
    own = job.files.get(f"methods/{method}.yaml")
    if own is None:
        return _SHIPPED.get(method, _USUAL)
    inherited = _of_method(job, own["like"]) if "like" in own else {}
    return inherited | own.get("conditions", {})

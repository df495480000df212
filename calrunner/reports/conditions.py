"""What bears on a result, in words: how it was connected, set and read."""

from calrunner.evaluation.point import PointResult
from calrunner.planned.steps import PlannedPoint

_SETTINGS = {
    "nplc": "integration over {} mains cycles",
    "delay": "a delay of {} s",
    "termination": "a termination of {} Ω",
    "timebase": "{} s a division",
    "averages": "{} averages",
    "zero": "a zero taken at each point",
}


def conditions(planned: PlannedPoint, point: PointResult) -> list[str]:
    stage, own = planned.stages[0], planned.own_setup
    texts = []
    setups = [unit.setup for unit in stage.setups.values()]
    if own.unit in ("ohm", "F") and stage.loops:
        if any(setup.compensated for setup in setups):
            texts.append("2-wire with lead compensation")
        else:
            texts.append("4-wire" if any(setup.sensed for setup in setups) else "2-wire")
    if stage.is_passive and not planned.nominal:
        texts.append("input shorted" if stage.loops else "input open")
    for meter in stage.meters.values():
        texts += [_setting(key, value) for key, value in meter.setup.settings.stated.items()]
    if own.turns != 1:
        texts.append(f"through a coil of {own.turns} turns")
    if stage.window:
        texts.append("the source stepped until the needle was on the mark")
    elif point.watched and point.watched > 1:
        texts.append(f"display watched for {point.watched} updates")
    elif point.readings and not point.watched:
        texts.append(f"mean of {max(map(len, point.readings.values()))} readings")
    return list(filter(None, texts))


def _setting(key: str, value: object) -> str:
    if key == "zero" and not value:
        return ""
    text = f"{value:g}" if isinstance(value, float) else str(value)
    if isinstance(value, bool):
        text = "on" if value else "off"
    return _SETTINGS.get(key, key.replace("_", " ") + " {}").format(text)

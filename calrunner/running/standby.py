"""Switch sources off, and know whether it worked."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

from calrunner.drivers.protocols import Source
from calrunner.errors import CalrunnerError

ALARM_FILE = "STANDBY-NOT-CONFIRMED.txt"


class Alarm(CalrunnerError):
    """A source may still be live."""


def stand_by(sources: Mapping[str, Source], tries: int = 3) -> dict[str, str]:
    """Why each source that could not be confirmed failed. A silent one holds up no other."""

    def one(name: str) -> str | None:
        failure = None
        for _ in range(tries):
            try:
                sources[name].standby()
            except Exception as error:  # even a bug in one driver must not spare the others
                failure = str(error) or repr(error)
            else:
                return None
        return failure

    if len(sources) > 1:
        with ThreadPoolExecutor(len(sources)) as pool:
            failures = list(pool.map(one, sources))
    else:
        failures = [one(name) for name in sources]
    return {name: failure for name, failure in zip(sources, failures, strict=True) if failure}


def alarm_text(names: list[str]) -> str:
    return (
        f"DANGER: STANDBY NOT CONFIRMED. The output of the {' and the '.join(names)} may be LIVE. "
        "Touch no lead. Switch it to standby, or off, at its front panel."
    )

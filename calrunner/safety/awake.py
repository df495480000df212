"""Keep the computer from sleeping through a run: asleep, it can switch nothing off."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_CONTINUOUS, _SYSTEM_REQUIRED = 0x80000000, 1
# Each holds the computer awake until `cat` ends, which it does when the runner's pipe closes.
_COMMANDS = {
    "darwin": ["caffeinate", "-i", "-s", "cat"],
    "linux": [
        *("systemd-inhibit", "--what=sleep:idle", "--who=calrunner"),
        *("--why=A calibration is running", "cat"),
    ],
}


@contextmanager
def kept_awake() -> Iterator[Callable[[], bool]]:
    """Yields a test of whether the system has granted it."""
    if sys.platform == "win32":
        import ctypes

        request = ctypes.windll.kernel32.SetThreadExecutionState
        request.argtypes = [ctypes.c_uint]
        is_granted = bool(request(_CONTINUOUS | _SYSTEM_REQUIRED))
        try:
            yield lambda: is_granted
        finally:
            request(_CONTINUOUS)
        return
    helper = _helper()
    try:
        yield lambda: bool(helper and _keeps_running(helper))
    finally:
        if helper and helper.stdin:
            helper.stdin.close()
            with suppress(subprocess.TimeoutExpired):
                helper.wait(1)


def _helper() -> subprocess.Popen[bytes] | None:
    with suppress(OSError, KeyError):
        return subprocess.Popen(
            _COMMANDS[sys.platform],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
    return None


def _keeps_running(helper: subprocess.Popen[bytes]) -> bool:
    with suppress(subprocess.TimeoutExpired):
        helper.wait(0.2)
    return helper.returncode is None

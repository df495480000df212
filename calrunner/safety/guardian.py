"""Start a second process that puts the sources in standby if the runner dies or falls silent.

The runner sends it lines of JSON: the claim, and then the terms of the lease whenever they change.
A runner that ends well says so; the pipe of one that is killed just closes.
"""

import json
import os
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import Any

from calrunner.definitions.bench import Bench
from calrunner.errors import CalrunnerError
from calrunner.safety.lock import Claim

SILENCE = 10.0
_START_LIMIT = 60.0


class Guardian:
    """`shares_fate` when the system would end it along with the runner."""

    def __init__(self, claim: Claim, bench: Bench) -> None:
        self.shares_fate = False
        self._process = self._start()
        self._outgoing: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        # Threads, so that a guardian that is stuck cannot block the runner too.
        self._sender = threading.Thread(target=self._send, daemon=True)
        self._sender.start()
        threading.Thread(target=self._listen, daemon=True).start()
        opening = {"runner": os.getpid(), "visa": bench.visa, "simulated": bench.is_simulated}
        self._outgoing.put(opening | {"claim": asdict(claim)})

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def watch(self, claim: Claim) -> None:
        """Returns when it has answered that it is watching."""
        self.renew(claim, SILENCE, confirm=True)
        with suppress(queue.Empty):
            if self._replies.get(timeout=_START_LIMIT):
                return
        raise CalrunnerError("the guardian process is not running, so no output is switched on")

    def renew(self, claim: Claim, seconds: float, confirm: bool = False) -> None:
        terms = {"live": claim.live, "run": claim.run, "seconds": seconds, "confirm": confirm}
        self._outgoing.put(terms)

    def dismiss(self, claim: Claim) -> None:
        """If a source may be live, it has a try of its own."""
        if claim.live:
            self.renew(claim, SILENCE)
        else:
            self._outgoing.put({"released": True})
        self._outgoing.put(None)
        self._sender.join(5)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(0 if claim.live else 5)

    def _start(self) -> subprocess.Popen[Any]:
        """Out of the terminal's reach, so that closing it does not take both processes."""
        start = partial(
            subprocess.Popen,
            [sys.executable, "-P", "-m", "calrunner.safety.guardian_process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
        if sys.platform != "win32":
            return start(start_new_session=True)
        apart = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        try:
            return start(creationflags=apart | subprocess.CREATE_BREAKAWAY_FROM_JOB)
        except PermissionError:  # the runner is in a job object that nothing may leave
            self.shares_fate = True
            return start(creationflags=apart)

    def _send(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as pipe:
            while message := self._outgoing.get():
                pipe.write(json.dumps(message).encode() + b"\n")

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe:
            for line in pipe:
                self._replies.put(line)
        self._replies.put(b"")

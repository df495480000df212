"""The links that are plain streams: a raw socket, a serial port, and a Prologix adapter."""

import re
import socket
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress

from calrunner.simulator.links.bus import BusPort, Silent

_DEVICE_CLEAR = b"\x03"


def _lines(connection: socket.socket) -> Iterator[bytes]:
    """Messages that end in CR or LF, unless an ESC stands before it."""
    pending = b""
    while chunk := connection.recv(4096):
        if sys.platform == "linux":  # pyvisa-py holds back a second message until the ACK
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
        pending += chunk
        while line := re.match(rb"(?s)\x03|((?:\x1b.|[^\x1b\r\n])*)[\r\n]", pending):
            pending = pending[line.end() :]
            if message := line[1] if line[1] is not None else _DEVICE_CLEAR:
                yield message


def serve_port(wire: BusPort, connection: socket.socket) -> None:
    """One instrument's own socket or serial port."""
    for line in _lines(connection):
        if line == _DEVICE_CLEAR:
            wire.clear()
            continue
        with suppress(Silent):
            wire.write(line, 0.0)
            connection.sendall(wire.unasked())


class SimulatedPrologix:
    """An adapter's settings, the address among them, are its own and outlast a connection."""

    def __init__(self, wires: Mapping[int, BusPort], saves: bool) -> None:
        self._wires, self.eeprom_writes = wires, 0
        self._settings = {b"addr": 0, b"auto": 0, b"read_tmo_ms": 500, b"savecfg": int(saves)}

    def serve(self, connection: socket.socket) -> None:
        for line in _lines(connection):
            with suppress(Silent):
                self._obey(line, connection)

    def _obey(self, line: bytes, connection: socket.socket) -> None:
        settings = self._settings
        word, _, argument = line.removeprefix(b"++").partition(b" ")
        wire, timeout = self._wires.get(settings[b"addr"]), settings[b"read_tmo_ms"] / 1000
        if not line.startswith(b"++"):
            if wire:
                wire.write(re.sub(rb"(?s)\x1b(.)", rb"\1", line), timeout)
            word = b"read" if settings[b"auto"] else b""
        if word in settings and argument.isdigit():
            settings[word] = int(argument)
            self.eeprom_writes += settings[b"savecfg"]
        elif word in settings:
            connection.sendall(b"%d\r\n" % settings[word])
        elif word == b"ver":
            connection.sendall(b"Prologix GPIB-ETHERNET Controller (simulated)\r\n")
        elif wire and word == b"read":
            # Without EOI, the adapter passes on what it has when its own time runs out.
            end = False
            while not end:
                data, end = wire.read(1 << 20, timeout, ord("\n"))
                connection.sendall(data)
        elif wire and word == b"spoll":
            connection.sendall(b"%d\r\n" % wire.poll(timeout))
        elif wire and word == b"loc":
            wire.go_to_local()
        elif wire and word in (b"clr", b"trg"):
            wire.clear() if word == b"clr" else wire.trigger()

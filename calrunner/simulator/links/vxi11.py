"""A VXI-11 gateway: ONC RPC with XDR over TCP, choosing the instrument by device name."""

import socket
import struct
from collections.abc import Mapping
from io import BufferedIOBase
from itertools import count

from calrunner.simulator.links.bus import BusPort, Silent

_PROGRAM = 0x0607AF
_CREATE, _WRITE, _READ, _POLL, _TRIGGER, _CLEAR = range(10, 16)
_REMOTE, _LOCAL, _LOCK, _UNLOCK, _DOCMD, _DESTROY = 16, 17, 18, 19, 22, 23
_NO_DEVICE, _BAD_LINK, _UNSUPPORTED, _LOCKED, _NO_LOCK, _TIMEOUT = 3, 4, 8, 11, 12, 15
_END_FLAG, _TERMINATOR_FLAG = 8, 128
_COUNT_REACHED, _TERMINATOR_SEEN, _END_SEEN = 1, 2, 4
_MOST = 1 << 20
# The words that follow the error code in each reply; all are zero when there is an error.
_RESULT_WORDS = {_CREATE: 3, _WRITE: 1, _READ: 2, _POLL: 1, _DOCMD: 1}


class _Failed(Exception):
    def __init__(self, code: int) -> None:
        self.code = code


class _Arguments:
    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 0

    def words(self, number: int) -> tuple[int, ...]:
        self._at += 4 * number
        return struct.unpack_from(f">{number}I", self._data, self._at - 4 * number)

    def opaque(self) -> bytes:
        (length,) = self.words(1)
        start, self._at = self._at, self._at + length + -length % 4
        return self._data[start : start + length]


def _words(*values: int) -> bytes:
    return struct.pack(f">{len(values)}I", *values)


class Gateway:
    def __init__(self, wires: Mapping[str, BusPort]) -> None:
        self._wires, self._ids = wires, count(1)
        self._locks: dict[BusPort, int] = {}

    def serve(self, connection: socket.socket) -> None:
        links: dict[int, tuple[BusPort, bytearray]] = {}
        try:
            with connection.makefile("rb") as stream:
                while True:
                    reply = self._call(_Arguments(_record(stream)), links)
                    connection.sendall(_words(0x80000000 | len(reply)) + reply)
        finally:
            self._locks = {wire: link for wire, link in self._locks.items() if link not in links}

    def _call(self, call: _Arguments, links: dict[int, tuple[BusPort, bytearray]]) -> bytes:
        xid, _, _, program, _, procedure = call.words(6)
        for _ in ("credentials", "verifier"):
            call.words(1)
            call.opaque()
        accepted = _words(xid, 1, 0, 0, 0, int(program != _PROGRAM))
        if program != _PROGRAM or procedure == 0:
            return accepted
        try:
            return accepted + _words(0) + self._perform(procedure, call, links)
        except (_Failed, Silent) as failure:
            code = getattr(failure, "code", _TIMEOUT)
            return accepted + _words(code, *[0] * _RESULT_WORDS.get(procedure, 0))

    def _perform(
        self, procedure: int, call: _Arguments, links: dict[int, tuple[BusPort, bytearray]]
    ) -> bytes:
        if procedure == _CREATE:
            call.words(3)
            name = call.opaque().decode("latin-1").lower()
            if name not in self._wires:
                raise _Failed(_NO_DEVICE)
            links[link := next(self._ids)] = self._wires[name], bytearray()
            return _words(link, 0, _MOST)
        if not _WRITE <= procedure <= _UNLOCK and procedure != _DESTROY:
            raise _Failed(_UNSUPPORTED)
        (link,) = call.words(1)
        if link not in links:
            raise _Failed(_BAD_LINK)
        wire, pending = links[link]
        holder = self._locks.get(wire)
        if procedure == _UNLOCK and holder != link:
            raise _Failed(_NO_LOCK)
        if procedure in (_UNLOCK, _DESTROY):
            if holder == link:
                del self._locks[wire]
            if procedure == _DESTROY:
                del links[link]
        elif holder not in (None, link):
            raise _Failed(_LOCKED)
        elif procedure == _LOCK:
            self._locks[wire] = link
        else:
            return _transfer(procedure, call, wire, pending)
        return b""


def _transfer(procedure: int, call: _Arguments, wire: BusPort, pending: bytearray) -> bytes:
    if procedure == _WRITE:
        timeout, _, flags = call.words(3)
        pending += (data := call.opaque())
        if flags & _END_FLAG or data.endswith(b"\n"):
            message = bytes(pending)
            pending.clear()
            wire.write(message, timeout / 1000)
        return _words(len(data))
    if procedure == _READ:
        size, timeout, _, flags, terminator = call.words(5)
        stop_at = terminator & 0xFF if flags & _TERMINATOR_FLAG else None
        data, end = wire.read(max(size, 1), timeout / 1000, stop_at)
        reason = _END_SEEN * end | _TERMINATOR_SEEN * (data[-1] == stop_at)
        reason |= _COUNT_REACHED * (len(data) == size)
        return _words(reason, len(data)) + data + bytes(-len(data) % 4)
    if procedure == _POLL:
        return _words(wire.poll(call.words(3)[2] / 1000))
    if procedure == _TRIGGER:
        wire.trigger()
    elif procedure == _CLEAR:
        wire.clear()
    elif procedure == _REMOTE:
        wire.go_to_remote()
    elif procedure == _LOCAL:
        wire.go_to_local()
    return b""


def _record(stream: BufferedIOBase) -> bytes:
    """One RPC message, which may come in fragments."""
    record, last = b"", False
    while not last:
        (header,) = struct.unpack(">I", stream.read(4))
        last, length = bool(header >> 31), header & 0x7FFFFFFF
        if len(record) + length > 2 * _MOST:
            raise EOFError
        record += stream.read(length)
    return record

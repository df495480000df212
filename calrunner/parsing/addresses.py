"""What a VISA address stands for, however it is spelt."""

import os
import re
from collections.abc import Callable

PROLOGIX_PORT = 1234


def stream_of(adapter: str) -> str:
    """The socket or serial port behind a Prologix adapter's address."""
    if lan := re.fullmatch(r"(?i)PRLGX-TCPIP\d*::([^:]+)(?:::(\d+))?::INTFC", adapter):
        return f"TCPIP::{lan[1]}::{lan[2] or PROLOGIX_PORT}::SOCKET"
    if usb := re.fullmatch(r"(?i)PRLGX-ASRL\d*::(?:COM)?(.+)::INTFC", adapter):
        return f"ASRL{usb[1]}::INSTR"
    raise ValueError("expected PRLGX-TCPIP::host::INTFC or PRLGX-ASRL::port::INTFC")


def is_serial(address: str) -> bool:
    return address.upper().startswith("ASRL")


def is_stream(address: str) -> bool:
    """A serial port or a raw socket: it has no serial poll, and takes one client at a time."""
    return is_serial(address) or address.upper().endswith("::SOCKET")


def canonical(address: str, resolve: Callable[[str], str] = str) -> str:
    """One spelling for all that reach the same port. `resolve` turns a host into its number."""
    if re.fullmatch(r"(?i)PRLGX-(TCPIP|ASRL)\d*::.+::INTFC", address):
        address = stream_of(address)
    address = re.sub(r"(?i)::INSTR$", "", address.strip())
    if url := re.fullmatch(r"(?i)ASRLsocket://([^:]+):(\d+)", address):
        address = f"TCPIP::{url[1]}::{url[2]}::SOCKET"
    if port := re.fullmatch(r"(?i)(?:ASRL(?:\\\\\.\\)?(?:COM)?|COM)(.+)", address):
        name = os.path.realpath(port[1]) if port[1].startswith("/") else port[1].lstrip("0")
        return f"ASRL{name}"
    interface, *parts = address.upper().split("::")
    kind = interface.rstrip("0123456789")
    if kind == "TCPIP" and parts:
        host, comma, number = parts[0].partition(",")
        parts[0] = resolve(host) + comma + number
    # Only a GPIB board's number tells one instrument from another.
    board = str(int(interface[len(kind) :] or 0)) if kind == "GPIB" else ""
    parts = [re.sub(r"^GPIB,", "GPIB0,", part) for part in parts if part != "INST0"]
    return re.sub(r"(?<=[:,])0+(?=\d)", "", "::".join([kind + board, *parts]))

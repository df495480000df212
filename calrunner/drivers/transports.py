"""The one module that touches pyvisa, and so the one that knows each kind of link's quirks."""

import re
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any, Protocol

from calrunner.definitions.commands import SerialPort
from calrunner.parsing.addresses import is_serial, is_stream, stream_of

TIMEOUT = 3.0
_QUIET = 0.15
# As the Flukes leave the factory. A lab's own driver gets the same.
FLUKE_PORT = SerialPort.model_construct(handshake="xon/xoff", clear=True)
_PARITIES = {"none": 0, "odd": 1, "even": 2}  # in VISA's numbers
_ADDRESS_GTL = 6  # VISA's VI_GPIB_REN_ADDRESS_GTL, which leaves the other instruments in remote
_HANDSHAKES = {"none": 0, "xon/xoff": 1, "rts/cts": 2, "dtr/dsr": 4}

_GPIB_HELP = (
    "no GPIB library was found. On Windows, install NI-VISA with NI-488.2, or Keysight IO "
    "Libraries, in the same bitness as Python. On Linux, install linux-gpib and "
    "'pip install gpib-ctypes'. Behind a Prologix adapter, give 'adapter' in the bench file"
)
_IVI_HELP = "install NI-VISA or Keysight IO Libraries, or set 'visa: \"@py\"' in the bench file"


class Unavailable(Exception):
    """This machine cannot open that kind of address, so trying again is no use."""


class Transport(Protocol):
    """`is_bus` is true where there is a serial poll and a true device clear."""

    is_bus: bool
    is_serial: bool

    def open(self) -> None:
        """Connect, and leave no old reply waiting as far as the link can."""

    def close(self) -> None: ...
    def write(self, message: bytes) -> None: ...
    def read_line(self, timeout: float) -> bytes: ...
    def read_exactly(self, count: int, timeout: float) -> bytes: ...
    def poll(self) -> int: ...
    def drain(self) -> None: ...

    def go_to_local(self) -> None:
        """Only on a bus. It raises where the library or the gateway cannot do it."""


class Visa:
    """GPIB cards, VXI-11, raw sockets and serial ports."""

    def __init__(
        self, address: str, backend: str = "", baud: int = 9600, port: SerialPort = FLUKE_PORT
    ) -> None:
        self._address, self._baud, self._port = address, baud, port
        self.is_serial = is_serial(address)
        self._end = "\r" if self.is_serial and port.terminator == "CR" else "\n"
        self.is_bus = not is_stream(address)
        # A port after a comma, and pyserial's URLs, are understood by pyvisa-py alone.
        self._backend = "@py" if re.match(r"(?i)TCPIP\d*::[^:]+,\d+::|.*://", address) else backend
        self._resource: Any = None
        # On Windows pyvisa-py puts "COM" before any serial port's name, also before a URL.
        served = re.fullmatch(r"(?i)ASRLsocket://([^:]+):(\d+)(::INSTR)?", address)
        if served and sys.platform == "win32":
            self._address = f"TCPIP::{served[1]}::{served[2]}::SOCKET"

    def open(self) -> None:
        self.close()
        self._resource = resource = _open_resource(self._address, self._backend)
        resource.timeout = TIMEOUT * 1000
        resource.read_termination = self._end
        resource.chunk_size = 65_000  # a reply of exactly one chunk loses its END in pyvisa-py 0.8
        if is_serial(self._address):
            resource.baud_rate = self._baud
            resource.data_bits, resource.stop_bits = self._port.data_bits, 10 * self._port.stop_bits
            resource.parity = _PARITIES[self._port.parity]
            resource.flow_control = _HANDSHAKES[self._port.handshake]
        if self.is_serial and self._port.clear:
            resource.write_raw(b"\x03")
        # On a socket clear() only drains, and never returns if the peer has gone.
        if self.is_bus:
            resource.clear()

    def close(self) -> None:
        resource, self._resource = self._resource, None
        if resource is not None:
            with suppress(Exception):
                resource.close()

    def write(self, message: bytes) -> None:
        self._resource.timeout = TIMEOUT * 1000
        self._resource.write_raw(message + self._end.encode())

    def read_line(self, timeout: float) -> bytes:
        self._resource.timeout = timeout * 1000
        return bytes(self._resource.read_raw())

    def read_exactly(self, count: int, timeout: float) -> bytes:
        self._resource.timeout = timeout * 1000
        self._resource.read_termination = None  # binary data holds line feeds
        try:
            return bytes(self._resource.read_bytes(count))
        finally:
            self._resource.read_termination = self._end

    def poll(self) -> int:
        return int(self._resource.read_stb())

    def go_to_local(self) -> None:
        """pyvisa-py's control_ren lacks VXI-11, and sends a GPIB card the wrong bytes."""
        sessions = getattr(self._resource.visalib, "sessions", {})  # only pyvisa-py has them
        session: Any = sessions.get(self._resource.session)
        interface: Any = getattr(session, "interface", None)
        if hasattr(interface, "device_local"):
            milliseconds = int(TIMEOUT * 1000)
            if error := interface.device_local(session.link, 0, milliseconds, milliseconds):
                raise OSError(f"VXI-11 error {error}")
        elif hasattr(interface, "ibloc"):
            interface.ibloc()
        else:
            self._resource.control_ren(_ADDRESS_GTL)

    def drain(self) -> None:
        """A stream has no device clear, so a late reply has to be read away."""
        for _ in range(0 if self.is_bus else 100):
            try:
                self.read_line(_QUIET)
            except Exception as error:
                if is_timeout(error):
                    return
                raise


class Adapter:
    """A Prologix adapter, which the instruments behind it share.

    It is driven as a plain stream: pyvisa-py's own Prologix session reads a waiting reply along
    with each serial poll, and spins for ever on a connection that has closed.
    """

    # Unless it is told first not to, it writes every change of address to its EEPROM.
    _SETTINGS = (
        *("savecfg 0", "mode 1", "auto 0", "read_tmo_ms 2500"),
        *("eos 3", "eoi 1", "eot_enable 0"),
    )

    def __init__(self, address: str, backend: str = "") -> None:
        self._stream = Visa(stream_of(address), backend, 115_200, SerialPort.model_construct())
        self._lock = threading.Lock()
        self._selected: int | None = None

    @contextmanager
    def addressing(self, number: int) -> Iterator[Visa]:
        """The stream, for one instrument alone. After a failure nothing in it is trusted."""
        with self._lock:
            selected, self._selected = self._selected, None
            if selected is None:
                self._stream.open()
                self._stream.write("\n".join(f"++{setting}" for setting in self._SETTINGS).encode())
                self._stream.drain()
            if selected != number:
                self._stream.write(b"++addr %d" % number)
            yield self._stream
            self._selected = number

    def close(self) -> None:
        with self._lock:
            self._selected = None
            self._stream.close()


class Prologix:
    """One instrument behind a Prologix adapter."""

    is_bus, is_serial = True, False

    def __init__(self, address: str, adapter: Adapter) -> None:
        gpib = re.fullmatch(r"(?i)GPIB\d*::(\d+)(?:::INSTR)?", address)
        if not gpib or int(gpib[1]) > 30:
            raise ValueError("behind an adapter, expected an address such as GPIB0::22::INSTR")
        self._stream = partial(adapter.addressing, int(gpib[1]))
        self._adapter, self._talking = adapter, False

    def open(self) -> None:
        self._adapter.close()
        with self._stream() as stream:
            stream.write(b"++clr")

    def close(self) -> None:
        self._adapter.close()

    def write(self, message: bytes) -> None:
        self._talking = False
        with self._stream() as stream:
            stream.write(re.sub(rb"[+\x1b\r\n]", b"\x1b\\g<0>", message))

    def read_line(self, timeout: float) -> bytes:
        with self._stream() as stream:
            while True:  # the adapter itself gives up within TIMEOUT
                stream.write(b"++read eoi")
                try:
                    return stream.read_line(TIMEOUT)
                except Exception as error:
                    timeout -= TIMEOUT
                    if timeout <= 0 or not is_timeout(error):
                        raise

    def read_exactly(self, count: int, timeout: float) -> bytes:
        with self._stream() as stream:
            if not self._talking:  # one request brings the whole block
                stream.write(b"++read eoi")
                self._talking = True
            return stream.read_exactly(count, timeout)

    def poll(self) -> int:
        with self._stream() as stream:
            stream.write(b"++spoll")
            return int(stream.read_line(TIMEOUT))

    def go_to_local(self) -> None:
        with self._stream() as stream:
            stream.write(b"++loc")
            stream.write(b"++addr")  # its reply shows that the link may now be closed
            stream.read_line(TIMEOUT)

    def drain(self) -> None:
        """Opening has drained the adapter and cleared the instrument."""


def check_address(address: str) -> None:
    from pyvisa import rname

    try:
        parsed = rname.parse_resource_name(address)
        for part, most in (("primary_address", 30), ("port", 65535)):
            if not 0 <= int(getattr(parsed, part, 0)) <= most:
                raise ValueError
    except ValueError:
        raise ValueError(
            f"{address!r} is not a VISA address such as GPIB0::22::INSTR or TCPIP::host::INSTR"
        ) from None


def is_timeout(error: Exception) -> bool:
    return isinstance(error, TimeoutError) or getattr(error, "abbreviation", "") == "VI_ERROR_TMO"


def _open_resource(address: str, backend: str) -> Any:
    import pyvisa

    # A read that stops at the count asked for is what read_exactly wants.
    warnings.filterwarnings("ignore", category=pyvisa.errors.VisaIOWarning)
    try:
        manager = pyvisa.ResourceManager(backend)
    except (OSError, ValueError) as error:
        raise Unavailable(f"the VISA library {backend} cannot be loaded: {_IVI_HELP}") from error
    try:
        return manager.open_resource(address, open_timeout=int(TIMEOUT * 1000))
    except ValueError as error:  # how pyvisa-py reports a missing library
        raise Unavailable(_GPIB_HELP if "GPIB" in address.upper() else str(error)) from error


def preload() -> None:
    """For a process that must be able to open a link while the disk is stalled."""
    import_module("pyvisa_py")

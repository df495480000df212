"""Each driver's exact conversation. In a transcript, > is sent, < is replied and ? is a poll."""

import struct
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from pytest import approx

from calrunner import BenchFault, Link, Meter, Setup, Source
from calrunner.drivers.agilent_3458a import Agilent3458A
from calrunner.drivers.fluke_5500a import Fluke5500A, Fluke5520A
from calrunner.drivers.fluke_5730a import Fluke5730A
from calrunner.drivers.registry import BUILT_IN
from calrunner.drivers.tektronix_tds3052b import TektronixTds3052b
from calrunner.simulator.virtual_time import VirtualClock

GREETINGS = {
    Fluke5500A: "> *IDN? | < FLUKE,5500A,7215002,2.4+1.3+2.0+*",
    Fluke5520A: "> *IDN? | < FLUKE,5522A,1234567,1.0+1.3+1.8",
    Fluke5730A: "> *IDN? | < FLUKE,5730A,5248000,1.0+B+*",
    Agilent3458A: "> TARM HOLD | > END ALWAYS | > ID? | < HP3458A",
    TektronixTds3052b: "> *IDN? | < TEKTRONIX,TDS 3052B,0,CF:91.1CT FV:v3.35",
}
NO_ERROR = '> ERR? | < 0,"No Error"'
DONE = "> *OPC? | < 1"
NO_FAULT = "> FAULT? | < 0"
NO_LIMITS = "> LIMIT? | < 1.1E+03,-1.1E+03,3.6E+02,-3.6E+02"
LIMITS = "> LIMIT? | < 5.0E+01,-2.0E+01,3.6E+02,-3.6E+02"
CLEAN = '> ERRSTR? | < 0,"NO ERROR"'


class Transcript:
    is_bus, is_serial = True, False

    def __init__(self, text, block):
        self.lines = [
            part.strip() for line in text.split("\n") for part in line.split(" | ") if part.strip()
        ]
        self.block = block

    def _next(self, mark):
        if not self.lines or self.lines[0][0] != mark:
            pytest.fail(f"the driver did '{mark}' where the transcript has {self.lines[:1]}")
        return self.lines.pop(0)[2:]

    def write(self, message):
        if (expected := self._next(">")) != message.decode():
            pytest.fail(f"sent {message.decode()!r}, not {expected!r}")

    def read_line(self, timeout):
        if (reply := self._next("<")) == "(silence)":
            raise TimeoutError
        return reply.encode() + b"\r\n"

    def read_exactly(self, count, timeout):
        taken, self.block = self.block[:count], self.block[count:]
        return taken

    def poll(self):
        return int(self._next("?"))

    def open(self):
        self._next("!")

    def drain(self):
        pass


@contextmanager
def conversation(model, text, block=b""):
    transcript = Transcript(f"! clear\n{GREETINGS[model]}\n{text}", block)
    driver = model(Link("X at GPIB0::1::INSTR", transcript, VirtualClock(datetime.now(UTC))))
    driver.identify()
    yield driver
    assert (transcript.lines, transcript.block) == ([], b"")


def setup(function, unit, value, range, frequency=0.0, name="", **settings):
    return Setup(
        function,
        unit,
        value,
        frequency,
        range,
        range,
        0.0,
        name,
        "ch1",
        settings=Setup("", "", 0, 0, 0, 0, 0).settings.with_changes(settings),
    )


def test_5500a_from_reset_to_standby():
    with conversation(
        Fluke5500A,
        f"""
        > ERR? | < 319,"Zero cal needed" | {NO_ERROR}
        > *ESR? | < 128 | > *RST | > *OPC? | < 1 | > *CLS | > CUR_POST AUX | > CUR_POST? | < AUX
        {NO_ERROR} | > ONTIME? | < 130
        > OUT 1E-07 A, 0 HZ | {DONE} | {NO_ERROR}
        > OUT? | < 1.0000000E-07,A,0E+00,0,0.00E+00 | > RANGE? | < DC3_3MA_A,0
        {NO_ERROR} | > OUT? | < 1.0000000E-07,A,0E+00,0,0.00E+00
        > OPER | > ISR? | < 2049 | > ISR? | < 6145 | > *OPC? | < 1 | > ISR? | < 6145 | > *ESR? | < 0
        > OUT? | < 1.0000000E-07,A,0E+00,0,0.00E+00
        > STBY | > ISR? | < 6145 | > ISR? | < 6144
        """,
    ) as source:
        assert source.identify()[1] == "7215002"
        status = source.reset()
        assert (status.on_for, status.since_zero, source.restarted) == (7800, float("inf"), True)
        assert source.apply(setup("dc_current", "A", 1e-7, 3.3e-3, name="DC3_3MA_A")).value == 1e-7
        source.operate()
        source.standby()


def test_5500a_compensates_after_out_and_passes_over_an_advisory():
    with conversation(
        Fluke5500A,
        f"""
        > OUT 10000 OHM | {DONE} | > ZCOMP WIRE4 | > ZCOMP? | < WIRE4
        > ERR? | < 548,"Comp off"
        {NO_ERROR}
        > OUT? | < 1.0000000E+04,OHM,0E+00,0,0.00E+00
        """,
    ) as source:
        assert (
            source.apply(replace(setup("resistance", "ohm", 1e4, 11e3), sensed=True)).value == 1e4
        )


def test_5730a_from_reset_to_standby():
    with conversation(
        Fluke5730A,
        f"""
        {NO_FAULT} | > *ESR? | < 0
        {LIMITS} | > *RST;LIMIT 50 V, -20 V | > *OPC? | < 1 | > *CLS | {LIMITS}
        > CUR_POST NORMAL | > CUR_POST? | < NORMAL
        {NO_FAULT} | > ONTIME? | < 45 | > CAL_DAYS? ZERO | < 3 | {LIMITS}
        > EXTSENSE OFF | > OUT 10.000012 V, 0 HZ | {DONE} | > ISR? | < 6144 | {NO_FAULT}
        > OUT? | < 1.0000012E+01,V,0 | > RANGE? | < DC11V
        {NO_FAULT} | {LIMITS} | > OUT? | < 1.0000012E+01,V,0
        > OPER | > ISR? | < 6145 | > *OPC? | < 1 | > ISR? | < 6145 | > *ESR? | < 0
        > OUT? | < 1.0000012E+01,V,0
        > STBY | > ISR? | < 6144
        """,
    ) as source:
        assert source.reset().since_zero == 3 * 86_400
        assert (
            source.apply(setup("dc_voltage", "V", 10.000012, 11, name="DC11V")).value == 10.000012
        )
        source.operate()
        source.standby()


TEN_KILOHMS = replace(setup("resistance", "ohm", 1e4, 1e4), sensed=True, deviation=150e-6)


def resistance(out, adjusted):
    return f"""
    {NO_LIMITS}
    > EXTSENSE OFF | > OUT 10000 OHM | > EXTSENSE ON | {DONE} | > ISR? | < 6148 | {NO_FAULT}
    > OUT? | < {out},OHM,0 | > ADJOUT? | < {adjusted},OHM,0
    """


@pytest.mark.parametrize("out", ["9.9998765E+03", "1E+04"])
def test_5730a_gives_the_characterised_resistance(out):
    text = resistance(out, "9.9998765E+03")
    with conversation(Fluke5730A, text) as source:
        assert source.apply(TEN_KILOHMS).value == 9999.8765


@pytest.mark.parametrize("replies", [("1E+04", "1E+04"), ("9.9998E+03", "9.9999E+03")])
def test_5730a_never_passes_a_doubtful_resistance_for_the_characterised_one(replies):
    refused = pytest.raises(BenchFault, match="no one characterised value")
    with conversation(Fluke5730A, resistance(*replies)) as source, refused:
        source.apply(TEN_KILOHMS)


def test_an_output_that_trips_at_once_is_not_tried_again():
    text = f"""
    {NO_FAULT} | > OPER | > ISR? | < 2048
    > FAULT? | < 1301 | > EXPLAIN? 1301 | < "Tripped" | {NO_FAULT}
    """
    with (
        conversation(Fluke5730A, text) as source,
        pytest.raises(BenchFault, match="1301") as raised,
    ):
        source.operate()
    assert not raised.value.transient


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        (f'> FAULT? | < 820 | > EXPLAIN? 820 | < "No" | {NO_FAULT} | {NO_LIMITS}', "error 820, No"),
        (f"{NO_FAULT} | > OUT? | < 2E+00,V,0", "it is set to 2E\\+00,V,0, not 2 V 1 kHz"),
        (f"{NO_FAULT} | > OUT? | < 2E+00,V,1E+03 | > RANGE? | < AC22V", "range AC22V, not AC2_2V"),
    ],
)
def test_5730a_refuses_an_output_that_it_did_not_take(rest, cause):
    text = f"{NO_LIMITS} | > EXTSENSE OFF | > OUT 2 V, 1000 HZ | {DONE} | > ISR? | < 6144 | {rest}"
    with conversation(Fluke5730A, text) as source, pytest.raises(BenchFault, match=cause):
        source.apply(setup("ac_voltage", "V", 2, 2.2, 1000, "AC2_2V"))


def test_a_late_reply_is_never_taken_for_the_next_one():
    text = f"> ISR? | < (silence) | ! clear | > STBY | {GREETINGS[Fluke5730A]} | > ISR? | < 6144"
    with conversation(Fluke5730A, text) as source:
        with pytest.raises(
            BenchFault, match=r"X at GPIB0::1::INSTR, after 'ISR\?': no reply. What to try"
        ):
            source.verify()
        source.standby()


def test_3458a_reads_dc_voltage():
    with conversation(
        Agilent3458A,
        f"""
        ? 24 | > CSB | > TARM HOLD | > END ALWAYS | > QFORMAT NORM | {CLEAN}
        > RESET | > TARM HOLD | > END ALWAYS | > INBUF ON | > TRIG AUTO | > NRDGS 1,AUTO
        > LFREQ LINE | {CLEAN} | > TERM? | < 2
        > DCV 1 | > DELAY -1 | > NPLC 100 | > AZERO ON | {CLEAN}
        > FUNC? | < 1, 1.0 | > ARANGE? | < 0 | > NPLC? | <  100.000000E+00 | > AZERO? | < 1
        > TARM SGL | ? 0 | ? 144 | <  1.000000123E+00 | ? 16
        > TARM SGL | ? 144 | < -1.000000000E+38 | ? 16
        """,
    ) as meter:
        assert meter.reset().terminals == "rear"
        meter.configure(wanted := setup("dc_voltage", "V", 1, 1))
        meter.arm()
        assert meter.read(wanted).value == 1.000000123
        meter.arm()
        overload = meter.read(wanted)
        assert (overload.value, overload.problem) == (None, "overload")


def test_3458a_is_set_for_ac_as_the_method_says():
    with conversation(
        Agilent3458A,
        f"""
        > ACV 10 | > DELAY -1 | > SETACV SYNC | > ACBAND 800,1200 | > RES 0.002 | > LFILTER ON
        > SSRC LEVEL,HOLD | {CLEAN}
        > FUNC? | < 2, 10 | > ARANGE? | < 0 | > SETACV? | < 3
        > ACBAND? | <  800.000000E+00, 1.20000000E+03 | > RES? | <  2.00000000E-03
        > LFILTER? | < 1
        """,
    ) as meter:
        meter.configure(setup("ac_voltage", "V", 2, 10, 1000))


def test_3458a_autocal_sends_nothing_while_it_runs():
    text = f"""
    > CAL? 175 | <  35.1000000E+00 | > TEMP? | < 36.4
    > DCV 10 | > ACAL DCV | ? 0 | ? 16 | ? 16 | {CLEAN}
    """
    with conversation(Agilent3458A, text) as meter:
        assert meter.autocal_drift("DCV") == approx(1.3)
        assert meter.autocal("DCV") == 15 * 60


@pytest.mark.parametrize("reply", ["1", "1.0000001", "1.000000123E+0", "HP3458A"])
def test_3458a_takes_no_number_just_because_it_parses(reply):
    with (
        conversation(Agilent3458A, f"? 144 | < {reply}") as meter,
        pytest.raises(BenchFault, match="unexpected"),
    ):
        meter.read(setup("dc_voltage", "V", 1, 1))


def test_3458a_works_its_time_out_from_the_integration_time():
    times = [Agilent3458A.reading_time(setup("dc_voltage", "V", 1, 1, nplc=n)) for n in (100, 1000)]
    assert times == [4.0, 40.0]
    assert Agilent3458A.reading_time(setup("ac_voltage", "V", 1, 1, 20)) == 32 + 2


SCOPE_SETTINGS = """SELECT:CH1 ON 1, CH1:PROBE 1 1.0E0,
CH1:IMPEDANCE FIFTY FIFTY, CH1:COUPLING DC DC,
CH1:INVERT OFF 0, CH1:BANDWIDTH FULL FULL, CH1:SCALE 0.2 2.0E-1, CH1:POSITION 0 0.0E0,
CH1:OFFSET 0 0.0E0, HORIZONTAL:MAIN:SCALE 4E-07 4.0E-7, HORIZONTAL:RECORDLENGTH 10000 10000,
HORIZONTAL:DELAY:STATE OFF 0, HORIZONTAL:TRIGGER:POSITION 20 2.02E1,
ACQUIRE:STOPAFTER SEQUENCE SEQUENCE, TRIGGER:A:TYPE EDGE EDGE,
TRIGGER:A:MODE NORMAL NORMAL, TRIGGER:A:EDGE:SOURCE CH1 CH1, TRIGGER:A:EDGE:COUPLING DC DC,
TRIGGER:A:EDGE:SLOPE RISE RISE, TRIGGER:A:LEVEL 0.2 2.0E-1, ACQUIRE:MODE SAMPLE SAMPLE,
DATA:ENCDG RIBINARY RIBINARY, DATA:WIDTH 2 2, DATA:START 1 1,
DATA:STOP 10000 10000"""
FIFTY = "> CH1:IMPEDANCE? | < FIFTY"
PULSE = setup("pulse", "V", 0.6, 0.2, termination=50, timebase=4e-7)


def fetch(ymult, yzero, yoff):
    horizontal = '2;16;BIN;RI;MSB;500;"Ch1, DC coupling; x";Y;1.0E-8;0;-5.0E-5;"s"'
    return f"""
    > ACQUIRE:NUMACQ? | < 1 | > DATA:SOURCE CH1
    > WFMPRE? | < {horizontal};{ymult};{yzero};{yoff};"V"
    > CURVE? | > *ESR? | < 0
    """


def curve(codes):
    return b"#41000" + struct.pack(">500h", *codes) + b"\n"


def test_tds3052b_takes_one_shot():
    settings = [each.split() for each in SCOPE_SETTINGS.split(",")]
    with conversation(
        TektronixTds3052b,
        f"""
        > *RST | > HEADER OFF | > VERBOSE ON | > DESE 255 | > *ESR? | < 128 | > *ESR? | < 0
        > ACQUIRE:STATE STOP | {" | ".join(f"> {header} {sent}" for header, sent, _ in settings)}
        > *ESR? | < 0 | {" | ".join(f"> {header}? | < {reply}" for header, _, reply in settings)}
        > ACQUIRE:STATE RUN | > TRIGGER:A:MODE? | < NORMAL
        > TRIGGER:STATE? | < ARMED | > TRIGGER:STATE? | < READY
        > ACQUIRE:STATE? | < 0 | > ACQUIRE:STATE STOP | {FIFTY}
        {fetch("3.125E-5", "0.0E0", "0.0E0")}
        """,
        curve([2560] * 100 + [2560 + 3 * 6400] * 50 + [2560] * 350),  # 2560 holds a line feed
    ) as scope:
        scope.reset()
        scope.configure(PULSE)
        scope.arm()
        assert scope.triggered()
        scope.disarm()
        assert scope.read(PULSE).value == approx(0.6)


def test_tds3052b_scales_as_a_real_file_does():
    text = "> ACQUIRE:STATE? | < 0 | " * 2 + f"{fetch('7.8125E-6', '7.0E-1', '-2.56E2')}"
    with conversation(TektronixTds3052b, text, curve([4096] * 500)) as scope:
        assert scope.read(setup("dc_voltage", "V", 0.7, 0.05)).value == approx(0.734)


def test_tds3052b_fetches_no_stale_waveform_and_knows_a_clipped_one():
    text = f"{FIFTY} | > ACQUIRE:NUMACQ? | < 0 | > *ESR? | < 0 | {FIFTY}"
    text += fetch("3.125E-5", "0.0E0", "0.0E0")
    with conversation(TektronixTds3052b, text, curve([0] * 499 + [32640])) as scope:
        assert [scope.read(PULSE).problem for _ in "ab"] == ["missed", "clipped"]


@pytest.mark.parametrize("model", BUILT_IN.values())
def test_every_driver_has_a_role_and_refuses_another_instrument(model):
    greeting = GREETINGS[model].rpartition(" | ")[0]
    transcript = Transcript(f"! clear | {greeting} | < ACME,1234,0,1", b"")
    driver = model(Link("X", transcript, VirtualClock(datetime.now(UTC))))
    assert isinstance(driver, Source | Meter)
    with pytest.raises(BenchFault, match="identifies itself as 'ACME"):
        driver.identify()

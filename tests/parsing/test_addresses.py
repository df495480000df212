"""Addresses that reach the same instrument."""

import pytest

from calrunner.parsing.addresses import canonical

SAME = [
    ["GPIB0::4::INSTR", "gpib::04", "GPIB0::4"],
    ["GPIB1::4::INSTR"],
    ["TCPIP::host::INSTR", "TCPIP1::HOST::inst0::INSTR", "tcpip0::host"],
    ["TCPIP::host::gpib0,22::INSTR", "TCPIP2::host::gpib,22"],
    ["TCPIP::host::gpib0,2::INSTR"],
    ["PRLGX-TCPIP::host::INTFC", "PRLGX-TCPIP1::host::1234::INTFC", "TCPIP::host::1234::SOCKET"],
    ["ASRL3::INSTR", "ASRLCOM3::INSTR", "COM3", "PRLGX-ASRL::COM3::INTFC"],
    ["ASRL30::INSTR"],
]


@pytest.mark.parametrize("spellings", SAME, ids=lambda each: each[0])
def test_every_spelling_of_a_port_is_one_and_no_other_port_is(spellings):
    (spelt,) = set(map(canonical, spellings))
    assert [canonical(each[0]) for each in SAME].count(spelt) == 1

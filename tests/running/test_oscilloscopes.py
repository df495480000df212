"""Method 4, and an oscilloscope as the unit under test."""

from statistics import fmean

from pytest import approx
from support import cli_json, kept

from calrunner.records import entries

SCATTERED = {"truth": {"generator": {"pulse_scatter": "5 %"}, "attenuator": {"value": 10500}}}


def ratios(point):
    return [b / a for a, b in zip(point.readings["X1"], point.readings["X2"], strict=True)]


def test_method_4_attenuator():
    run = cli_json("run", "attenuator", "--bench", "published")
    assert (run["status"], run["verdict"]) == ("complete", None)
    for point in run["points"]:
        assert point["value"] == approx(10931, rel=0.005)
        assert point["u"] / point["value"] == approx(0.0247, abs=1e-4)
        assert point["k"] == approx(1.96, abs=0.005)
        assert (point["verdict"], point["tolerance"], len(point["readings"]["X1"])) == (
            None,
            None,
            10,
        )


def test_the_ratio_is_taken_shot_by_shot_and_the_waveforms_are_kept(lab):
    record = lab.run("attenuator", "6.5 kV", bench=lab.bench(SCATTERED))
    (point,) = record.points
    assert point.value == approx(fmean(ratios(point)) * 0.1 * 0.478 / (2.15e-5 * 0.2), rel=1e-9)
    assert point.value == approx(10500, rel=0.005)
    assert point.u / point.value == approx(0.0247, abs=1e-4)  # the 5 % scatter cancels
    files = [record.folder / entry.waveform.file for entry in kept(record)]
    assert len({file.read_bytes() for file in files}) > 10
    assert "no remote control" in lab.person.told[0].text


def test_a_missed_or_clipped_shot_is_recorded_left_out_as_a_pair_and_taken_again(lab):
    faults = "missed-shot@3:scope-1", "clipped-shot@5:scope-2", "missed-shot@8:scope-2"
    record = lab.run("attenuator", "6.5 kV", bench=lab.bench(SCATTERED), faults=faults)
    whys = [entry.why for entry in record.of_kind(entries.LeftOutEntry)]
    assert [why.rsplit(" ", 1)[1] for why in whys] == ["it", "clipped", "it"]
    assert len(kept(record)) == 26
    # A stale waveform in a pair would put its ratio off by about 7 %.
    found = ratios(record.points[0])
    assert len(found) == 10
    assert max(found) / min(found) < 1.02


def test_two_channels_of_one_oscilloscope(lab):
    roles = {"attenuator_scope": "scope-1.ch1", "sensor_scope": "scope-1.ch2"}
    record = lab.run("attenuator", "6.5 kV", bench=lab.bench(SCATTERED, roles=roles))
    assert record.points[0].value == approx(10500, rel=0.005)
    assert {entry.unit for entry in record.of_kind(entries.IdentityEntry)} == {"scope-1"}


def test_dc_gain_finds_the_gain_and_not_the_offset(lab):
    flaws = {"dc_voltage": {"gain": "3 %", "offset": "100 mV", "noise": "0.03 div"}}
    bench = lab.bench({"truth": {"scope-1": {"flaws": flaws}}})
    (point,) = lab.run("scope-dc-gain", "3 V", bench=bench).points
    assert (point.error, point.tolerance) == (approx(0.09, abs=0.01), approx(0.06))
    assert point.verdict == "fail"

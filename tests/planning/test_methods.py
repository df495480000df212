"""Methods 1 to 3 and their relatives, through the drivers and the simulator."""

from math import hypot, sqrt

import pytest
from pytest import approx
from support import AC_READINGS, PROCEDURES, cli, cli_json, kept

from calrunner import InputError
from calrunner.records import entries


def published(procedure, point):
    run = cli_json("run", procedure, "--bench", "published", "--points", point)
    assert (run["simulated"], run["status"], run["verdict"]) == (True, "complete", "pass")
    return run["points"][0]


def terms(point):
    return {line["name"]: line["u"] for line in point["budget"]}


def test_method_3_ac_voltage():
    point = published("ac-voltage", "2 V 1 kHz")
    assert point["readings"] == {"U_dut": AC_READINGS}
    assert point["error"] == approx(-169.7e-6, abs=1e-10)
    assert (point["u"], point["U"]) == (approx(63.259e-6, abs=5e-10), approx(126.52e-6, abs=5e-9))
    assert point["reported"] == {"value": "-0.00017", "U": "0.00013"}
    assert terms(point)["U_ref"] == approx(92e-6 / sqrt(3))
    sources = {line["name"]: line["source"] for line in point["budget"]}
    assert "5730A, 2.2 V range, 40 Hz to 20 kHz, 1 year" in sources["U_ref"]
    assert "EXAMPLE-11" in sources["dU_cal"]


def test_method_2_shunt():
    point = published("dc-current-shunt", "1 A")
    assert (point["value"], point["u"]) == (approx(1), approx(18.016e-6, abs=5e-10))
    assert point["cast"]["shunt"] == "shunt-1"
    assert terms(point)["dU_spec"] == approx(4.3e-6 / sqrt(3))


def test_method_1_direct():
    point = published("dc-current-direct", "1 A")
    assert point["u"] == approx(76.60e-6, abs=5e-9)
    assert terms(point)["dI_spec"] == approx(120e-6 / sqrt(3))


def test_a_meter_that_reads_high_fails_by_that_much(lab):
    bench = lab.bench({"truth": {"3458A": {"flaws": {"dc_voltage": {"gain": "50 ppm"}}}}})
    run = cli_json("run", "dc-voltage", "--bench", bench, "--points", "10 V", "--yes", status=1)
    (point,) = run["points"]
    assert (point["error"], point["verdict"], run["verdict"]) == (approx(500e-6), "fail", "fail")


def test_a_source_that_puts_out_too_much_has_a_negative_error(lab):
    bench = lab.bench({"truth": {"5500A": {"flaws": {"dc_current": {"gain": "1000 ppm"}}}}})
    for procedure in ("dc-current-direct", "dc-current-shunt"):
        plus, minus = lab.run(procedure, "1 A", "-1 A", bench=bench).points
        assert (plus.error, minus.error) == (approx(-1e-3, abs=1e-7), approx(1e-3, abs=1e-7))
        assert plus.verdict == minus.verdict == "fail"


def test_the_shunt_is_chosen_within_its_rating_and_changed_as_seldom_as_can_be(lab):
    record = lab.run("dc-current-shunt")
    ratings = {"1k": 0.03, "100": 0.3, "10": 1, "1": 3, "100m": 10, "10m": 50}
    shunts = [point.cast["shunt"].removeprefix("shunt-") for point in record.points]
    assert all(abs(p.nominal) <= ratings[s] for p, s in zip(record.points, shunts, strict=True))
    assert list(dict.fromkeys(shunts)) == list(ratings)
    asked = [prompt for prompt in lab.person.asked("connect") if prompt.wiring.loops]
    assert len(asked) == len(ratings)


def test_no_other_usable_shunt_would_give_less_uncertainty(lab):
    (chosen,) = lab.plan("dc-current-shunt", "10 mA").predictions
    others = {
        name: lab.plan("dc-current-shunt", "10 mA", use={"shunt": f"shunt-{name}"})
        for name in ("1k", "100", "10", "1")
    }
    assert "compliance voltage" in others.pop("1k").problems[0]
    assert chosen.u == min(plan.predictions[0].u for plan in others.values())


def test_settling_readings_are_recorded_and_not_counted(lab):
    lab.procedure("dc-voltage", readings=4, discard=2)
    record = lab.run("dc-voltage", "1 V", bench="default")
    assert len(kept(record, "settling")) == 2
    assert record.points[0].readings["U_dut"] == [entry.value for entry in kept(record)]
    assert len(kept(record)) == 4


def test_a_negative_point_has_the_budget_of_the_positive_one_and_zero_has_one_too(lab):
    plus, minus, zero = lab.run("dc-voltage", "10 V", "-10 V", "0 V").points
    assert [line.u for line in minus.budget] == approx([line.u for line in plus.budget])
    assert (minus.U, minus.tolerance) == (approx(plus.U), approx(plus.tolerance))
    assert (zero.error, zero.verdict) == (0, "pass")
    assert 0 < zero.U < 1e-6


def test_the_same_seed_gives_the_same_readings(lab):
    first, again, other = (
        lab.run("ac-voltage", "1 V 1 kHz", bench="default", seed=seed).points[0].readings
        for seed in (5, 5, 6)
    )
    assert first == again != other


def test_resistance_is_compared_with_the_characterised_value(lab):
    bench = lab.bench({"lead_resistance": "2 Ω"})
    record = lab.run("resistance", "100 kΩ 4-wire", "100 kΩ 2-wire", bench=bench)
    setting = next(e.value for e in record.of_kind(entries.SettingEntry) if e.use == "kept")
    four, two = record.points
    assert setting != 100e3
    assert four.indicated == approx(setting, abs=0.01)
    assert (four.error, two.error) == (approx(0, abs=0.01), approx(2, abs=0.01))


@pytest.mark.parametrize("procedure", ["dc-voltage", "ac-voltage", "resistance"])
def test_the_other_calibrator_needs_only_the_bench_file(lab, procedure):
    record = lab.run(procedure, bench=lab.bench(roles={"reference": "5500A"}))
    assert record.status == "complete"
    assert {point.cast["reference"] for point in record.points} == {"5500A"}
    assert all(abs(point.error) < point.U for point in record.points)
    lab.assert_safe()


def test_points_that_the_calibrator_cannot_do_are_named_first(lab):
    bench = lab.bench(roles={"reference": "5500A"})
    shown = cli("plan", "ac-voltage", "--bench", bench).stdout
    assert "not covered: 1 V 1 MHz (the Fluke 5500A" in " ".join(shown.split())
    with pytest.raises(InputError, match="cannot put out 1 V at 1 MHz"):
        lab.run("ac-voltage", "1 V 1 MHz", bench=bench)
    assert lab.simulator is None


def test_a_customers_unit_needs_no_edit_to_the_bench():
    arguments = "dc-voltage", "--sim", "--points", "10 V"
    (plain,) = cli_json("run", *arguments, "--dut", "3458A", "--yes")["points"]
    (option_002,) = cli_json("plan", *arguments)["points"]
    # 8 or 4 ppm of the reading, 0.05 ppm of the range, and 0.25 ppm of it for not nulling.
    assert (plain["tolerance"], option_002["tolerance"]) == (approx(83e-6), approx(43e-6))


def test_u_is_never_below_the_labs_cmc(lab):
    cmc = [{"function": "ac_voltage", "values": "1 V to 3 V", "expanded": "100 ppm + 4 µV"}]
    low, high = lab.run(
        "ac-voltage", "2 V 1 kHz", "10 V 1 kHz", bench=lab.bench(lab={"cmc": cmc})
    ).points
    assert (low.U, low.reported["U"]) == (approx(204e-6), "0.00021")
    assert 2 * high.u == high.U
    assert "CMC does not cover" in " ".join(high.warnings)


@pytest.mark.parametrize(
    ("rule", "limit", "verdict", "status"),
    [
        ("simple", "169.7 µV", "pass", 0),
        ("simple", "169.6 µV", "fail", 1),
        ("guarded", "250 µV", "fail", 1),
        ("four-state", "250 µV", "conditional pass", 0),
        ("four-state", "100 µV", "conditional fail", 1),
        ("rss", f"{hypot(169.8, 126.52)} µV", "pass", 0),
        ("rss", f"{hypot(169.6, 126.52)} µV", "fail", 1),
    ],
)
def test_the_procedures_rule_gives_the_verdict(lab, rule, limit, verdict, status):
    lab.procedure("ac-voltage", tolerance={"limit": limit}, decision={"rule": rule})
    arguments = "ac-voltage", "--bench", "published", "--points", "2 V 1 kHz", "--yes"
    assert cli_json("run", *arguments, status=status)["verdict"] == verdict


def test_a_procedure_can_choose_the_monte_carlo_interval(lab):
    lab.procedure("dc-current-direct", coverage={"probability": 0.95, "monte_carlo": "symmetric"})
    (point,) = lab.run("dc-current-direct", "1 A").points
    # A rectangle of ±120 µA convolved with a normal of 32.7 µA, by quadrature.
    assert approx(137.86e-6, rel=0.003) == point.U


def test_a_point_at_a_meters_overload_takes_the_next_range(lab):
    record = lab.run("dc-voltage", "1.19 V", "1.2 V", bench="default")
    assert [point.ranges["dut"] for point in record.points] == ["1 V", "10 V"]


def test_the_plan_compares_the_direct_and_the_shunt_method(lab):
    direct, shunt = (
        cli_json("plan", name, "--bench", "published", "--points", "1 A")
        for name in ("dc-current-direct", "dc-current-shunt")
    )
    assert direct["points"][0]["tur"] == approx(2.2, abs=0.05)
    assert shunt["points"][0]["tur"] == approx(9.5, abs=0.05)
    assert shunt["lead_changes"][0]["before"] == "1 A"
    assert lab.simulator is None
    assert not lab.records.exists()


def test_the_plan_says_what_would_help_most():
    arguments = "plan", "ac-voltage", "--bench", "published", "--points", "2 V 1 kHz"
    (point,) = cli_json(*arguments)["points"]
    better = {each["change"]: each["U"] for each in point["improvements"]}
    small = 10e-6 / sqrt(6), 0.5e-6 / sqrt(3), 0.5e-6 / sqrt(3)
    assert better["no U_ref"] == approx(2 * hypot(34e-6, *small))
    assert better["no dU_cal"] == approx(2 * hypot(92e-6 / sqrt(3), *small))
    (shorter,) = (change for change in better if change.startswith("the 90-day specification"))
    assert better[shorter] < point["U"]
    assert "recalibrat" in shorter  # the certificate is 119 days old
    assert "90-day" in cli(*arguments).stdout


def test_the_plan_lists_everything_that_would_stop_the_run():
    points = "--points", "2 A", "--points", "1 V", "--points", "1 mA"
    plan = cli_json("plan", "dc-current-direct", "--sim", *points, status=2)
    assert (plan["status"], len(plan["problems"]), len(plan["points"])) == ("refused", 2, 1)


def test_a_point_outside_the_certificate_is_refused(lab):
    rows = [{"function": "ac_voltage", "values": "1 V to 3 V", "expanded": "68 µV", "k": 2}]
    bench = lab.bench(units={"5730A": {"certificate": {"uncertainty": rows}}})
    with pytest.raises(InputError, match=r"EXAMPLE-11 .* does not cover ac_voltage at 10 V"):
        lab.run("ac-voltage", "10 V 1 kHz", bench=bench)


def test_the_shipped_procedures_are_listed():
    assert [each["name"] for each in cli_json("list")["procedures"]] == PROCEDURES

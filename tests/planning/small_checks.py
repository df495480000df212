"""Small sources and meters, and the lead check that is planned for a point on them."""

from dataclasses import replace

from small_bench import (
    AMPS_JACK,
    MILLIAMPS_JACK,
    SmallBench,
    meter,
    source,
    with_function,
)

from calrunner.planning.protecting.precautions import PrecautionPlanner

CALIBRATOR = {"driver": "fluke-5520a"}
DC = source("dc_voltage", "1000 V") | CALIBRATOR
AC = source("ac_voltage", "1000 V") | CALIBRATOR
CURRENT = source("dc_current", "20 A") | CALIBRATOR
OHMS = source("resistance", "1 GΩ") | CALIBRATOR
DRIVEN = {"driver": "agilent-3458a"}
VOLTMETER = meter("dc_voltage", "1000 V", counts=100000)
AMMETER = meter("dc_current", "10 A", jack=AMPS_JACK, counts=10000)


def digits(range, resolution, **keys):
    return {"range": range, "resolution": resolution, **keys}


def needle(function, *ranges, counts=100, **keys):
    return meter(function, *ranges, counts=counts, needle=True, **keys)


def after_a_display(stage):
    """The same stage, in which a digital meter is read first."""
    (display,) = SmallBench(DC, VOLTMETER).arrange(0.01).meters
    roles, reads = {**stage.roles, "display": display}, {"first": "display"} | stage.reads
    return replace(stage, roles=roles, reads=reads)


def assert_most(is_allowed, bench, most, frequency=0.0):
    assert is_allowed(bench.arrange(most, frequency))
    assert not is_allowed(bench.arrange(most * 1.01, frequency))


class Protected:
    """A point's precautions. `signals` are the stages of its lead check."""

    def __init__(self, bench, *point, planner=None, limit=0.0, **keys):
        planner, point = planner or PrecautionPlanner(), bench.point(*point, **keys)
        stages = [each.as_data() for each in bench.arranger.arrange(point)]
        self.stages = planner.protect(bench.arranger, point, stages, limit)
        self.precautions = self.stages[0].precautions
        self.signals = planner.lead_checks[self.precautions.lead_check]
        self.is_blind = self.precautions.is_check_blind
        self.sources = [stage.source.setup for stage in self.signals]
        self.meters = [stage.setups["dut"].setup for stage in self.signals]
        self.levels = [setup.value for setup in self.sources]


def together(bench, *nominals):
    planner = PrecautionPlanner()
    return [Protected(bench, nominal, planner=planner) for nominal in nominals]


def supply(**limit):
    return source("dc_voltage", {"range": "30 V", **limit})


def multimeter(*current_ranges, jack=MILLIAMPS_JACK):
    return with_function(VOLTMETER, "dc_current", *current_ranges, port="current", jack=jack)


SHUNTS = {"range": "4 mA", "resistance": "100 Ω"}, {"range": "400 mA", "resistance": "2 Ω"}

TWO_RANGES = digits("6 V", "1 mV"), digits("60 V", "10 mV")


def ammeter(*ranges, **keys):
    sheet = meter("dc_current", *ranges, jack=AMPS_JACK, **keys)
    sheet["ports"]["other"] = AMPS_JACK
    return sheet

"""What is known of the leads and switches, and the prompts that change them."""

from collections.abc import Sequence

from calrunner.notation import function_name, sentence
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.stages import Loops, PlannedStage, UnitSetup
from calrunner.planning.arranging.wiring import wiring
from calrunner.records import entries
from calrunner.running.context import RunContext
from calrunner.running.operator import Prompt
from calrunner.running.rig import Rig

_CONNECT = "Connect the leads as shown, and remove all others."


class Connections:
    def __init__(self, context: RunContext, rig: Rig, plan: RunPlan) -> None:
        self._context, self._rig, self._plan = context, rig, plan
        self._loops: Loops = ()
        self._orders: list[str] | None = None  # None while the leads are in doubt
        self._tried: int | None = None  # the connection on which a signal has read rightly
        self._checked: int | None = None  # the same, once its whole lead check has passed
        self._is_jack_seen = False

    def is_checked(self, stage: PlannedStage) -> bool:
        return self._checked == stage.precautions.connection

    def set_tried(self, stage: PlannedStage) -> None:
        self._tried = stage.precautions.connection

    def set_checked(self, stage: PlannedStage) -> None:
        self._tried = self._checked = stage.precautions.connection

    def doubt(self) -> None:
        """Someone may have touched the leads or a switch, so they are asked for again."""
        self._orders = self._tried = self._checked = None
        self._is_jack_seen = False

    def begin(self, stage: PlannedStage, say: str) -> None:
        """Forget the last lead check, unless this stage needs no hand on the meter."""
        if self._orders_for(stage, say) != self._orders or not self.is_checked(stage):
            self._tried = self._checked = None

    def arrange(self, stage: PlannedStage, say: str) -> None:
        """Have the leads and switches set for the stage, unless they are so already."""
        orders = self._orders_for(stage, say)
        if orders != self._orders or stage.loops != self._loops:
            if self._tried == stage.precautions.connection:  # so only the source's post differs
                self._move_at_source(stage)
            else:
                self._set_up(stage, orders)
            self._orders = orders
        if stage.precautions.needs_jack_seen and not self._is_jack_seen:
            self._rig.make_safe()
            self._context.confirm(
                Prompt("look", f"{stage.source.setup} is next. {self._look(stage)}")
            )
            self._is_jack_seen = True

    def disconnect(self) -> None:
        self._connect(None, "Disconnect every lead from the meter's inputs.")

    def _connect(
        self, stage: PlannedStage | None, text: str, switched: Sequence[UnitSetup] = ()
    ) -> None:
        self._rig.make_safe()
        self.doubt()
        loops, warnings = (stage.loops, self._warnings(stage)) if stage else ((), [])
        self._context.confirm(
            Prompt(
                "connect",
                f"{self._rig.all_clear} {text}".strip(),
                wiring=wiring(self._rig.equipment, loops, self._loops),
                meters=tuple(switched),
                warnings=tuple(f"WARNING: {sentence(warning)}" for warning in warnings),
            )
        )
        self._context.record(entries.LeadsEntry(loops=loops))
        self._loops = loops
        for meter in filter(None, (self._rig.hand_meter(setting.unit) for setting in switched)):
            meter.forget()

    def _warnings(self, stage: PlannedStage) -> list[str]:
        ports = {port for loop in stage.loops for port in loop}
        functions = {"", *(unit.setup.function for unit in stage.setups.values())}
        warnings = self._plan.lead_warnings
        return [
            warning.text
            for warning in warnings
            if warning.port in ports and warning.function in functions
        ]

    def _set_up(self, stage: PlannedStage, orders: list[str]) -> None:
        leads = []
        if self._orders is None or stage.loops != self._loops:
            leads = [_CONNECT if stage.loops else "Remove every lead."]
        self._connect(stage, " ".join(orders + leads), self._switched(stage))

    def _move_at_source(self, stage: PlannedStage) -> None:
        text = f"Move the lead at the {stage.source.name}, as shown. {self._look(stage)}"
        tried, checked = self._tried, self._checked
        self._connect(stage, text.strip())
        self._tried, self._checked = tried, checked
        self._is_jack_seen = True

    def _look(self, stage: PlannedStage) -> str:
        """Some meters show a small current rightly in either jack, so no lead check can tell."""
        sentences = []
        for meter in stage.meters.values():
            if meter.setup.unit != "A" or meter.setup.turns != 1:
                continue
            jack = self._rig.equipment.instruments[meter.unit].ports[meter.setup.port].terminals[0]
            sentences.append(f"Look at the {meter.name}: its lead must be in the {jack} jack.")
        return " ".join(sentences)

    def _switched(self, stage: PlannedStage) -> list[UnitSetup]:
        """The meters whose switch the operator is told to set."""
        by_hand = {
            meter.unit: meter for meter in stage.meters.values() if self._rig.hand_meter(meter.unit)
        }
        return list(by_hand.values())

    def _orders_for(self, stage: PlannedStage, say: str) -> list[str]:
        orders = [_switch_order(meter) for meter in self._switched(stage)]
        return [*orders, say] if say else orders


def _switch_order(meter: UnitSetup) -> str:
    return f"Set the {meter.name} to {meter.setup.position or function_name(meter.setup.function)}."

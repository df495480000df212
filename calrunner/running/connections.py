"""What is known of the leads and switches, and the prompts that change them."""

from collections.abc import Sequence

from calrunner.notation import function_name, sentence
from calrunner.planned import Loops, Plan, Stage, UnitSetup
from calrunner.planning.wiring import wiring
from calrunner.records import entries
from calrunner.running.context import RunContext
from calrunner.running.operator import Prompt
from calrunner.running.rig import Rig

_CONNECT = "Connect the leads as shown, and remove all others."


class Connections:
    def __init__(self, context: RunContext, rig: Rig, plan: Plan) -> None:
        self._context, self._rig, self._plan = context, rig, plan
        self._loops: Loops = ()
        self._orders: list[str] | None = None  # None while the leads are in doubt
        self._checked: int | None = None  # the connection whose lead check has passed

    def is_checked(self, stage: Stage) -> bool:
        return self._checked == stage.precautions.connection

    def set_checked(self, stage: Stage) -> None:
        self._checked = stage.precautions.connection

    def doubt(self) -> None:
        """Someone may have touched the leads or a switch, so they are asked for again."""
        self._orders = self._checked = None

    def begin(self, stage: Stage, say: str) -> None:
        """Forget the last lead check, unless this stage needs no hand on the meter."""
        if self._orders_for(stage, say) != self._orders or not self.is_checked(stage):
            self._checked = None

    def arrange(self, stage: Stage, say: str) -> None:
        """Have the leads and switches set for the stage, unless they are so already."""
        orders = self._orders_for(stage, say)
        if orders == self._orders and stage.loops == self._loops:
            return
        if self.is_checked(stage):  # so only the source's post differs
            self._connect(stage.loops, self._move_at_source(stage))
            self._orders = orders
            self.set_checked(stage)
            return
        leads = []
        if self._orders is None or stage.loops != self._loops:
            leads = [_CONNECT if stage.loops else "Remove every lead."]
        self._connect(stage.loops, " ".join(orders + leads), self._switched(stage))
        self._orders = orders

    def disconnect(self) -> None:
        self._connect((), "Disconnect every lead from the meter's inputs.")

    def _connect(self, loops: Loops, text: str, switched: Sequence[UnitSetup] = ()) -> None:
        self._rig.make_safe()
        self.doubt()
        ports = {port for loop in loops for port in loop}
        warnings = [each.text for each in self._plan.lead_warnings if each.port in ports]
        self._context.confirm(
            Prompt(
                "connect",
                f"{self._rig.all_clear} {text}".strip(),
                wiring=wiring(self._rig.equipment, loops, self._loops),
                meters=tuple(switched),
                warnings=tuple(f"WARNING: {sentence(warning)}" for warning in warnings),
            )
        )
        self._context.record(entries.Leads(loops=loops))
        self._loops = loops
        for meter in filter(None, (self._rig.hand_meter(each.unit) for each in switched)):
            meter.forget()

    def _move_at_source(self, stage: Stage) -> str:
        """The jack is named, because some meters read a small current right in either."""
        text = f"Move the lead at the {stage.source.name}, as shown."
        ends = wiring(self._rig.equipment, stage.loops, self._loops).leads
        for end in (lead.end for lead in ends if lead.is_new):
            text += f" Its other end stays in the {end.name} jack of the {end.instrument}."
        return text

    def _switched(self, stage: Stage) -> list[UnitSetup]:
        """The meters whose switch the operator is told to set."""
        by_hand = {m.unit: m for m in stage.meters.values() if self._rig.hand_meter(m.unit)}
        return [m for m in by_hand.values() if m.setup.position or self._plan.has_sections]

    def _orders_for(self, stage: Stage, say: str) -> list[str]:
        orders = [_switch_order(meter) for meter in self._switched(stage)]
        return [*orders, say] if say else orders


def _switch_order(meter: UnitSetup) -> str:
    return f"Set the {meter.name} to {meter.setup.position or function_name(meter.setup.function)}."

"""The operator at a terminal. Everything here goes to standard error."""

import sys
from functools import partial

from rich.live import Live
from rich.panel import Panel
from rich.text import Text

from calrunner.definitions.catalog import is_shipped, origin
from calrunner.definitions.text import typed_text
from calrunner.drivers.protocols import Waveform
from calrunner.errors import CalrunnerError
from calrunner.launch.screen import Screen
from calrunner.notation import counted, duration, sentence, show
from calrunner.records.journal import Entry
from calrunner.reports import terminal
from calrunner.reports.figures import result_summary
from calrunner.running.operator import STOP, Answer, NobodyThere, Prompt, Waiting
from calrunner.running.plan import Schedule
from calrunner.running.progress import Progress

_BAR = 20


class TerminalOperator:
    """On a screen, one status line shows each reading; into a log, each gets a line."""

    def __init__(self, screen: Screen, schedule: Schedule, earlier: list[Entry]) -> None:
        self._screen, self._schedule = screen, schedule
        self._out, self._progress = terminal.console(stderr=True), Progress(schedule, earlier)
        self._live = Live(console=self._out, transient=True, refresh_per_second=8)
        self._output = Text("standby")
        screen.closers.append(self._live.stop)
        screen.show(self._introduce)

    def ask(self, prompt: Prompt, waiting: Waiting) -> Answer:
        self._screen.show(partial(self._present, prompt))
        while (answer := self._chosen(prompt, self._line(prompt, waiting))) is None:
            again = f"Type one of: {', '.join(prompt.choices)}\n> "
            self._screen.show(partial(self._out.print, again, end=""))
        return Answer(answer)

    def tell(self, prompt: Prompt) -> None:
        self._screen.show(partial(self._announce, prompt))

    def observe(self, entry: Entry, waveform: Waveform | None) -> None:
        self._screen.show(partial(self._follow, entry))

    def _announce(self, prompt: Prompt) -> None:
        if prompt.kind == "alarm":
            self._live.stop()
            print_alarm(prompt.text)
        elif prompt.kind == "reminder":
            self._out.bell()
            self._out.print(f"\n{prompt.text}", style="bold white on red")
        else:
            styles = {"fire": "bold", "all clear": "green"}
            self._out.print(prompt.text, style=styles.get(prompt.kind, ""))

    def _follow(self, entry: Entry) -> None:
        self._progress.follow(entry)
        kind = entry["kind"]
        if kind == "output":
            live = Text(f" LIVE {entry.get('level')} ", "bold white on red")
            self._output = live if entry["state"] == "live" else Text("standby")
        if kind == "reading" and not self._out.is_terminal:
            self._out.print(f"  {entry['input']} {_reading(entry)} ({entry['use']})")
        elif line := self._news(entry):
            self._out.print(line)
        if kind == "end":
            self._live.stop()
        elif self._out.is_terminal and kind in ("reading", "output", "attempt"):
            self._live.update(self._status(_reading(entry) if kind == "reading" else ""))
            self._live.start()

    def _introduce(self) -> None:
        schedule, definitions = self._schedule, self._schedule.definitions
        equipment = definitions.equipment
        simulated = " (SIMULATED)" * equipment.bench.is_simulated
        self._out.print(definitions.procedure.title + simulated, style="bold")
        self._out.print(
            f"Procedure: {definitions.name} ({origin(definitions.procedure.document.origin)}). "
            f"{counted(len(schedule.points), 'point')}, about {duration(schedule.seconds)}."
        )
        for (role, _), player in schedule.players.items():
            file = player.instrument.document.origin
            self._out.print(f"  {role}: {player.name}" + f", from {file}" * (not is_shipped(file)))
        terminal.print_warnings(self._out, schedule.warnings)

    def _news(self, entry: Entry) -> Text | None:
        match entry["kind"]:
            case "start":
                return Text(f"Run {entry['run']}")
            case "wait":
                return Text(f"Waiting {duration(entry['seconds'])} for {entry['why']}.")
            case "fault":
                return Text.assemble(("Bench fault: ", "red"), sentence(entry["text"]))
            case "left out":
                return Text(f"Left out: {entry['why']}.")
            case "result":
                done, left = len(self._progress.done), duration(self._progress.seconds_left)
                said = ", ".join(filter(None, (result_summary(entry), entry["verdict"])))
                total = len(self._schedule.points)
                return Text(f"[{done}/{total}] {entry['label']}: {said} ({left} left)")
        return None

    def _status(self, reading: str) -> Text:
        progress = self._progress
        filled = round(_BAR * (1 - progress.seconds_left / (progress.total or 1)))
        bar = f"[{'#' * filled}{'.' * (_BAR - filled)}] {duration(progress.seconds_left)} left "
        return Text.assemble(bar, self._output, f" {reading}")

    def _present(self, prompt: Prompt) -> None:
        self._live.stop()
        out, is_choice = self._out, bool(prompt.choices)
        if prompt.kind == "reading" or not is_choice:
            is_live = prompt.kind == "reading" and self._output.plain != "standby"
            unit = f", in {prompt.typed_in}" if prompt.typed_in else ""
            hint = f" [simulated: {prompt.hint}]" if prompt.hint else ""
            words = f"{prompt.text}{unit}{hint}: "
            out.print(Text.assemble(*(self._output, " ") * is_live, words), end="")
            return
        out.bell()
        out.print()
        out.print(prompt.text, style="bold white on red" if prompt.kind == "hazard" else "bold")
        for lead in prompt.wiring.removed if prompt.wiring else ():
            out.print(f"  remove   {lead}", style="dim")
        for lead in prompt.wiring.leads if prompt.wiring else ():
            out.print(f"  {'connect' if lead.is_new else 'keep   '}  {lead}")
        first, *others = prompt.choices
        options = [f"Enter: {first}" if _enter_chooses(prompt) else f"type {first}", *others]
        out.print(f"({', or '.join(options)}) > ", end="")

    def _line(self, prompt: Prompt, waiting: Waiting) -> str:
        try:
            line = typed_text(self._screen.read_line(waiting))
        except CalrunnerError:
            self._screen.show(self._out.print)
            raise
        if not line or not sys.stdin.isatty():
            self._screen.show(partial(self._out.print, line.strip()))
        if not line:
            raise NobodyThere(f"stopped, because nobody is there to answer: {prompt.text}")
        return line.strip()

    def _chosen(self, prompt: Prompt, typed: str) -> str | None:
        if not prompt.choices:
            return typed or prompt.hint
        if not typed:
            return prompt.choices[0] if _enter_chooses(prompt) else None
        typed = typed.lower()
        if typed in ("y", "yes", "ok") and "done" in prompt.choices:
            return "done"
        if typed in ("n", "no") and prompt.kind == "hazard":
            return STOP
        matches = [choice for choice in prompt.choices if choice.startswith(typed)]
        return matches[0] if len(matches) == 1 else None


def _enter_chooses(prompt: Prompt) -> bool:
    """A stray Enter must not switch on a hazardous voltage, or overrule a fault."""
    return prompt.kind not in ("hazard", "decision")


def _reading(entry: Entry) -> str:
    return entry["problem"] if entry["value"] is None else show(entry["value"], entry["unit"])


def print_alarm(text: str) -> None:
    out = terminal.console(stderr=True)
    out.bell()
    if out.is_terminal:
        out.print(Panel(Text(text), style="bold white on red", padding=(1, 2)), soft_wrap=False)
    else:
        out.print("!" * 78, text, "!" * 78, sep="\n")

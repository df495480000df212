"""The operator at a terminal. Everything here goes to standard error."""

import sys
from functools import partial

from rich.live import Live
from rich.panel import Panel
from rich.text import Text

from calrunner.drivers.protocols import Waveform
from calrunner.errors import CalrunnerError
from calrunner.evaluation.point import PointResult
from calrunner.notation import counted, duration, role_name, sentence, show
from calrunner.parsing.text import typed_text
from calrunner.planned.run_plan import RunPlan
from calrunner.records import entries
from calrunner.records.entries import Entry
from calrunner.records.stored import restored
from calrunner.reports import terminal
from calrunner.reports.figures import CHECK_WORDS, result_summary
from calrunner.running.operator import AGAIN, BACK, STOP, Answer, NobodyThere, Prompt, Waiting
from calrunner.running.progress import Progress
from calrunner.terminal.screen import Screen

_BAR = 20
_PROMPT_STYLES = {"hazard": "bold white on red", "failure": "bold red"}


class TerminalOperator:
    """A screen shows each reading on one status line; a log gives each a line, unless `brief`."""

    def __init__(
        self, screen: Screen, plan: RunPlan, earlier: list[Entry], brief: bool = False
    ) -> None:
        self._screen, self._plan, self._is_brief = screen, plan, brief
        self._reading = ""
        self._out = terminal.console(stderr=True)
        self._progress = Progress(plan, earlier)
        self._output = Text("standby")
        self._live = Live(console=self._out, transient=True, get_renderable=self._status)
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
        elif prompt.kind == "waiting":
            self._progress.waiting = prompt
            if self._out.is_terminal:
                self._live.start()
        elif prompt.kind == "reminder":
            self._out.bell()
            self._out.print(f"\n{prompt.text}", style="bold white on red")
        else:
            styles = {"fire": "bold", "all clear": "green"}
            self._out.print(prompt.text, style=styles.get(prompt.kind, ""))

    def _follow(self, entry: Entry) -> None:
        self._progress.follow(entry)
        self._reading = reading = _reading(entry) if isinstance(entry, entries.ReadingEntry) else ""
        if isinstance(entry, entries.OutputEntry):
            live = Text(f" LIVE {entry.level} ", "bold white on red")
            self._output = live if entry.state == "live" else Text("standby")
        if isinstance(entry, entries.ReadingEntry) and not (
            self._out.is_terminal or self._is_brief
        ):
            self._out.print(f"  {entry.input} {reading} ({entry.use})")
        elif line := self._news(entry):
            self._out.print(line)
        if isinstance(entry, entries.EndEntry):
            self._live.stop()
        elif self._out.is_terminal and isinstance(
            entry, entries.ReadingEntry | entries.OutputEntry | entries.AttemptEntry
        ):
            self._live.start()

    def _introduce(self) -> None:
        plan = self._plan
        title = f"{plan.title} (SIMULATED)" if plan.simulated else plan.title
        self._out.print(title, style="bold")
        self._out.print(
            f"Procedure: {plan.name} ({plan.origin}). "
            f"{counted(len(plan.points), 'point')}, about {duration(plan.seconds)}."
        )
        for participant in plan.participants:
            line = f"  {role_name(participant.role)}: {participant.name}"
            if participant.file:
                line += f", from {participant.file}"
            self._out.print(line)
        terminal.print_warnings(self._out, plan.warnings)

    def _news(self, entry: Entry) -> Text | None:
        match entry:
            case entries.StartEntry():
                return Text(f"Run {entry.run}")
            case entries.WaitEntry():
                return Text(f"Waiting {duration(entry.seconds)} for {entry.why}.")
            case entries.FaultEntry():
                return Text.assemble(("Bench fault: ", "red"), sentence(entry.text))
            case entries.LeftOutEntry():
                return Text(f"Left out: {entry.why}.")
            case entries.ResultEntry():
                left = duration(self._progress.seconds_left)
                said = ", ".join(filter(None, (result_summary(entry), *_verdict(entry))))
                total = len(self._plan.points)
                label = self._plan.points[entry.point].full_label
                return Text(f"[{entry.point + 1}/{total}] {label}: {said} ({left} left)")
            case entries.CheckEntry():
                return Text(f"{entry.text} {CHECK_WORDS[entry.passed]}")
        return None

    def _status(self) -> Text:
        progress = self._progress
        filled = round(_BAR * progress.share_done)
        bar = f"[{'#' * filled}{'.' * (_BAR - filled)}] {duration(progress.seconds_left)} left "
        return Text.assemble(bar, self._output, f" {progress.countdown or self._reading}")

    def _present(self, prompt: Prompt) -> None:
        self._live.stop()
        if prompt.is_deliberate:
            self._screen.forget_typing()
        out, is_choice = self._out, bool(prompt.choices)
        if prompt.kind == "reading" or not is_choice:
            is_live = prompt.kind == "reading" and self._output.plain != "standby"
            unit = f", in {prompt.typed_in}" if prompt.typed_in else ""
            hint = f" [simulated: {prompt.hint}]" if prompt.hint else ""
            words = f"{prompt.text}{unit}{hint}: "
            line = Text.assemble(self._output, " ", words) if is_live else Text.assemble(words)
            out.print(line, end="")
            return
        out.bell()
        out.print()
        out.print(prompt.text, style=_PROMPT_STYLES.get(prompt.kind, "bold"))
        if prompt.wiring:
            for lead in prompt.wiring.removed:
                out.print(f"  remove   {lead}", style="dim")
            for lead in prompt.wiring.leads:
                out.print(f"  {'connect' if lead.is_new else 'keep   '}  {lead}")
        for warning in prompt.warnings:
            out.print(warning, style="bold black on yellow")
        first, *others = prompt.choices
        options = [f"type {first}" if prompt.is_deliberate else f"Enter: {first}", *others]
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
            return None if prompt.is_deliberate else prompt.choices[0]
        typed = typed.lower()
        if typed in prompt.choices or (prompt.may_go_back and typed.split()[0] in (BACK, AGAIN)):
            return typed
        if prompt.kind == "failure" and typed == "skip":
            return "accept"
        if typed in ("y", "yes", "ok") and "done" in prompt.choices:
            return "done"
        if typed in ("n", "no") and prompt.kind == "hazard":
            return STOP
        matches = [choice for choice in prompt.choices if choice.startswith(typed)]
        return matches[0] if len(matches) == 1 else None


def _verdict(entry: entries.ResultEntry) -> list[str]:
    """With its doubts, while there is time to measure the point again."""
    point, words = restored(PointResult, entry.whole), [entry.verdict or ""]
    if point.conclusive is False:
        words.append("but it cannot be decided")
    if point.flicker_outside:
        words.append("but it flickers to outside its limits")
    return words


def _reading(entry: entries.ReadingEntry) -> str:
    return str(entry.problem) if entry.value is None else show(entry.value, entry.unit)


def print_alarm(text: str) -> None:
    out = terminal.console(stderr=True)
    out.bell()
    if out.is_terminal:
        out.print(Panel(Text(text), style="bold white on red", padding=(1, 2)), soft_wrap=False)
    else:
        out.print("!" * 78, text, "!" * 78, sep="\n")

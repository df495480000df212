"""An option that takes one value, and is given two."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand

from calrunner.cli.common import say


class RepeatWarningCommand(TyperCommand):
    """The last value is used, because a script may rely on that to change its own defaults."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, _, given = self.make_parser(ctx).parse_args(list(args))
        for option, count in Counter(given).items():
            takes_one = not option.multiple and not getattr(option, "is_flag", False)
            if count > 1 and takes_one:
                last = values[option.name or ""]
                say(f"Warning: {option.opts[0]} is given {count} times. Only '{last}' is used.")
        return super().parse_args(ctx, args)

"""The one way in which the engine refuses."""


class BudgetError(ValueError):
    """A budget that cannot be evaluated.

    `about` names the part at fault, and `line` counts the model's lines from 0.
    """

    def __init__(self, message: str, line: int | None = None, about: str = "model") -> None:
        super().__init__(message)
        self.line, self.about = line, about

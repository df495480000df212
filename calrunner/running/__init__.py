"""The plan, the checks before a run, the sequence, the operator, and the safe stop."""

"""The plan: every choice of a run, as plain data. Records store it."""

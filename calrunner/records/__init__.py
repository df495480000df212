"""The journal of a run, and everything that is computed from it alone."""

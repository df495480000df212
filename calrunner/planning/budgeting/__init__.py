"""Look up the terms of a point's budget, and its limits."""

"""Choose the points and checks of a run, and give each its id."""

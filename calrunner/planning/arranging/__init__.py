"""Work out how the bench is wired and set, and hold that against every rating."""

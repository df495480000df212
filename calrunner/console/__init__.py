"""The bench console: one more operator, and one more view of the same runner and records."""

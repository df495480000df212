"""Verify a record, correct it, and issue its certificate."""

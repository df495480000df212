"""Carry a plan out: the checks, the sequence, the readings and the operator."""

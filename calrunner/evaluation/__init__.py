"""Arithmetic on a planned point and its readings. Nothing is looked up or chosen here."""

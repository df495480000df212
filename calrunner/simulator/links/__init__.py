"""The servers on loopback through which the simulated instruments are reached."""

"""Each simulated instrument, written from its manual and never from its driver."""

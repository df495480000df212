"""The GUM engine: pure functions on floats and arrays that know nothing of files or buses."""

"""Wire the parts together, once, for the command line, the console and the Python interface."""

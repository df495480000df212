"""What the commands do, wired once for the command line, the console and Python."""

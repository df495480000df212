"""Jobs that nobody wrote, run on the simulator and judged by laws. See docs/simulator.md."""

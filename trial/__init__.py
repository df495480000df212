"""Jobs that nobody wrote, run on the simulator and judged by laws. See docs/architecture.md."""

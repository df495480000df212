"""Every report, each made from an evaluated record alone."""

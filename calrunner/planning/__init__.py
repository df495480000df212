"""Make every choice of a run, once, and hand on the plain data of `calrunner.planned`."""

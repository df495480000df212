import pytest
from support import START


@pytest.fixture
def job(lab):
    """Writes a procedure called `job`, and a bench called `ours` that is like the workshop."""

    def write(model, *sections, simulation=None, units=None, **keys):
        procedure = {"title": "Example", "for": model, "sections": list(sections)}
        lab.write("procedures/job.yaml", procedure | keys)
        bench = {"like": "workshop", "simulation": {"start": START} | (simulation or {})}
        lab.write("sim/ours.yaml", bench | ({"units": units} if units else {}))
        return "job", "--bench", "ours"

    return write

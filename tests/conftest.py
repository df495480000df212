import os

import pytest
from hypothesis import settings
from support import Lab

from calrunner.definitions.loading import find_bench, load_equipment
from calrunner.jobs import connection as connection
from calrunner.jobs.served_simulator import served_simulator
from calrunner.records import rescue
from calrunner.simulator.server import Simulator

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CALRUNNER_CACHE", str(tmp_path / ".cache"))
    monkeypatch.setattr(rescue, "user_data_path", lambda *_, **__: tmp_path / ".data")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / ".data"))
    monkeypatch.delenv("CALRUNNER_RECORDS", raising=False)
    monkeypatch.setattr(os, "fsync", lambda _: None)  # the tests of real processes still sync


@pytest.fixture
def lab(tmp_path, monkeypatch):
    """A lab's folder, which also remembers the last simulator that a run started."""
    lab = Lab(tmp_path)

    class Remembered(Simulator):
        def __enter__(self):
            lab.simulator = self
            return self

    monkeypatch.setattr(connection, "Simulator", Remembered)
    return lab


@pytest.fixture
def served(lab):
    """The bench file of a simulator that outlives each run, as real instruments do."""
    path, equipment = lab.folder / "served.yaml", load_equipment(find_bench("published"))
    with served_simulator(equipment, connection.SimulatorOptions(), path) as lab.simulator:
        yield path

from contextlib import ExitStack

import pytest
from processes import Bench


@pytest.fixture
def bench(lab):
    with ExitStack() as stack:
        yield Bench(lab, stack)

import os

# Tests run a process to a core, and threads of BLAS on top of that only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from dualsym import pytest_plugin
from tests.support import BACKENDS, FIELDS, Pair

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=12,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(pluginmanager):
    """Where dualsym is installed, its entry point has done this already."""
    if not (pluginmanager.is_registered(pytest_plugin) or pluginmanager.is_blocked("dualsym")):
        pluginmanager.register(pytest_plugin, "dualsym")


@pytest.fixture(params=BACKENDS)
def backend(request):
    return request.param


@pytest.fixture(params=FIELDS)
def field(request):
    return request.param


@pytest.fixture
def pair(field, backend):
    """Each of the nine pairs of field and backend."""
    return Pair(field, backend)

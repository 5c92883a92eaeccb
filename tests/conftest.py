import numpy as np
import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from checkout import Checkout

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150
)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session", autouse=True)
def _one_blas_thread():
    """NumPy and SciPy each bring a thread pool; on small matrices they hinder each other."""
    import scipy.linalg  # noqa: F401

    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The small configuration after one undisturbed run. Tests only read it."""
    checkout = Checkout(tmp_path_factory.mktemp("built"))
    checkout.said = checkout.run(cores=8)
    return checkout


@pytest.fixture
def copy(built, tmp_path):
    return Checkout(tmp_path, built)


@pytest.fixture
def fresh(tmp_path):
    return Checkout(tmp_path)

import fcntl
import os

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
def build_once(tmp_path_factory):
    """A checkout after one run, which all processes of the test run share and only read."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def build(name, *arguments, **options):
        with (shared / f"{name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            checkout, said = Checkout(shared / name), shared / name / "said"
            if not said.exists():
                said.write_text(checkout.run(*arguments, **options), encoding="utf-8")
        checkout.said = said.read_text(encoding="utf-8")
        return checkout

    return build


@pytest.fixture(scope="session")
def built(build_once):
    """The small configuration after one undisturbed run."""
    return build_once("built", cores=8)


@pytest.fixture
def copy(built, tmp_path):
    return Checkout(tmp_path, built)


@pytest.fixture
def fresh(tmp_path):
    return Checkout(tmp_path)

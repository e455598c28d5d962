"""Fixtures for every test."""

import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from motifshift.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val, argname):
    """Compressed bytes hold the time, and parallel workers must agree on every test's name."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep built tables out of the user's own cache folder. Parallel workers share theirs."""
    folder = tmp_path_factory.getbasetemp()
    folder = folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MOTIFSHIFT_CACHE_DIR", str(folder / "tables"))
        yield


@pytest.fixture(scope="session")
def data():
    """The test-data folder."""
    return Path(__file__).parents[1] / "test-data"


@pytest.fixture(scope="session")
def reference_data():
    """The folder of large public data and reference values (data/, reference/), if there is one."""
    if not (folder := os.environ.get("MOTIFSHIFT_DATA")):
        pytest.skip("MOTIFSHIFT_DATA is not set")
    return Path(folder).resolve()


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def run(capfd):
    """Run a command line in this process: `run("test-snps", "--variants", path)`."""

    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return Run(status, *capfd.readouterr())

    return call


@pytest.fixture(scope="session")
def inputs(data):
    """The options for the variants and genome of test-data."""
    return ["--variants", data / "variants.vcf", "--genome", data / "genome.fa.gz"]


@pytest.fixture(scope="session")
def motifs(data):
    return ["--motifs", data / "motifs.jaspar"]

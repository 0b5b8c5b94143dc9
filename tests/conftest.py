import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.effort import drawn_cases

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=drawn_cases(40),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    # The collected tests live to the end, so no collection of garbage need search them. The threshold is the command's.
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture
def cli():
    """Run `layoutlab ARGS...` in this process. The result has exit_code, stdout and stderr."""
    from typer.testing import CliRunner

    from layoutlab.cli.app import app

    def run(*arguments, stdin=None):
        return CliRunner().invoke(app, [str(argument) for argument in arguments], input=stdin, catch_exceptions=False)

    return run


@pytest.fixture(scope="session")
def corpus():
    folder = os.environ.get("LAYOUTLAB_CORPUS")
    if not folder:
        pytest.skip("LAYOUTLAB_CORPUS does not name the folder of public files")
    return Path(folder)


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parent.parent / "examples"

import os
import select
import socket
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.graphs import HEADER

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["AXIOMINE_DEBUG"] = "1"
os.environ["LANGUAGE"] = "en"
# Java's runs are short here, so its optimising compiler only costs time.
os.environ.setdefault("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _private_home(tmp_path_factory):
    """Keeps fixtures that outlive a test away from the real settings, caches and keyring."""
    os.environ["AXIOMINE_HOME"] = str(tmp_path_factory.mktemp("home"))
    os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.fail.Keyring"


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("AXIOMINE_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True)
def _hermit_on_request(request, monkeypatch):
    """`add` starts Java by default, which would cost each of its tests seconds."""
    if "hermit_by_default" not in request.fixturenames:
        monkeypatch.setattr("miner.cli.add._warn_of_reasoning", lambda *_: None)


@pytest.fixture
def hermit_by_default():
    from miner.review.hermit_check import reasoner_available

    if not reasoner_available():
        pytest.skip("HermiT needs Java")


@pytest.fixture(scope="session")
def corpus():
    folder = os.environ.get("AXIOMINE_CORPUS")
    if not folder:
        pytest.skip("set AXIOMINE_CORPUS to the folder of public test data")
    return Path(folder).resolve()


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time they were made, and parallel workers must agree on test names."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture
def listener():
    """The address of a loopback socket, which fails the test if anything connects to it."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/"
        assert not select.select([server], [], [], 0)[0], "something connected"


@pytest.fixture
def write(tmp_path):
    """A function that writes Turtle into a temporary file, below the usual prefixes."""

    def to_file(name, turtle):
        (tmp_path / name).write_text(HEADER + turtle, encoding="utf-8")
        return tmp_path / name

    return to_file

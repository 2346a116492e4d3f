import select
import socket

import pytest

from tests.support.graphs import HEADER


@pytest.fixture
def listener():
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/"
        assert not select.select([server], [], [], 0)[0], "something connected"


@pytest.fixture
def write(tmp_path):
    def to_file(name, turtle):
        (tmp_path / name).write_text(HEADER + turtle, encoding="utf-8")
        return tmp_path / name

    return to_file

import pytest

from support import SMALL, serving


def pytest_configure(config):
    config.addinivalue_line("markers", "quick: in the two-minute set, tests/run.sh -L quick")


@pytest.fixture(scope="module")
def server():
    with serving() as running:
        yield running


@pytest.fixture
def session(server):
    """The id of a small Jupiter."""
    name = server.succeed("session", "create", *SMALL).strip()
    yield name
    server.succeed("session", "delete", name)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

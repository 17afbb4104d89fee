import pytest

from dualsym.stacks import running


@pytest.fixture(autouse=True)
def short_stacks_go_together(monkeypatch):
    monkeypatch.setattr(running, "_LEAST_MEMBERS", 4)

"""The hooks of pytest. Every run loads them, so the library is imported only when one is used."""

from __future__ import annotations

import sys
from pathlib import Path

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("dualsym")
    group.addoption("--claims", action="store_true", help="run each claim of .claims files")
    group.addoption("--claims-timeout", type=float, metavar="SECONDS", help="for each claim (20)")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix != ".claims" or not parent.config.getoption("claims"):
        return None
    from dualsym.pytest_plugin.claims import ClaimsFile

    return ClaimsFile.from_parent(parent, path=file_path)


def pytest_assertrepr_compare(op: str, left: object, right: object) -> list[str] | None:
    values = sys.modules.get("dualsym.algebra.value")
    if op != "==" or not values or not any(isinstance(x, values.Value) for x in (left, right)):
        return None
    # `==` does not read these as matrices, so their entries are not why it failed.
    if any(isinstance(x, str | list | tuple | range) for x in (left, right)):
        return None
    from dualsym.errors import DualError
    from dualsym.testing import explanation

    try:
        lines = explanation(left, right)
    except DualError:
        return None
    return [f"left == right, but {lines[0]}", *lines[1:]] if lines else None

"""What import-linter cannot see: the seam around a value's slots, and what loads at start-up."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "dualsym"
OWNERS = {PACKAGE / "algebra" / name for name in ("value.py", "matrix.py", "scalar.py")}
INSIDES = {"_dual", "_kind", "_source", "_of", "_in", "_as", "_plain", "_rearranged", "_linear"}


def test_only_the_value_classes_touch_their_slots():
    reaching = [
        f"{path.name}:{node.lineno}"
        for path in set(PACKAGE.rglob("*.py")) - OWNERS
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Attribute)
        and node.attr in INSIDES
        and ast.unparse(node.value) != "self"
    ]
    assert reaching == []


@pytest.mark.parametrize(
    ("script", "unloaded"),
    [
        ("import dualsym.cli.main", {"numpy", "flint", "scipy", "sympy", "lark"}),
        ("import dualsym as ds; ds.lu([[1, 2], [3, 4]])", {"scipy", "sympy", "lark"}),
    ],
)
def test_heavy_libraries_wait_until_they_are_needed(script, unloaded):
    loaded = subprocess.check_output(
        [sys.executable, "-c", f"{script}; import sys; print(*sys.modules)"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        text=True,
    ).split()
    assert "dualsym" in loaded
    assert not unloaded & set(loaded)

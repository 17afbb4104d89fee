"""What an install adds, and that a user's own files cannot take its place."""

import os
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parent.parent


def unpacked(folder, version):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=[version])
    with ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("wheel"), "standard")


def test_only_our_own_names_are_installed(site):
    names = {path.name for path in site.iterdir() if path.suffix != ".dist-info"}
    assert names == {"dualsym", "dualsym_numeric", "dualsym_proofs"}


def test_the_wheel_works_beside_a_users_numeric_and_proofs(site, tmp_path):
    (tmp_path / "proofs").mkdir()
    for name in "numeric.py", "proofs/__init__.py":
        (tmp_path / name).write_text("raise SystemExit('the file of the user ran')")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site), "PYTHONUTF8": "1"}
        return subprocess.check_output(
            [sys.executable, "-B", *arguments], cwd=tmp_path, env=environment, encoding="utf-8"
        )

    script = "import dualsym as ds; print(ds.lu([[2, 1], [4, 5]]).U.shape, ds.__file__)"
    assert python("-c", script).startswith(f"(2, 2) {site}")
    report = python("-m", "dualsym", "verify", "eta-example")
    assert "eta-example" in report
    assert "1 proved; all as expected" in report


def test_an_editable_install_names_the_source_roots(tmp_path):
    (paths,) = unpacked(tmp_path, "editable").glob("*.pth")
    roots = {Path(line).resolve() for line in paths.read_text("utf-8").splitlines()}
    assert roots == {path.resolve() for path in (ROOT, ROOT / "numeric", ROOT / "proofs")}

"""Finding and running the entries of a catalogue."""

from __future__ import annotations

import difflib
import importlib
import importlib.util
import os
import pkgutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import ModuleType

from dualsym.errors import InvalidInput
from dualsym.verification.entry import Finding, Statement

_SHIPPED = "proofs"
Location = str | os.PathLike[str]


def _is_hidden(name: str) -> bool:
    return any(part.startswith(("_", ".")) for part in Path(name).parts)


def _shipped_modules() -> Iterator[ModuleType]:
    package = importlib.import_module(_SHIPPED)
    for found in pkgutil.walk_packages(package.__path__, f"{_SHIPPED}."):
        if not _is_hidden(found.name.rpartition(".")[2]):
            yield importlib.import_module(found.name)


def _script(path: Path) -> ModuleType:
    """A user's own file, run as Python runs a script, so that it can import its neighbours."""
    name = f"_dualsym_catalogue_{len(sys.modules)}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise InvalidInput(f"{path} is not a Python file; give a .py file or a folder")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    sys.path.insert(0, folder := str(path.parent.resolve()))
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise InvalidInput(f"{path} does not load: {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(folder)
    return module


def _own_modules(location: Location) -> Iterator[ModuleType]:
    root = Path(location)
    if not root.exists():
        raise InvalidInput(f"there is no catalogue at {root}; check the path")
    inside = (p for p in sorted(root.rglob("*.py")) if not _is_hidden(str(p.relative_to(root))))
    return map(_script, inside if root.is_dir() else [root])


def find_entries(ids: Iterable[str] = (), catalogue: Location | None = None) -> list[Statement]:
    """The entries with these ids, or all of them."""
    entries: dict[str, Statement] = {}
    for module in _shipped_modules() if catalogue is None else _own_modules(catalogue):
        for entry in (value for value in vars(module).values() if isinstance(value, Statement)):
            if _origin(entries.setdefault(entry.id, entry)) != _origin(entry):
                raise InvalidInput(f"two entries have the id {entry.id!r}; rename one")
    if not entries:
        raise InvalidInput(f"{catalogue} holds no entry; mark functions with @ds.statement")
    wanted = list(dict.fromkeys([ids] if isinstance(ids, str) else ids))
    for name in wanted:
        if name not in entries:
            near = difflib.get_close_matches(str(name), entries)
            hint = (
                f"did you mean {' or '.join(near)}?"
                if near
                else "`dualsym verify --list` shows the ids"
            )
            raise InvalidInput(f"there is no entry {name!r}; {hint}")
    return [entries[name] for name in wanted or entries]


def _origin(entry: Statement) -> object:
    """The same for an entry that one file defines and another imports."""
    code = getattr(entry.function, "__code__", None)
    return entry if code is None else (Path(code.co_filename).resolve(), code.co_firstlineno)


def verify(ids: Iterable[str] = (), *, catalogue: Location | None = None) -> list[Finding]:
    """Run the entries with these ids, or all: those shipped, or those in a file or folder."""
    return [entry() for entry in find_entries(ids, catalogue)]

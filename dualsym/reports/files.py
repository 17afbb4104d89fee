"""Write a report in the format that its file name asks for."""

from importlib import import_module
from pathlib import Path

from dualsym.documents.blocks import Document
from dualsym.errors import InvalidInput
from dualsym.files.atomic import write_atomically
from dualsym_numeric import progress

# Each is imported only when it is used.
_RENDERERS = {".html": "html", ".md": "markdown", ".tex": "latex"}


def check_report_path(path: str) -> None:
    """Refuse a path before the work is done, not after."""
    target = Path(path)
    if target.suffix.lower() not in _RENDERERS:
        raise InvalidInput(f"cannot write {path}: a report's name ends in {', '.join(_RENDERERS)}")
    if target.is_dir() or not target.parent.is_dir():
        raise InvalidInput(f"cannot write {path}: name a file in a folder that exists")


def write_report(path: str, document: Document) -> None:
    check_report_path(path)
    renderer = import_module(f"dualsym.documents.{_RENDERERS[Path(path).suffix.lower()]}")
    with progress.counted("dualsym, typesetting", [Path(path).name]):
        text = renderer.render(document)
    write_atomically(path, text.encode("utf-8"))

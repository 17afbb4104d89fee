"""Writing a file so that a failure leaves the old one whole."""

import errno
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from dualsym.errors import InvalidInput


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    try:
        # Through a link, so that the file it points to is replaced and the link stays.
        target = Path(os.path.realpath(path))
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe cannot be replaced, and has no old content to keep.
            Path(path).write_bytes(data)
        else:
            _replace(target, data)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        advice = "make room, or write elsewhere" if full else "check the path"
        raise InvalidInput(f"cannot write {path}: {reason}; {advice}") from None


def _replace(target: Path, data: bytes) -> None:
    temporary = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()

"""Read a user's file, after making sure that it is not too large to hold."""

import os

from dualsym.errors import InvalidInput


def read_limited(path: str | os.PathLike[str], max_characters: int) -> str:
    from dualsym.formats.text import read_text

    if not isinstance(path, str | os.PathLike):
        raise InvalidInput(f"expected the path of a file, not {type(path).__name__}")
    # No encoding takes more than four bytes a character.
    if os.path.isfile(path) and os.path.getsize(path) > 4 * max_characters:
        raise InvalidInput(f"{os.fspath(path)}: the file has more than {max_characters} characters")
    return read_text(path)

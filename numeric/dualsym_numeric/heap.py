"""Keeping freed arrays at hand for the next step."""

import numpy as np

# Just under the most that glibc adapts to.
_BYTES = 31 * 2**20


def keep_freed_memory() -> None:
    """glibc hands freed memory back to the system beyond twice the largest block freed so far.

    Every temporary array then comes as fresh pages, and their faults take as long as the
    arithmetic. One large block, never touched, raises that limit as any large array would.
    """
    np.empty(_BYTES, dtype=np.uint8)

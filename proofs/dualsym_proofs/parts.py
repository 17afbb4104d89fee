"""What the entries share: their claims by id, and the comparison of backends."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import dualsym as ds

_FOLDERS = ("paper", "toolbox")


@cache
def _claims() -> dict[str, ds.Claim]:
    files = (file for name in _FOLDERS for file in (Path(__file__).parent / name).glob("*.claims"))
    return {claim.id: claim for file in sorted(files) for claim in ds.load_claims(file)}


def claim(claim_id: str) -> ds.Claim:
    return _claims()[claim_id]


def backends_agree(
    function: Callable[..., Any], A: ds.Matrix, *rest: Any, **options: Any
) -> ds.Check:
    label = f"{function.__name__} over {A.field} on mp and float"
    return ds.Check(label, ds.crosscheck(function, A, *rest, **options))


def raises(
    error: type[Exception], function: Callable[..., Any], *rest: Any, **options: Any
) -> bool:
    try:
        function(*rest, **options)
    except error:
        return True
    return False


def is_nonnegative_diagonal(S: ds.Matrix) -> bool:
    """In the order of dual numbers."""
    return ds.diag(S.diagonal()) == S == S.conj() and all(value >= 0 for value in S.diagonal())


def is_penrose_inverse(X: ds.Matrix, A: ds.Matrix) -> bool:
    return A @ X @ A == A and X @ A @ X == X and (A @ X).is_hermitian() and (X @ A).is_hermitian()

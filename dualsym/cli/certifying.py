"""`dualsym factor --certify`: midpoints, and the radii that are proved around what is written."""

from pathlib import Path
from typing import Any, NamedTuple

from flint import arb

import dualsym as ds
from dualsym.algebra.value import dual_of
from dualsym.decompositions.listing import BY_KIND
from dualsym.errors import InvalidInput
from dualsym.verification.enclosures.problems import PROBLEMS
from dualsym.verification.enclosures.results import Enclosure, rounded_up
from dualsym_numeric.multiprecision import working_precision

_DOUBLE_SUFFIXES = (".mat", ".npz", ".npy")


class Certified(NamedTuple):
    midpoints: dict[str, Any]
    radii: dict[str, Any]
    remarks: list[str]


def require_certifiable(kind: str, rtol: float | None, output: str | None) -> None:
    if BY_KIND[kind].name not in PROBLEMS:
        raise InvalidInput(f"--certify is for {', '.join(PROBLEMS)}, not for {kind}; leave it out")
    if rtol is not None:
        raise InvalidInput("--certify decides ranks and clusters exactly; leave --rtol out")
    if (suffix := Path(output or "").suffix.lower()) in _DOUBLE_SUFFIXES:
        raise InvalidInput(f"a {suffix} file holds doubles, which lose proved digits; use .json")


def _remark(name: str, enclosure: Enclosure, digits: int | None) -> str:
    """A radius has room for writing all digits of its midpoint, but not for writing fewer."""
    middle, bounds = dual_of(enclosure.mid), []
    with working_precision(53):
        for part, radius in zip((middle.std, middle.inf), enclosure.largest_radii(), strict=True):
            if digits is not None and digits < enclosure.mid.dps:
                radius += part.magnitudes().max(initial=arb(0)) * arb(10) ** (1 - digits)
            bounds.append(rounded_up(radius.upper()))
    return (
        f"certified: each entry of {name} is within a radius of {bounds[0]} in the standard part, "
        f"{bounds[1]} in the eps part"
    )


def certified(
    kind: str, matrices: list[ds.Matrix], options: dict[str, Any], dps: int, digits: int | None
) -> Certified:
    result = ds.enclose(getattr(ds, BY_KIND[kind].name), *matrices, dps=dps, **options)
    named = {BY_KIND[kind].result: result} if isinstance(result, Enclosure) else result.named()
    return Certified(
        {name: own.mid for name, own in named.items()},
        {f"{name}_rad": own.rad for name, own in named.items()},
        [_remark(name, own, digits) for name, own in named.items()],
    )

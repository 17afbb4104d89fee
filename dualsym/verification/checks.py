"""The evidence that an entry's function computes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from dualsym.algebra.matrix import Matrix
from dualsym.errors import InvalidInput
from dualsym.verification.crosscheck import CrossCheck


@dataclass(frozen=True)
class Check:
    """One computed fact. `holds` is a truth value, or the report of `ds.crosscheck`."""

    label: str
    holds: Any
    detail: str = ""


@dataclass(frozen=True)
class Counterexample:
    """Exact matrices, by name, at which the statement is false. Checks must show it."""

    matrices: Mapping[str, Matrix]


def evidence_in(returned: Any) -> Iterator[Check | Counterexample]:
    """What a function returned or yields, with every `holds` made True or False."""
    if returned is None:
        return
    is_many = isinstance(returned, list | tuple) or hasattr(returned, "__next__")
    for item in returned if is_many else [returned]:
        yield _exact(item) if isinstance(item, Counterexample) else _settled(item)


def _exact(counterexample: Counterexample) -> Counterexample:
    matrices = counterexample.matrices
    if not matrices or not all(
        isinstance(m, Matrix) and m.backend == "exact" for m in matrices.values()
    ):
        raise InvalidInput("a counterexample holds exact matrices; build them with ds.matrix")
    return Counterexample({str(name): matrix for name, matrix in matrices.items()})


def _settled(evidence: Any) -> Check:
    check = evidence if isinstance(evidence, Check) else Check("the statement holds", evidence)
    holds = check.holds
    # Text, numbers and lists have a truth value too, but one that says nothing.
    if isinstance(holds, str | int | float | list | tuple | dict | None) and not isinstance(
        holds, bool
    ):
        raise InvalidInput(f"{check.label!r} is given {holds!r:.40}; give it true or false")
    if not hasattr(holds, "__bool__"):
        raise InvalidInput(
            f"{check.label!r} is given a {type(holds).__name__}; give it true or false"
        )
    detail = check.detail or (repr(holds) if isinstance(holds, CrossCheck) else "")
    return Check(str(check.label), bool(holds), str(detail))

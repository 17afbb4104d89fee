"""A catalogue entry that is a Python function, and the verdict that its evidence gives."""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dualsym.algebra.matrix import Matrix
from dualsym.errors import InvalidInput, Undecidable
from dualsym.verification.crosscheck import CrossCheck

POSITIVE_VERDICTS = ("proved", "proved-at-sizes", "reproduced")
_ID = re.compile(r"\w[\w.-]*")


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


@dataclass(frozen=True)
class Finding:
    """The verdict on one entry. "failed" means that a check was false or the entry raised."""

    id: str
    title: str
    verdict: str
    expected: str
    seconds: float
    checks: tuple[Check, ...] = ()
    counterexample: Mapping[str, Matrix] = field(default_factory=dict)

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expected

    def __bool__(self) -> bool:
        raise InvalidInput("a finding is neither true nor false; use .as_expected or .verdict")


@dataclass(frozen=True)
class Statement:
    """What `ds.statement` makes of a function. Calling it runs the checks."""

    id: str
    title: str
    expect: str
    function: Callable[[], Any]

    def __call__(self) -> Finding:
        start = time.perf_counter()
        checks: list[Check] = []
        witnesses: dict[str, Matrix] = {}
        undecided = False
        try:
            for evidence in _evidence(self.function()):
                if isinstance(evidence, Counterexample):
                    witnesses.update(_exact_witnesses(evidence))
                else:
                    checks.append(_settled(evidence))
        except Undecidable as doubt:
            undecided = True
            checks.append(Check("the entry is decided", None, str(doubt)))
        except Exception as error:  # One broken entry must not hide the verdicts of the others.
            checks.append(Check("the entry runs", False, f"{type(error).__name__}: {error}"))
        if any(check.holds is False for check in checks):
            verdict = "failed"
        elif undecided or not checks:
            verdict = "undecided"
        elif witnesses:
            verdict = "refuted"
        else:
            verdict = self.expect if self.expect in POSITIVE_VERDICTS else "undecided"
        seconds = time.perf_counter() - start
        return Finding(self.id, self.title, verdict, self.expect, seconds, tuple(checks), witnesses)


def _evidence(returned: Any) -> Iterable[Any]:
    if returned is None:
        return []
    return (
        returned
        if isinstance(returned, list | tuple) or hasattr(returned, "__next__")
        else [returned]
    )


def _exact_witnesses(counterexample: Counterexample) -> Mapping[str, Matrix]:
    matrices = counterexample.matrices
    if not matrices or not all(
        isinstance(m, Matrix) and m.backend == "exact" for m in matrices.values()
    ):
        raise InvalidInput("a counterexample holds exact matrices; build them with ds.matrix")
    return matrices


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
    return Check(check.label, bool(holds), detail)


def statement(
    id: str, title: str = "", *, expect: str = "reproduced"
) -> Callable[[Callable[[], Any]], Statement]:
    """Make a function a catalogue entry.

    The function returns or yields its evidence: `ds.Check`s, truth values, and for a refutation a
    `ds.Counterexample`. If there are checks and all hold, the verdict is "refuted" where there is
    a counterexample, and otherwise `expect`: "reproduced", "proved-at-sizes" or "proved". That
    word is the author's, who answers for the checks covering the statement.
    """
    if not isinstance(id, str) or not _ID.fullmatch(id):
        raise InvalidInput(f'{id!r} is no id; write @ds.statement("my-id"), with no spaces in it')
    if expect not in (*POSITIVE_VERDICTS, "refuted"):
        raise InvalidInput(
            f"expect is {expect!r}; choose {', '.join(POSITIVE_VERDICTS)} or refuted"
        )

    def decorate(function: Callable[[], Any]) -> Statement:
        summary = (function.__doc__ or "").strip().partition("\n")[0]
        return Statement(id, title or summary, expect, function)

    return decorate

"""Evaluate a claim at an example with dualsym's exact matrices, sharing no arithmetic with the
search. Nothing is reported as a counterexample until it has passed here."""

import operator
from collections.abc import Callable, Mapping
from functools import reduce
from itertools import accumulate
from typing import Any

from dualsym.algebra.construct import matrix
from dualsym.decompositions.obstruction import rank
from dualsym.decompositions.pinv import pinv
from dualsym.decompositions.solve import inv
from dualsym.errors import CannotCompute, DivisionByZero, DoesNotExist
from dualsym.prover.budget import Budget
from dualsym.prover.instances.literals import Example
from dualsym.prover.kernel.statement import Statement
from dualsym.prover.kernel.trees import Tree, operands, resized
from dualsym.prover.printing import TEXT
from dualsym.prover.trees import size_value


class ExactValues:
    """Expressions and formulas at exact matrices, which may have symbols. `eta` is a literal."""

    def __init__(self, field: str, sizes: Mapping[str, int], eta: str, budget: Budget) -> None:
        self._field, self._sizes, self._eta, self._budget = field, sizes, eta, budget
        self._values: dict[Tree, Any] = {}

    def bind(self, name: str, value: Any) -> None:
        self._values["matrix", name] = value

    def holds(self, formula: Tree) -> bool:
        try:
            with self._budget.watching():
                return bool(self._test(formula[0], *map(self.value, formula[1:])))
        except (DoesNotExist, DivisionByZero):
            return False

    def _test(self, kind: str, x: Any, y: Any = None) -> Any:
        m, n = x.shape
        one = self._diagonal("1", n, n)
        tests: dict[str, Callable[[], Any]] = {
            "=": lambda: x == y,
            "standard": lambda: x == x.std,
            "real": lambda: x == x.conj(),
            "complex": lambda: (
                self._field != "quaternion"
                or self._diagonal("i", m, m) @ x == x @ self._diagonal("i", n, n)
            ),
            "symmetric": lambda: x == x.T,
            "skew-symmetric": lambda: -x == x.T,
            "hermitian": lambda: x == x.H,
            "skew-hermitian": lambda: -x == x.H,
            "eta-hermitian": lambda: x == self._eta_adjoint(x),
            "unitary": lambda: one == x.H @ x == x @ x.H,
            "orthogonal": lambda: one == x.T @ x == x @ x.T,
            "lower": lambda: x == x.tril(0),
            "upper": lambda: x == x.triu(0),
            "diagonal": lambda: x == x.tril(0).triu(0),
            "invertible": lambda: rank(x) == m == n,
            "full-row-rank": lambda: rank(x) == m,
            "full-column-rank": lambda: rank(x) == n,
            "has-pinv": lambda: pinv(x).shape == (n, m),
        }
        if kind not in tests:
            raise CannotCompute(f"{kind} has no second check")
        return tests[kind]()

    def value(self, tree: Tree) -> Any:
        if tree not in self._values:
            self._values[tree] = self._evaluate(tree, [self.value(x) for x in operands(tree)])
            self._budget.look()
        return self._values[tree]

    def _evaluate(self, tree: Tree, parts: list[Any]) -> Any:
        kind = tree[0]
        if not parts:
            _, first, size = resized(tree, self._sizes)
            if kind == "scalar":
                return self._diagonal(self._eta if first == "eta" else first, size, size)
            return self._diagonal("1" if kind == "eye" else "0", first, size)
        x = parts[0]
        operations: dict[str, Callable[[], Any]] = {
            "add": lambda: reduce(operator.add, parts),
            "mul": lambda: reduce(self._multiply, parts),
            "power": lambda: reduce(self._multiply, parts * tree[2], self._diagonal("1", *x.shape)),
            "block": lambda: self._block(tree[1], parts),
            "neg": lambda: -x,
            "T": lambda: x.T,
            "H": lambda: x.H,
            "etaH": lambda: self._eta_adjoint(x),
            "conj": lambda: x.conj(),
            "inv": lambda: inv(x),
            "pinv": lambda: pinv(x),
            "std": lambda: x.std,
            "inf": lambda: x.inf,
            "tril": lambda: x.tril(0),
            "triu": lambda: x.triu(0),
            "below": lambda: x.tril(-1),
            "above": lambda: x.triu(1),
        }
        if kind not in operations:
            raise CannotCompute(f"{kind} has no second check")
        return operations[kind]()

    def _multiply(self, x: Any, y: Any) -> Any:
        self._budget.look()
        return x @ y

    def _read(self, literal: str) -> Any:
        return matrix(literal, field=self._field)

    def _diagonal(self, entry: str, rows: int, cols: int, offset: int = 0) -> Any:
        lines = (
            ", ".join(entry if r == c + offset else "0" for c in range(cols)) for r in range(rows)
        )
        return self._read(f"[{'; '.join(lines)}]")

    def _eta_adjoint(self, x: Any) -> Any:
        m, n = x.shape
        return -(self._diagonal(self._eta, n, n) @ x.H @ self._diagonal(self._eta, m, m))

    def _block(self, width: int, blocks: list[Any]) -> Any:
        *tops, rows = accumulate((x.shape[0] for x in blocks[::width]), initial=0)
        *lefts, cols = accumulate((x.shape[1] for x in blocks[:width]), initial=0)
        placed = (
            self._multiply(self._diagonal("1", rows, x.shape[0], tops[n // width]), x)
            @ self._diagonal("1", x.shape[1], cols, -lefts[n % width])
            for n, x in enumerate(blocks)
        )
        return reduce(operator.add, placed)


class Recheck(ExactValues):
    def __init__(self, example: Example, budget: Budget) -> None:
        eta = TEXT.expression(example.eta[2]) if example.eta else ""
        super().__init__(example.field, example.sizes, eta, budget)
        for name, tree in example.matrices.items():
            self.bind(name, self._read(TEXT.expression(tree)))

    def satisfies_hypotheses(self, statement: Statement) -> bool:
        for d in statement.let:
            x = self._values["matrix", d.name]
            if x.shape != tuple(size_value(size, self._sizes) for size in (d.rows, d.cols)):
                return False
            if "dual" not in d.properties and x != x.std:
                return False
        if self._eta:
            eta = ("scalar", "eta", 1)
            if not self.holds(("=", ("mul", eta, eta), ("scalar", "-1", 1))):
                return False
        return all(map(self.holds, statement.hypotheses()))

"""Formulas that `ds.sym` derives, evaluated on each backend against the numeric library."""

from collections.abc import Callable, Iterator
from typing import Any

import dualsym as ds
from dualsym_proofs.samples import FIELDS, deficient, obstructed

SECTION = "Derived formulas against the library"
# Each backend, with its digits and the relative difference that it is allowed.
BACKENDS = (("exact", None, None), ("mp", 40, 1e-35), ("float", None, 1e-11))

Convert = Callable[[ds.Matrix], ds.Matrix]
Agree = Callable[[ds.Matrix, ds.Matrix], bool]


def settings() -> Iterator[tuple[str, str, Convert, Agree]]:
    for field in FIELDS:
        for backend, dps, rtol in BACKENDS:

            def convert(A: ds.Matrix, backend: Any = backend, dps: Any = dps) -> ds.Matrix:
                return A.to(backend, dps=dps)

            def agree(A: ds.Matrix, B: ds.Matrix, rtol: Any = rtol) -> bool:
                return A.backend == B.backend and A.equals(B, rtol=rtol)

            yield f"{field}, {backend}", field, convert, agree


@ds.statement("derived-pinv", "The derived parts of pinv are those of ds.pinv", section=SECTION)
def pinv() -> Iterator[ds.Check]:
    sym = ds.sym
    A = sym.dual("A", "m", "n")
    std, inf = parts = sym.parts(sym.pinv(A), over=FIELDS)
    for label, field, convert, agree in settings():
        at = {A: convert(deficient(field))}
        value = sym.evaluate(std + sym.eps * inf, at)
        yield ds.Check(f"{label}, the value", agree(value, ds.pinv(at[A])))
        truths = [sym.evaluate(parts.conditions, x) for x in (at, {A: convert(obstructed(field))})]
        yield ds.Check(f"{label}, the condition", truths == [[True], [False]])


@ds.statement("derived-sylvester", "The derived solutions of AX − YB = C", section=SECTION)
def sylvester() -> Iterator[ds.Check]:
    sym = ds.sym
    A, B, C = sym.dual("A", "m", "n"), sym.dual("B", "p", "q"), sym.dual("C", "m", "q")
    X, Y = sym.dual("X", "n", "q"), sym.dual("Y", "m", "p")
    equation, exist = sym.equal(A * X, Y * B + C), [sym.exists(sym.pinv(x)) for x in (A, B)]
    solution = sym.solve(equation, [X, Y], assume=exist, over=FIELDS)
    for label, field, convert, agree in settings():
        a, b = deficient(field), ds.random(1, 2, "dual", field=field, seed=0)
        c = (
            a @ ds.random(3, 2, "dual", field=field, seed=3)
            - ds.random(4, 1, "dual", field=field, seed=4) @ b
        )
        at = {A: convert(a), B: convert(b), C: convert(c)}
        x, y = ds.sylvester(
            at[A], at[B], at[C], W=convert(ds.random(3, 2, "dual", field=field, seed=5))
        )
        chosen = at | dict(zip(solution.parameters, (x, y), strict=True))
        reached = sym.evaluate(list(solution.general.values()), chosen)
        yield ds.Check(f"{label}, that of ds.sylvester is one", all(map(agree, reached, (x, y))))
        x, y = sym.evaluate(list(solution.particular.values()), at)
        yield ds.Check(f"{label}, the particular one", agree(at[A] @ x, y @ at[B] + at[C]))
        others = at | {C: convert(ds.random(4, 2, "dual", field=field, seed=7))}
        truths = [sym.evaluate(solution.conditions, values) for values in (at, others)]
        yield ds.Check(f"{label}, the condition", truths == [[True], [False]])


@ds.statement("derived-lu", "The derived ε parts of L and U are those of ds.lu", section=SECTION)
def lu() -> Iterator[ds.Check]:
    sym = ds.sym
    A, L = sym.dual("A", "n", "n"), sym.dual("L", "n", "n", "unit-lower")
    U = sym.dual("U", "n", "n", "upper", "invertible")
    solution = sym.solve(sym.equal(A, L * U), [sym.inf(L), sym.inf(U)], over=FIELDS)
    for label, field, convert, agree in settings():
        a = convert(ds.random(3, 3, "dual", field=field, seed=0) + 9 * ds.eye(3))
        _, lower, upper, _ = ds.lu(a, "none")
        values = sym.evaluate(list(solution.general.values()), {A: a, L: lower.std, U: upper.std})
        yield ds.Check(label, all(map(agree, values, (lower.inf, upper.inf))))


@ds.statement("derived-cholesky", "The derived ε part of L is that of ds.cholesky", section=SECTION)
def cholesky() -> Iterator[ds.Check]:
    sym = ds.sym
    A, L = sym.dual("A", "n", "n"), sym.dual("L", "n", "n", "lower", "invertible")
    equations = [sym.equal(A, L * L.H), sym.real(sym.diag(L))]
    (formula,) = sym.solve(equations, sym.inf(L), over=FIELDS[:2]).general.values()
    for label, field, convert, agree in settings():
        if field != "quaternion":
            tall = ds.random(3, 2, "dual", field=field, seed=0)
            factor = ds.cholesky(a := convert(tall @ tall.H + ds.eye(3)))
            yield ds.Check(label, agree(sym.evaluate(formula, {A: a, L: factor.std}), factor.inf))

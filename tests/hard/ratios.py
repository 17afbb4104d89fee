"""Scaled residuals of every decomposition on the hard families.

A ratio is ‖left − right‖ / (n·u·scale) in the spectral norm. The scale of a standard part is the
product of the factors' norms, or ‖A_s‖ if a factorization of A is judged. That of an ε part is the
ε part of the same product. In `pinv` and `lstsq` the ε part of X counts with the size
‖A_s†‖‖A_i‖‖X_s‖ that it has without cancellation, since rounding A_i moves it by u times that.

`python -m tests.hard.ratios` prints the worst ratios of each decomposition.
"""

import warnings
from collections import defaultdict

import flint
import mpmath
import numpy as np
from flint import acb, acb_mat, arb

import dualsym as ds
from tests.hard.families import FAMILIES, ORDER, Source
from tests.support import FIELDS

DPS = 20
ROUNDOFF = {"float": np.finfo(float).eps, "mp": 10.0**-DPS / 5}
JUDGE_BITS = 200
ETA = ("2/3", "-1/3", "2/3")


def _complex_form(part, shape, doubled):
    """Over ℍ, the matrix [a, b; −conj b, conj a] for a + bj."""

    def entries(real, imaginary=None):
        values = [
            acb(real[at]) if imaginary is None else acb(real[at], imaginary[at])
            for at in np.ndindex(shape)
        ]
        return np.array(values, dtype=object).reshape(shape)

    a, b = (
        (entries(*part[:2]), entries(*part[2:]))
        if isinstance(part, tuple)
        else (entries(part), None)
    )
    if doubled:
        b = a * 0 if b is None else b
        a = np.block([[a, b], [-np.conj(b), np.conj(a)]])
    return acb_mat(*a.shape, a.ravel().tolist())


def _norm(matrix):
    entries = matrix.mid().entries()
    largest = max((abs(entry).mid() for entry in entries), default=0)
    if largest == 0:
        return arb(0)
    scaled = np.array([complex(entry / largest) for entry in entries])
    return largest * float(np.linalg.norm(scaled.reshape(matrix.nrows(), -1), 2))


def _side(factors, doubled, uncancelled):
    product = sizes = None
    for factor in factors:
        std, inf = (_complex_form(part, factor.shape, doubled) for part in factor.to_mpmath())
        own = _norm(std), _norm(inf)
        if uncancelled is not None and any(factor is X for X in uncancelled[1:]):
            own = own[0], own[1].max(own[0] * uncancelled[0])
        if product is None:
            product, sizes = (std, inf), own
        else:
            product = product[0] * std, product[0] * inf + product[1] * std
            sizes = sizes[0] * own[0], sizes[0] * own[1] + sizes[1] * own[0]
    return product, sizes


def ratios(left, right, backend, factorization=False, uncancelled=None):
    doubled = any(factor.field == "quaternion" for factor in (*left, *right))
    order = max(1, *(size for factor in (*left, *right) for size in factor.shape))
    with flint.ctx.workprec(JUDGE_BITS), mpmath.workprec(JUDGE_BITS):
        (first, sizes), (second, other_sizes) = (
            _side(side, doubled, uncancelled) for side in (left, right)
        )
        scales = [a.max(b) for a, b in zip(sizes, other_sizes, strict=True)]
        scales[0] = other_sizes[0] if factorization else scales[0]
        gaps = [_norm(a - b) for a, b in zip(first, second, strict=True)]
        unit = order * ROUNDOFF[backend]
        return [
            0.0 if gap == 0 else float(gap / scale / unit)
            for gap, scale in zip(gaps, scales, strict=True)
        ]


def _orthonormal(basis):
    return [basis.H, basis], [ds.eye(basis.shape[1])]


def _spectral(function, adjoint):
    def equations(A):
        result = function(A)
        U, S, V = result if len(result) == 3 else (result.V, result.S, result.V)
        return [([U, S, adjoint(V)], [A], True), _orthonormal(U), _orthonormal(V)]

    return equations


def _product(function):
    return lambda A: [(list(function(A)), [A], True)]


def _lu(A):
    found = _product(ds.lu)(A)
    try:
        return found + _product(lambda M: ds.lu(M, "complete"))(A)
    except ds.CannotCompute as refusal:
        # The largest entries of Kahan's matrix hide its rank, and saying so is the right answer.
        if "does not reveal" not in str(refusal):
            raise
        return found


def _cholesky(A):
    P, L = ds.cholesky(A, pivot=True)
    found = [([P, L, L.H, P.T], [A], True)]
    if L.shape[1] == A.shape[0]:
        L = ds.cholesky(A)
        found.append(([L, L.H], [A], True))
    return found


def _qr(A):
    Q, R, P = ds.qr(A, pivot=True)
    found = [([Q, R, P.T], [A], True), _orthonormal(Q)]
    if ds.rank(A[:, : min(A.shape)]) == min(A.shape):
        Q, R = ds.qr(A)
        found += [([Q, R], [A], True), _orthonormal(Q)]
    return found


def _polar(A):
    U, H = ds.polar(A)
    return [([U, H], [A], True), _orthonormal(U if A.shape[0] >= A.shape[1] else U.H)]


def _relative_step(A, inverse):
    """‖A_s†‖‖A_i‖."""
    with flint.ctx.workprec(JUDGE_BITS):
        return _side([inverse.std, A.inf], A.field == "quaternion", None)[1][0]


def _pinv(A):
    X = ds.pinv(A)
    adjoint = X.H
    sides = ([A, X, A], [A]), ([X, A, X], [X]), ([A, X], [adjoint, A.H]), ([X, A], [A.H, adjoint])
    return [(*pair, False, (_relative_step(A, X), X, adjoint)) for pair in sides]


def _solve(A):
    if A.shape[0] != A.shape[1] or ds.rank(A) < A.shape[0]:
        return []
    B = A[::-1, :2]
    return [([A, ds.solve(A, B)], [B]), ([A, ds.inv(A)], [ds.eye(A.shape[0])])]


def _lstsq(A):
    B = A[::-1, :2]
    X = ds.lstsq(A, B)
    return [([A.H, A, X], [A.H, B], False, (_relative_step(A, ds.pinv(A)), X))]


def _sylvester(A):
    if 0 in A.shape:
        return []
    B, ones = A[:1, :], ds.matrix(np.ones((A.shape[0], 1))).to(A.backend, dps=A.dps)
    C = A - ones @ B
    X, Y = ds.sylvester(A, B, C)
    unit = ds.norm(B).std or 1
    return [([ds.block([[A, -Y * unit]]), ds.block([[X], [B / unit]])], [C])]


def _lowrank(A):
    rank = min(2, ds.rank(A))
    best = ds.lowrank(A, rank)
    return [([best.std.H, best], [best.std.H, A])] if rank else []


def _unless_defective(equations):
    """Within the tolerance of a Jordan block, saying so is the right answer."""

    def checked(A):
        try:
            return equations(A)
        except ds.DoesNotExist:
            if float(ds.norm(A).std * ds.norm(ds.pinv(A.std, rtol=1e-40)).std) < 1e13:
                raise
            return []

    return checked


def _square(equations):
    return lambda A: equations(A) if A.shape[0] == A.shape[1] else []


def _eig(A):
    V, L = ds.eig(A)
    return [([A, V], [V, L])]


def _of_unit_norm(A):
    return A / (ds.norm(A).std or 1)


def _expm(A):
    A = _of_unit_norm(A) * 3
    return [([ds.expm(A)], [ds.enclose(ds.expm, A, dps=30).mid])]


def _logm(A):
    if ds.rank(A) < A.shape[0]:
        return []
    X, unit = ds.logm(A), _of_unit_norm(A.std)
    back = ds.enclose(ds.expm, ds.logm(unit), dps=30).mid
    return [([A, X], [X, A], False, (_relative_step(A, ds.inv(A)), X)), ([back], [unit])]


def _sqrtm(A):
    X = ds.sqrtm(A)
    return [([X, X], [A])]


def _solve_sylvester(A):
    B = ds.matrix("[2, 1 + eps; -1, 3]").to(A.backend, dps=A.dps) * (ds.norm(A).std or 1)
    C = A @ ds.matrix(np.ones((A.shape[0], 2))).to(A.backend, dps=A.dps)
    X = ds.solve_sylvester(A, B, C)
    # The sum of two products as one, with factors of like size.
    unit = ds.norm(B).std
    return [([ds.block([[A, X * unit]]), ds.block([[X], [B / unit]])], [C])]


def _commuting_inverse(function):
    def equations(A):
        X = function(A)
        sides = [([A, X, A], [A]), ([X, A, X], [X])]
        sides += [([A, X, X], [X])] if function is ds.core_inverse else [([A, X], [X, A])]
        return [(*pair, False, (_relative_step(A, X), X)) for pair in sides]

    return _square(_unless_defective(equations))


def _moore_det(A):
    """Of a shift of A that is well conditioned, against the product of its eigenvalues."""
    if not A.shape[0]:
        return []
    A = _of_unit_norm(A) + 2 * ds.eye(A.shape[0], backend=A.backend, dps=A.dps)
    exact = A.to("exact")
    values = ds.eigh((exact + exact.H).to("mp", dps=40) / 2).S.diagonal()
    return [([ds.matrix([[ds.moore_det(A)]])], [ds.matrix([[value]]) for value in values])]


def _products(A):
    A, B = A[:3, :3], ds.matrix("[2, 1 + eps, 0; -1, 3, 5; 1, 1, 7]").to(A.backend, dps=A.dps)
    B, picked = B[: A.shape[0], : A.shape[0]], slice(None, None, A.shape[0] + 1)
    return [
        ([ds.kron(B.T, A), ds.vec(B)], [ds.vec(A @ B @ B)]),
        ([ds.hadamard(A, B)], [ds.kron(A, B)[picked, picked]]),
    ]


def _hermitian(M):
    return M.H


def _eta_adjoint(M):
    return M.eta_H(ETA) if M.field == "quaternion" else M.T


#: By name: the involution that the input respects, whether it is indefinite, and its equations.
DECOMPOSITIONS = {
    "eigh": (_hermitian, True, _spectral(ds.eigh, _hermitian)),
    "atdsvd": (_hermitian, True, _spectral(ds.atdsvd, _hermitian)),
    "takagi": (
        _eta_adjoint,
        True,
        _spectral(lambda A: ds.takagi(A, ETA if A.field == "quaternion" else None), _eta_adjoint),
    ),
    "cholesky": (_hermitian, False, _cholesky),
    "svd": (None, None, _spectral(ds.svd, _hermitian)),
    "polar": (None, None, _polar),
    "qr": (None, None, _qr),
    "lu": (None, None, _lu),
    "rank_factor": (None, None, _product(ds.rank_factor)),
    "pinv": (None, None, _pinv),
    "solve, inv": (None, None, _solve),
    "lstsq": (None, None, _lstsq),
    "sylvester": (None, None, _sylvester),
    "lowrank": (None, None, _lowrank),
}
FACTORIZATIONS = tuple(DECOMPOSITIONS)
DECOMPOSITIONS |= {
    "eig": (None, None, _square(_unless_defective(_eig))),
    "eig, Hermitian": (_hermitian, True, _eig),
    "expm": (None, None, _square(_expm)),
    "logm": (_hermitian, False, _logm),
    "sqrtm": (_hermitian, False, _sqrtm),
    "solve_sylvester": (None, None, _square(_solve_sylvester)),
    "drazin": (_hermitian, True, _commuting_inverse(ds.drazin)),
    "group_inverse": (None, None, _commuting_inverse(ds.group_inverse)),
    "core_inverse": (None, None, _commuting_inverse(ds.core_inverse)),
    "moore_det": (_hermitian, True, _moore_det),
    "kron, hadamard, vec": (None, None, _square(_products)),
}


def worst_ratios(family, field, backend, names=None):
    """By decomposition, the worst standard and ε ratio."""
    source, worst = Source(field), {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ds.IllDetermined)
        warnings.simplefilter("ignore", ds.NotUnique)
        general = [family.general(source, (0, 0))]
        if general[0].shape[0] <= ORDER:
            general += [family.general(source, extra) for extra in [(2, 0), (0, 2)]]
        for name, (adjoint, signed, equations) in DECOMPOSITIONS.items():
            if (name == "atdsvd" and field != "real") or name not in (names or DECOMPOSITIONS):
                continue
            inputs = general if adjoint is None else [family.self_adjoint(source, adjoint, signed)]
            found = [[0.0, 0.0]]
            for A in inputs:
                for left, right, *factorization in equations(
                    A.to(backend, dps=DPS if backend == "mp" else None)
                ):
                    found.append(ratios(left, right, backend, *factorization))
            worst[name] = np.max(found, axis=0)
    return worst


def main():
    table = defaultdict(lambda: np.zeros(4))
    for family in FAMILIES.values():
        for field in FIELDS:
            for place, backend in enumerate(ROUNDOFF):
                for name, worst in worst_ratios(family, field, backend).items():
                    at = slice(2 * place, 2 * place + 2)
                    table[name][at] = np.maximum(table[name][at], worst)
    print("| decomposition | float, standard | float, ε | mp, standard | mp, ε |")
    print("|---|---|---|---|---|")
    for name, row in table.items():
        print(f"| {name} | " + " | ".join(f"{ratio:.1f}" for ratio in row) + " |")


if __name__ == "__main__":
    main()

"""Ways to turn any two matrices X and Y of one size into a matrix with some property."""

import operator

from dualsym.prover.arithmetic import functions as f
from dualsym.prover.arithmetic.small import Small, eye


def _one(x: Small) -> Small:
    return eye(x.rows, x.cols, x.d)


def gram(x: Small, y: Small) -> Small:
    return y.adjoint() @ y


def two_grams(x: Small, y: Small) -> Small:
    return x.adjoint() @ x + y @ y.adjoint()


def squared_gram(x: Small, y: Small) -> Small:
    """Its square root is rational."""
    return f.power(gram(x, y), 2)


def off_diagonal(x: Small, y: Small) -> Small:
    return y.band(operator.ne)


def unit_diagonal(x: Small, y: Small) -> Small:
    return x.band(operator.ne) + _one(x)


def spread(x: Small, y: Small) -> Small:
    """Each diagonal entry is raised until it differs from those before it."""
    values: list[Small] = []
    for n in range(x.rows):
        value = f.entry(x, n, n)
        while any((value - other).is_zero() for other in values):
            value += _one(value)
        values.append(value)
    return Small.build(x.rows, x.cols, x.d, lambda r, c: values[r].parts()[0] if r == c else ())


def projector(x: Small, y: Small) -> Small:
    return x @ x.pinv()


def oblique_projector(x: Small, y: Small) -> Small:
    return x @ (y @ x).pinv() @ y


def sheared_triangle(x: Small, y: Small) -> Small:
    shear = _one(x) + y.band(operator.gt)
    return shear @ x.band(operator.lt) @ shear.inv()


def strict_triangle(x: Small, y: Small) -> Small:
    above = x.band(operator.lt)
    return x.band(operator.gt) if above.is_zero() else above


def rotated_diagonal(x: Small, y: Small) -> Small:
    skew = y - y.adjoint()
    u = (_one(x) - skew) @ (_one(x) + skew).inv()
    return u @ x.band(operator.eq) @ u.adjoint()


def shifted_skew(x: Small, y: Small) -> Small:
    """It is normal, and even a real one has complex eigenvalues."""
    return x - x.adjoint() + f.kron(f.real_part(f.entry(y, 0, 0)), _one(x))


def commutator(x: Small, y: Small) -> Small:
    return x @ y - y @ x


def anticommutator(x: Small, y: Small) -> Small:
    return x @ y + y.adjoint() @ x


def semidefinite_slope(x: Small, y: Small) -> Small:
    return anticommutator(x, y) + gram(x, y)


def same_rank_slope(x: Small, y: Small) -> Small:
    return x @ x.pinv() @ y + y @ x.pinv() @ x

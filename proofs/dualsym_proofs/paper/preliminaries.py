"""Section 2: dual numbers and dual unitary matrices."""

from collections.abc import Iterator
from functools import partial

import dualsym as ds
from dualsym_proofs.parts import claim
from dualsym_proofs.samples import FIELDS, generic

entry = partial(ds.statement, section="§2 Dual matrices")


@entry(
    "dual-block-form",
    "§2.1: a + εb behaves as [a, b; 0, a]",
    expect="proved",
    claims=claim("dual-block-form"),
)
def dual_block_form() -> Iterator[ds.Check]:
    A, B = generic("a", 2, 3), generic("b", 3, 2)
    product = ds.from_block_form(A.block_form() @ B.block_form())
    yield ds.Check("block_form keeps a product of generic matrices", product == A @ B)


@entry(
    "unitary-transpose",
    "§2.1: a dual unitary matrix has A_s A_sᵀ = I",
    expect="refuted",
    claims=claim("unitary-transpose"),
    fixed="unitary-conditions",
    place="§2.1",
    correction="Write ᴴ for ᵀ in both conditions. Over ℝ they stand.",
)
def unitary_transpose() -> Iterator[ds.Check | ds.Counterexample]:
    """The statement is true over ℝ. Over ℂ and ℍ it needs the conjugate transpose."""
    A = ds.matrix("[i]")
    yield ds.Check("A is unitary, and A_s A_sᵀ = −I", A.is_unitary() and -ds.eye(1) == A @ A.T)
    yield ds.Counterexample({"A": A})


@entry(
    "unitary-conditions",
    "A is dual unitary iff A_s A_sᴴ = I and A_s A_iᴴ + A_i A_sᴴ = 0",
    expect="proved",
    claims=claim("unitary-conditions"),
)
def unitary_conditions() -> Iterator[ds.Check]:
    for field in FIELDS:
        A = ds.random(3, 3, "dual", "unitary", field=field, seed=0)
        meets = A.std @ A.std.H == ds.eye(3) and A.std @ A.inf.H + A.inf @ A.std.H == 0
        yield ds.Check(
            f"is_unitary accepts a {field} matrix that meets both", meets and A.is_unitary()
        )
        yield ds.Check("and refuses 1 + ε times it", not ((1 + ds.eps) * A).is_unitary())

SQUARES = "let A, B: n x n dual | let U: n x n unitary | let D: n x n real diagonal"
ROOT = "(U*D*D*U^H)"

PAIRS = [
    f"{SQUARES} | {x}"
    for x in ("A^H*A ; B^H*B", "eps*A^H*A ; B^H*B", "A + A^H ; B^H*B", "trace(A^H*A) ; B^H*B")
]

RECIPES = {
    "root": [f"{SQUARES} | {ROOT}*{ROOT}"],
    "dual_root": [f"{SQUARES} | (I + {ROOT})^2 + eps*({x})" for x in ("A + A^H", "A")],
    "unique_root": [f"{SQUARES} | {ROOT}^2 ; {x}" for x in (ROOT, f"-{ROOT}")]
    + [f"{SQUARES} | D*D ; D"],
    "positive_number": [f"let A: n x n | {c}" for c in ("2", "1/3", "eps")],
    "gram_sum": [
        f"{SQUARES} | let Y: m x n dual | {x}"
        for x in (
            "A^H*B^H*B*A + Y^H*eps*Y ; B^H*B ; A ; eps*eye(m) ; Y",
            "A^H*(B + B^H)*A ; B + B^H ; A",
            "A + A^H ; eye(n) ; A",
        )
    ],
    "trace_sign": [f"{SQUARES} | {x}" for x in ("A^H*A", "eps*A^H*A", "A + A^H")],
    "kron_sign": PAIRS,
    "hadamard_sign": PAIRS[:-1],
}

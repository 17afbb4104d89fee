SQUARE = "let A, B, C, E: n x n dual | let c: scalar dual | let D: n x n real diagonal"
OBLONG = "let X, Y, Z: m x n dual | let V: n x m dual | let c: scalar dual | let u: 2 x 1"
NARROW = "let X, Y: m x n dual | let R: m x n real | let V: n x m dual | let S: n x m real"
BLOCKS = "let A: m x m dual | let B: m x n dual | let C: n x m dual | let D: n x n dual"
PAIRS = [f"{NARROW} | {x}" for x in ("X ; V", "R ; V", "X ; S")]
LIKE_PAIRS = [f"{NARROW} | {x}" for x in ("X ; Y", "R ; Y", "X ; R")]
REPEATED = [f"{OBLONG} | u ; {x} ; V" for x in ("X", "X - X", "eps*X", "c")]
NEARLY_NILPOTENT = [
    f"{SQUARE} | let P: n x n invertible | {x}"
    for x in ("A", "P*tril(A, -1)*inv(P) + eps*B", "tril(A, -1)", "tril(A, -1) + D")
]

RECIPES = {
    "trace_transpose": [f"{SQUARE} | A"],
    "trace_turn": PAIRS,
    "trace_multiple": [f"{SQUARE} | c ; A"],
    "trace_weights": [
        *(f"{SQUARE} | {x} ; B" for x in ("gaps(D, A)", "sums(D, A)")),
        *(f"{OBLONG} | {x} ; V" for x in ("tril(X, -1)", "hadamard(X, Y)", "triu(X, 1)")),
    ],
    "trace_nilpotent": NEARLY_NILPOTENT,
    "det_unipotent": NEARLY_NILPOTENT,
    "kron_blocks": [f"{NARROW} | {x}" for x in ("[X, Y; Y, R] ; V", "[X; R] ; Y")],
    "kron_diagonal": [f"{BLOCKS} | A ; D"],
    "hadamard_blocks": [f"{NARROW} | [X, Y; Y, R] ; [Y, R; X, X]"],
    "no_length": [f"{OBLONG} | {x}" for x in ("X", "eps*X", "eps*X ; eps*V", "X ; eps*V")],
    "some_length": [f"{OBLONG} | {x}" for x in ("X", "eps*X")],
    "size_inverse": [f"{OBLONG} | X"],
    "interchange": PAIRS,
    "central": [f"{OBLONG} | {x} ; X" for x in ("c", "c + c^H", "c - c^H")],
    "repeated_product": [f"{OBLONG} | u ; X ; V ; Y"],
    "repeated_conjugate": REPEATED,
    "repeated_zero": REPEATED,
    "repeated_cancel": REPEATED,
    "kron_trace": [f"{BLOCKS} | A ; D"],
    "kron_lower": [f"{BLOCKS} | {x}" for x in ("tril(B) ; tril(D)", "tril(A) ; D", "B ; tril(D)")],
    "vec_left": PAIRS[:1],
    "vec_right": PAIRS,
    "vec_inner": LIKE_PAIRS[:1],
    "vec_entries": [f"{OBLONG} | {x}" for x in ("X", "X - X", "eps*X")],
    "hadamard_order": LIKE_PAIRS,
    "hadamard_grouping": [f"{OBLONG} | X ; Y ; Z"],
    "hadamard_adjoint": LIKE_PAIRS[:1],
    "hadamard_transpose": LIKE_PAIRS[:1],
    "hadamard_places": LIKE_PAIRS[:1],
    "hadamard_identity": [f"{OBLONG} | X"],
    "hadamard_rows": [f"{OBLONG} | {d} ; X ; Y" for d in ("diag(X*V)", "tril(X*V)")],
    "hadamard_mixed": [f"{NARROW} | X ; {x} ; V" for x in ("V ; Y", "S ; Y", "V ; R")],
    "det_product": [
        f"{SQUARE} | {x}"
        for x in ("A*B + 0*C ; A*B", "A*B*C ; (A*B + 0*C)*C", "A*B ; C", "A ; std(A)")
    ],
    "det_multiple": [f"{SQUARE} | c ; A"],
    "det_identity": [f"{SQUARE} | A"],
    "det_transpose": [f"{SQUARE} | A"],
    "det_adjoint": [f"{SQUARE} | A"],
    "det_invertible": [f"{SQUARE} | {x}" for x in ("A", "eps*A", "A*D")],
    "det_triangle": [f"{SQUARE} | {x}" for x in ("tril(A)", "triu(A)", "A", "tril(A) + eps*B")],
    "det_blocks": [
        f"{BLOCKS} | [{x}]"
        for x in (
            *("A, B; C, D", "A, B; 0*C, D", "A, 0*B; C, D", "A, B; eps*C, D"),
            *("A, B, B; 0*C, D, C*B; 0*C, D*D, D", "A, B, B; 0*C, D, C*B; C, D*D, D"),
        )
    ],
    "det_commuting": [
        f"{SQUARE} | [{x}]"
        for x in ("A, B; C, E", "A, B; A*A, E", "A, A*A; C, E", "A, B; C, B*B", "A, B; C, C*C")
    ],
    "det_kron": [f"{BLOCKS} | A ; D"],
    "det_expansion": [f"let A: {n} x {n} dual | A" for n in range(1, 6)],
    "index_bound": [f"{SQUARE} | {x}" for x in ("A", "tril(A, -1)", "tril(A, -1) + D")],
}
NOT_OVER_H = [name for name in RECIPES if name.startswith("det_")]

DUAL = "let A, B, C: n x n dual"
D = "let D: n x n real diagonal | let E: n x n dual diagonal | let X, C: n x n dual"
QUOTIENTS = ("gaps", "sums")

RECIPES = {
    "same_value": [
        f"{DUAL} | {f}(A) ; {f}({x})"
        for f in ("drazin", "trace", "rank")
        for x in ("A + B - B", "std(A)", "B")
    ],
    "unique_inverse": [
        f"{DUAL} | {f}(A) ; {g}"
        for f in ("pinv", "group", "core")
        for g in ("pinv(A)", "drazin(A)", "drazin(A)*A*pinv(A)", "B")
    ],
    "every_middle": [
        f"let A: m x n dual | let B: p x q dual | {x}" for x in ("A ; B", "eps*A ; B", "A^H ; A")
    ],
    "drazin": [f"{DUAL} | A"],
    "core_range": [
        f"{DUAL} | A ; {x}"
        for x in ("drazin(A) ; drazin(A)", "A ; pinv(A)", "A ; drazin(A)", "B ; C")
    ],
    "core_corange": [
        f"{DUAL} | A ; {x}"
        for x in ("drazin(A) ; drazin(A)", "A ; pinv(A)", "A ; drazin(A)", "B ; C")
    ],
    "division": ["let c: scalar dual | c"],
    "scaled_rows": [f"{D} | let Y: n x m dual | {x}" for x in ("E ; Y", "tril(C) ; Y")],
    "strict_triangle": [f"{DUAL} | {x}" for x in ("tril(A, -1)", "triu(A, 1)", "tril(A)")],
    "separation": [
        *(f"{D} | E ; {x}" for x in ("X", "diag(X)", "E*E")),
        "let E: n x n real distinct | E ; E*E",
    ],
    "block_triangle": [
        f"let A: m x m dual | let B: m x n dual | let C: n x n dual | {x}"
        for x in ("[A, B; B^T, C]", "[B, A; C, B^T]", "[A, B, A]", "[A, B; B^H, C; A, B]")
    ],
    "real_separation": [f"{D} | {x}" for x in ("D ; X", "D ; diag(X)", "E ; X", "re(E) ; X")],
    "quotient_rest": [f"{D} | {f}({d}, X)" for f in QUOTIENTS for d in "DE"],
    "quotient_zero": [
        f"{D} | {f}({d}, {x})" for f in QUOTIENTS for d in "DE" for x in ("X", "I - D*pinv(D)")
    ],
    "quotient_factor": [
        f"{D} | {f}({d}, X) ; {c}"
        for f in QUOTIENTS
        for d in "DE"
        for c in ("C", "E", "C - gaps(D, C)*D + D*gaps(D, C)")
    ],
    "quotient_entries": [f"{D} | {f}({d}, X)" for f in QUOTIENTS for d in "DE"],
}

LET = "let A, B: m x n dual | let p: natural | let c: scalar real"

RECIPES = {
    "least_count": [f"{LET} | {x}" for x in ("rank(A)", "m", "p", "p*n", "c", "rank(A) - n")],
    "rank_zero": [f"{LET} | {x}" for x in ("A", "eps*A", "A - B")],
    "rank_factors": [f"{LET} | let U: m x q | let V: q x n | {x} ; V" for x in ("U*V", "A")],
    "whole_number": [
        f"{LET} | {x}"
        for x in ("rank(A) - rank(B)", "2*rank(A) - n", "p*m - 1", "rank(A)/2", "c", "eps*n")
    ],
}

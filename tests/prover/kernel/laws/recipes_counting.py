LET = "let A, B: m x n dual | let p: natural | let c: scalar real"

RECIPES = {
    "least_count": [f"{LET} | {x}" for x in ("rank(A)", "m", "p", "p*n", "c", "rank(A) - n")],
    "rank_zero": [f"{LET} | {x}" for x in ("A", "eps*A", "A - B")],
    "whole_number": [
        f"{LET} | {x}"
        for x in ("rank(A) - rank(B)", "2*rank(A) - n", "p*m - 1", "rank(A)/2", "c", "eps*n")
    ],
}

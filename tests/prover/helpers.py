"""Short ways to write a claim in a test, and random claims."""

import dualsym as ds

FIELDS = ("real", "complex", "quaternion")
EXTRAS = "let D: n x n real diagonal | let u, v: n x 1 | let p: natural"


def claim(body):
    """One claim, with | between its lines."""
    return ds.parse_claims("claim c\n" + body.replace("|", "\n"))[0]


def decide(body, timeout=30):
    return ds.prove(claim(body), timeout=timeout)


def random_expression(random, field, depth, whole=False):
    """A square expression in A, B and C, and if `whole`, in the names of EXTRAS too."""
    scalars = ["2", "eps", *["i"] * (field != "real"), *["j", "eta"] * (field == "quaternion")]
    if depth == 0 or random.random() < 0.15:
        return random.choice(["A", "A", "B", "B", "C", "(A - A + I)" if whole else "I"])
    x, y = (random_expression(random, field, depth - 1, whole) for _ in range(2))
    forms = [f"{x}*{y}"] * 5 + [f"({x} + {y})", f"({x} - {y})", f"{random.choice(scalars)}*{x}"]
    forms += [f"({x})^{mark}" for mark in ("T", "H", "2", *["etaH"] * (field == "quaternion"))]
    forms += [f"{name}({x})" for name in ("conj", "pinv", "inv", "std", "inf", "tril", "triu")]
    if whole:
        forms += [f"{name}({x})" for name in ("diag", "re", "drazin", "group", "core")]
        forms += [
            f"{name}({x})*{y}" for name in ("trace", "rank", *["det"] * (field != "quaternion"))
        ]
        forms += [f"{y}*trace({x})", f"hadamard({x}, {y})", f"gaps(D, {x})", f"sums(D, {x})"]
        forms += [f"trace(kron({x}, {y})*kron(B, C)^H)*A", f"(vec({x})^H*vec({y}))*B"]
        forms += [f"(u^H*{x}*v)*{y}", f"{x}*u*v^H*{y}", f"({x})^(p + 1)", f"({x})^(2*p)", f"n*{x}"]
    return random.choice([*forms, f"tril({x}, -1)"])


def random_declarations(random, field, size="n"):
    narrower = "real" if field == "real" else "complex"
    kinds = ["", "", "", "real", narrower, "symmetric", "hermitian", "skew-hermitian", "unitary"]
    kinds += ["orthogonal", "invertible", "lower", "upper", "diagonal"]
    return " | ".join(
        f"let {name}: {size} x {size} {random.choice(kinds)} {random.choice(['', '', 'dual'])}"
        for name in "ABC"
    )


# Each is true in some settings only.
TEMPTATIONS = [
    "show (X*Y)^T = (Y)^T*(X)^T",
    "show conj(X*Y) = conj(X)*conj(Y)",
    "show X*Y = Y*X",
    "show pinv((X)^T) = pinv(X)^T",
    "show pinv(X*Y) = pinv(Y)*pinv(X)",
    "show inv((X)^T) = inv(X)^T",
    "show lower(X*Y)",
    "show upper(pinv(X))",
    "show tril(X)^H = triu((X)^H)",
    "show symmetric(X*(X)^T)",
    "show invertible(I + (X)^T*X)",
    "assume (X)^H*X = 0 | show X = 0",
    "assume (X)^T*X = 0 | show X = 0",
    "assume X*Y = I | show Y*X = I",
    "assume X*X = 0 | show X = 0",
    "assume X*Y = Y*X | show (X)^H*Y = Y*(X)^H",
    "assume X*Y = 0 | show pinv(Y)*pinv(X) = 0",
    "find Z: n x n | show X*Z*X = X",
    "find Z: n x n dual lower | show X*Z = Y",
    "find Z: n x n real = X | show Z*Y = X*Y",
]


def random_claim(random):
    field = random.choice(FIELDS)
    body = random.choice(TEMPTATIONS)
    for name in "XY":
        body = body.replace(name, random_expression(random, field, random.choice((0, 0, 1, 2))))
    size = random.choice(("n", "n", "n", "1", "2"))
    body = body.replace("n x n", f"{size} x {size}")
    return claim(f"over {field} | {random_declarations(random, field, size)} | {body}")

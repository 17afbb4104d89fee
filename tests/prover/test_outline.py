from dualsym.prover.outline import outline
from tests.prover.helpers import claim


def test_abbreviations_and_witnesses_are_shown():
    body = """let A: n x n | define P = I - A*pinv(A) | define Q = P*P | define B = A
        find X: n x n = Q | define Y = X + P | show Y = 2*Q, B*inv(A) = I"""
    assert [" ".join(line) for line in outline(claim(body))] == [
        "over real",
        "let A: n x n",
        "define P = I - A*pinv(A)",
        "define Q = P*P",
        "given invertible(A)",
        "find X: n x n",
        "where Y = X + P",
        "take X = Q",
        "show Y = 2*Q",
        "show A*inv(A) = I",
    ]

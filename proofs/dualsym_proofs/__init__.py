"""The catalogue of verified statements that `dualsym verify` runs.

PYTEST_DONT_REWRITE lets a script import this package before it starts pytest.
"""

#: The heading of its reports.
TITLE = "Dual LU and Takagi decompositions: the accepted manuscript of arXiv:2501.04324, checked"
#: What a referee needs to know before the tables.
PREFACE = (
    "The manuscript is that of Xu, Wei and Yan; the published version may differ. A dual matrix is "
    "A = A_s + εA_i with ε² = 0, k is the rank of A_s, and N(A) = (I − A_sA_s†)A_i(I − A_s†A_s). "
    "DLU is the dual LU decomposition, and DMPGI the dual Moore-Penrose inverse."
)

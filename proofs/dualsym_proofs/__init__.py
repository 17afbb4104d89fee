"""The catalogue of verified statements that `dualsym verify` runs."""

#: The heading of its reports.
TITLE = "Dual LU and Takagi decompositions: the accepted manuscript of arXiv:2501.04324, checked"

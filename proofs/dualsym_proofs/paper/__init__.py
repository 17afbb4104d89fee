"""Statements of Xu, Wei and Yan's paper on dual LU and Takagi decompositions (arXiv:2501.04324)."""

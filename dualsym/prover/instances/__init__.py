"""Exact instances of a claim: small matrices that satisfy its hypotheses."""

"""Derive formulas: shorten, take parts, differentiate and solve.

Nothing here is trusted. Each result becomes a claim, and is returned only with its certificate.
"""

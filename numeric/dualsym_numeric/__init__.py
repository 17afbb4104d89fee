"""Ordinary linear algebra over ℝ, ℂ and ℍ, in float64 and at any precision. Private to dualsym.

PYTEST_DONT_REWRITE lets a script import this package before it starts pytest.
"""

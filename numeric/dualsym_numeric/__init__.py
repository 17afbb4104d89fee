"""Ordinary linear algebra over ℝ, ℂ and ℍ, in float64 and at any precision. Private to dualsym."""

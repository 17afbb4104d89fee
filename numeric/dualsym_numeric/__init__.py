"""Ordinary linear algebra over ℝ, ℂ and ℍ, in float64 and at any precision. Private to dualsym."""

# `dense` and `structured` need each other, and load only in this order.
from dualsym_numeric import dense as dense

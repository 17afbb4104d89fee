"""Semidefinite matrices, their roots, and inequalities between numbers."""

"""Dual matrices and scalars."""

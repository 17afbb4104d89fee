"""Gröbner bases and linear algebra, which remember how each fact was reached."""

"""Dual matrices and scalars."""

from dualsym.algebra import construct, functions
from dualsym.algebra.bindings import bound

bound.matrix, bound.scalar, bound.power = construct.matrix, construct.scalar, functions.power

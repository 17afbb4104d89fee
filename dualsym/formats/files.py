"""Matrices in files."""

from dualsym.formats.loading import load
from dualsym.formats.saving import save

__all__ = ["load", "save"]

"""Dual matrices over ℝ, ℂ and ℍ: exact, at any precision, or in floating point."""

from importlib import import_module

__version__ = "0.1.0"

# Loaded on first use, so that `import dualsym` and `dualsym --help` stay quick.
_HOMES = ("errors", "algebra", "decompositions", "formats", "verification", "prover")


def __getattr__(name: str) -> object:
    for home in _HOMES:
        try:
            module = import_module(f"dualsym.{home}")
        except ImportError:
            continue
        if not name.startswith("_") and name in getattr(module, "__all__", vars(module)):
            return getattr(module, name)
    raise AttributeError(f"module 'dualsym' has no attribute {name!r}")

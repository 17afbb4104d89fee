"""The exact backend."""

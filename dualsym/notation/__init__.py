"""Text and LaTeX, to and from plain entries."""

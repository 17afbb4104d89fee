"""Findings as a table in the terminal, and as a report in Markdown, LaTeX or HTML."""

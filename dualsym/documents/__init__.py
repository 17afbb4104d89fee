"""Text with formulas, and its HTML, LaTeX and Markdown. It knows nothing of matrices."""

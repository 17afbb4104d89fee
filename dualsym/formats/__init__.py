"""Reading and writing: text, LaTeX and files."""

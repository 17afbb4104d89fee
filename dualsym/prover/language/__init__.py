"""From `.claims` text or SymPy expressions to statements whose sizes agree."""

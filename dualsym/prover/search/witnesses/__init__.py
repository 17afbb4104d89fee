"""Find the matrices that a claim says exist."""

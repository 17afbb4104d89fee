"""Random matrices with given properties: a core of small blocks, and a move that keeps them."""

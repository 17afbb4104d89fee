"""That the decompositions which the paper does not treat exist."""

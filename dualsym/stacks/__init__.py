"""Many float matrices of one shape."""

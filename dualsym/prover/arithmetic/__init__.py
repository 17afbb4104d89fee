"""Fast exact matrices, for trying a claim on many instances."""

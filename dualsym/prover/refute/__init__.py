"""The search for counterexamples, and the second look that each one gets."""

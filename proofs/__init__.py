"""The catalogue of verified statements that `dualsym verify` runs."""

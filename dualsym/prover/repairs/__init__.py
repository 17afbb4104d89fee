"""For a refuted claim, the true claims beside it."""

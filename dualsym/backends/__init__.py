"""Where ordinary matrices are factored and zeros are decided: exact, mp and float."""

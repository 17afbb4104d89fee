"""A certificate as a mathematician would write it, or step by step."""

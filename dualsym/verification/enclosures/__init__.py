"""Proved bounds: the decompositions, run on balls, with exact answers to their decisions."""

"""Ranks and sizes.

`ledger` names the matrices whose ranks are in play. `elimination`, `cycles` and `inequalities` find
linear relations among those ranks, modulo the theory of `inner`. `tally` draws conclusions from the
relations, and `tactic` says what is tried when.
"""

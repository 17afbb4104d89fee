"""Ranks and sizes.

`ledger` names the matrices whose ranks are in play. `elimination`, `cycles`, `inequalities` and
`divisions` find linear relations among those ranks, modulo the theory of `inner`, in the order of
`stages`. `tally` draws conclusions from the relations, `exchange` passes them to the theory, and
`tactic` paces it all.
"""

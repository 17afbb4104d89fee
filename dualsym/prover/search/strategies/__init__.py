"""What to do with a goal, in the order of preference."""

from dualsym.prover.search.deduction import Strategy
from dualsym.prover.search.strategies import (
    connectives,
    equivalences,
    exponents,
    gaps,
    inverses,
    negations,
    numbers,
    order,
    pairings,
    quantifiers,
    ranges,
    rank_facts,
    whole_numbers,
)

DECISIVE: tuple[Strategy, ...] = (
    connectives.introduce,
    equivalences.connect,
    negations.move_inwards,
    ranges.known_ranges,
    connectives.eliminate,
    rank_facts.trade_ranks,
    inverses.name_inverses,
    ranges.wanted_ranges,
    connectives.split_goals,
    numbers.divide,
    whole_numbers.reverse_denials,
    pairings.pair,
    gaps.solve_for_gaps,
)
TENTATIVE: tuple[Strategy, ...] = (
    connectives.settle,
    inverses.identify_inverses,
    negations.exists_beyond_algebra,
    order.take_roots,
    order.use_forms,
    order.split_norms,
    quantifiers.instantiate,
    connectives.choose,
    numbers.expand_determinants,
    exponents.induct,
    exponents.take_exponents,
    numbers.divide_by_parts,
    numbers.split_on_numbers,
    whole_numbers.split_denials,
    whole_numbers.factor_by_rank,
    order.split_signs,
    connectives.use_implications,
    whole_numbers.split_comparisons,
)

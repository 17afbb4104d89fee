"""Laws: formulas that hold for all dual matrices put into them, wherever their sizes agree.

They say what is known of the operators that multiplying out leaves as new letters. `complex(X)` is
true over ℝ and ℂ, so as a premise it says that a law needs entries that commute.
"""

from . import diagonals, functions, inverses, order
from .registry import LAWS

__all__ = ["LAWS", "diagonals", "functions", "inverses", "order"]

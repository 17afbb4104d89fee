"""Exact complex numbers: rational functions in symbols, extended by square roots and real roots.

A number is a python-flint polynomial in *generators*, reduced by their defining relations, over a
polynomial in symbols. Unlike a number field with one primitive element, this stays sparse when a
result holds many unrelated square roots, as a Cholesky factor or an orthonormal basis does.
Generators may satisfy further relations, so `zero.is_zero`, not the reduced form, decides equality.
"""

import copyreg

from dualsym.exact_numbers.element import Element
from dualsym.exact_numbers.portable import from_record, to_record

copyreg.pickle(Element, lambda number: (from_record, (to_record(number),)))

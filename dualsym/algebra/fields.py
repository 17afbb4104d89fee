"""Moving a value to another number field."""

from dualsym.algebra.dual import Dual
from dualsym.algebra.equality import is_exactly_zero
from dualsym.errors import InvalidInput
from dualsym_numeric.arithmetic import FIELDS, Field
from dualsym_numeric.dense import Dense


def checked_field(field: object) -> Field:
    if not isinstance(field, str) or field not in FIELDS:
        raise InvalidInput(f"there is no field {field!r}; choose 'real', 'complex' or 'quaternion'")
    return field


def moved_to_field(dual: Dual, field: Field) -> Dual:
    """Widened, or narrowed where that drops only zeros."""
    if FIELDS.index(field) >= FIELDS.index(dual.field):
        return dual.widened(field)

    def narrowed(part: Dense) -> Dense:
        while part.field != field:
            units = "j or k" if part.field == "quaternion" else "i"
            part, dropped = part.halves()
            if not is_exactly_zero(dropped):
                raise InvalidInput(
                    f"an entry has a part in {units}, so it is not {field}; choose a wider field, "
                    "or take components()"
                )
        return part

    return dual.map(narrowed)

"""MATLAB's .mat files of version 7.3, which are HDF5 with the axes reversed."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from dualsym import limits
from dualsym.errors import InvalidInput
from dualsym.files.arrays import Variables, damage_reported
from dualsym_numeric.arithmetic import Array

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_KIND = "MATLAB v7.3"
_NUMERIC = {"double", "single", "logical"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}
_MOST_MEMBERS = 10_000


def is_hdf5(content: bytes) -> bool:
    return content.startswith((b"MATLAB 7.3", _SIGNATURE)) or content[512:520] == _SIGNATURE


def _member(group: Any, name: str) -> Any:
    import h5py

    if not isinstance(group.get(name, getlink=True), h5py.HardLink):
        raise InvalidInput(f"{name!r:.40} is a link, which is never followed; save the matrix")
    return group[name]


def _stored(dataset: Any) -> Any:
    if dataset.external or dataset.is_virtual:
        raise InvalidInput("its entries lie in other files, which are never opened; save it again")
    limits.require_few_entries(dataset.shape)
    if dataset.dtype.itemsize > 16:
        raise ValueError("the entries are not numbers")
    return dataset[()]


def _numbers(dataset: Any) -> Array:
    values = _stored(dataset)
    array: Array = values["real"] + 1j * values["imag"] if values.dtype.names else values
    if array.dtype.kind not in "biufc":
        raise ValueError("the entries are not numbers")
    return array


def _sparse(group: Any) -> Array:
    starts = _numbers(_member(group, "jc")).astype(np.int64)
    shape = int(group.attrs["MATLAB_sparse"]), len(starts) - 1
    limits.require_few_entries(shape)
    if "data" not in group:
        return np.zeros(shape)
    values, rows = _numbers(_member(group, "data")), _numbers(_member(group, "ir"))
    if starts[0] != 0 or starts[-1] != len(values):
        raise ValueError("the columns do not match the entries")
    array = np.zeros(shape, values.dtype)
    array[rows, np.repeat(np.arange(shape[1]), np.diff(starts))] = values
    return array


def _read(node: Any) -> Array:
    with damage_reported(_KIND):
        if "MATLAB_sparse" in node.attrs:
            return _sparse(node)
        if node.attrs.get("MATLAB_empty", 0):
            shape = tuple(map(int, _numbers(node)))
            limits.require_few_entries(shape)
            return np.zeros(0).reshape(shape)
        return _numbers(node).T


def _matrices(node: Any, name: str, depth: int) -> Iterator[tuple[str, Any]]:
    """Every node that is visited, with None for one that is no matrix."""
    import h5py

    if depth > limits.DEEPEST_NESTING:
        raise InvalidInput(f"it nests over the limit of {limits.DEEPEST_NESTING}; save the matrix")
    kind = node.attrs.get("MATLAB_class", b"")
    kind = kind.decode("latin-1") if isinstance(kind, bytes) else str(kind)
    yield name, node if kind in _NUMERIC else None
    if isinstance(node, h5py.Group):
        for key in node if kind == "struct" or not name else ():
            if not key.startswith("#"):
                yield from _matrices(_member(node, key), f"{name}.{key}".lstrip("."), depth + 1)
    elif h5py.check_ref_dtype(node.dtype) is h5py.Reference and kind in ("cell", ""):
        # Without a class, it is one field of an array of structs.
        outer, _, key = name.rpartition(".")
        for place, reference in enumerate(_stored(node).flat, 1):
            own = f"{name}{{{place}}}" if kind else f"{outer}({place}).{key}"
            yield from _matrices(node.file[reference], own, depth + 1)


def hdf5_variables(content: bytes) -> Variables:
    import h5py

    found: Variables = {}
    with damage_reported(_KIND):
        for count, (name, node) in enumerate(_matrices(h5py.File(io.BytesIO(content)), "", 0)):
            if count > _MOST_MEMBERS:
                raise InvalidInput(f"it has over {_MOST_MEMBERS} members; save the matrix alone")
            if node is not None:
                found[name] = partial(_read, node)
    if not found:
        raise InvalidInput(
            "it is an HDF5 file with no matrix of MATLAB's, so the order of its axes is unknown; "
            "save it as .mat or .npy"
        )
    return found

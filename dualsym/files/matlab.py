"""MATLAB's .mat files, up to version 7.

SciPy reads them, but it trusts the type codes in a file and crashes the process on a wrong one.
So each variable's layout is checked here first, and SciPy sees that variable alone.
"""

import io
import struct
import zlib
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from dualsym import limits
from dualsym.errors import InvalidInput
from dualsym.files.arrays import Variables, damage_reported
from dualsym_numeric.arithmetic import Array

_HDF5 = b"\x89HDF\r\n\x1a\n"
_HEADER = 128
_COMPRESSED, _SPARSE, _COMPLEX_FLAG = 15, 5, 0x800
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_NUMERIC_CLASSES = range(5, 16)
_OTHER_CLASSES = {1: "cell array", 2: "struct", 4: "text"}
# The most bytes that an entry takes: two doubles, and a row index if it is sparse.
_ENTRY_BYTES = 24
_DESCRIPTION_BYTES = 4096


def is_hdf5(content: bytes) -> bool:
    return content.startswith((b"MATLAB 7.3", _HDF5)) or content[512:520] == _HDF5


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the content of each element; the last may be cut short."""
    place = 0
    while place < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, place)
        if kind >> 16:
            yield kind & 0xFFFF, data[place + 4 : place + 4 + min(kind >> 16, 4)]
            place += 8
        else:
            yield kind, data[place + 8 : place + 8 + size]
            place += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _body(kind: int, element: memoryview, most: int) -> memoryview:
    if kind == _COMPRESSED:
        return memoryview(zlib.decompressobj().decompress(element, most))[8:]
    return element


def _description(body: memoryview, order: str) -> tuple[int, tuple[int, ...], str]:
    """The flags, the shape and the name."""
    parts = _elements(body, order)
    flags = struct.unpack(f"{order}II", next(parts)[1])[0]
    second, third = next(parts)[1], next(parts)[1]
    if flags & 0xFF == 17:
        # An object has no shape before its name.
        return flags, (), bytes(second).decode("latin-1")
    return (
        flags,
        struct.unpack(f"{order}{len(second) // 4}i", second),
        bytes(third).decode("latin-1"),
    )


def _read(header: bytes, order: str, kind: int, element: memoryview) -> Array:
    flags, shape, name = _description(_body(kind, element, _DESCRIPTION_BYTES), order)
    if flags & 0xFF not in _NUMERIC_CLASSES:
        what = _OTHER_CLASSES.get(flags & 0xFF, "object")
        raise InvalidInput(f"{name!r:.40} is a MATLAB {what}; save it as a numeric matrix")
    limits.require_few_entries(shape)
    with damage_reported(".mat"):
        most = _DESCRIPTION_BYTES + _ENTRY_BYTES * abs(int(np.prod(shape)) + sum(shape))
        body = _body(kind, element, most)
        types = [own for own, _ in _elements(body, order)][3:]
        expected = (3 if flags & 0xFF == _SPARSE else 1) + bool(flags & _COMPLEX_FLAG)
        if len(types) != expected or not _NUMBER_TYPES.issuperset(types):
            raise ValueError(f"the entries of {name!r} are damaged")
        return _loaded(header + struct.pack(f"{order}II", 14, len(body)) + body, name)


def _loaded(content: bytes, name: str) -> Array:
    import scipy.io

    with damage_reported(".mat"):
        value = scipy.io.loadmat(io.BytesIO(content), variable_names=[name])[name]
        if hasattr(value, "toarray"):
            value = value.tocsc()
            value.check_format(full_check=True)
            value = value.toarray()
        return np.asarray(value)


def _version_4_variables(content: bytes) -> Variables:
    import scipy.io

    listed = scipy.io.whosmat(io.BytesIO(content))
    for _, shape, _ in listed:
        limits.require_few_entries(shape)
    return {name: partial(_loaded, content, name) for name, _, kind in listed if kind != "char"}


def mat_variables(content: bytes) -> Variables:
    if is_hdf5(content):
        raise InvalidInput("it is a MATLAB v7.3 (HDF5) file, which is not read; save it with -v7")
    with damage_reported(".mat"):
        if 0 in content[:4]:
            return _version_4_variables(content)
        header, found = content[:_HEADER], {}
        order = {b"IM": "<", b"MI": ">"}[header[-2:]]
        for kind, element in _elements(memoryview(content)[_HEADER:], order):
            name = _description(_body(kind, element, _DESCRIPTION_BYTES), order)[2]
            found[name] = partial(_read, header, order, kind, element)
    return {name: read for name, read in found.items() if name}


def mat_bytes(arrays: Mapping[str, Array]) -> bytes:
    import scipy.io

    buffer = io.BytesIO()
    scipy.io.savemat(buffer, dict(arrays))
    return buffer.getvalue()

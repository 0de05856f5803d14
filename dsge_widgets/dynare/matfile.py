"""Numbers and names from a MATLAB .mat file that may be damaged, or made to do harm.

SciPy's reader trusts the sizes and type codes in a file. So the nesting is followed here, and
SciPy is given one plain array at a time, after a check. Objects and function handles are skipped.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import numpy as np

from ..errors import LimitError, ModelError, Place
from . import bounds
from .language.decoding import read_bytes

Entry = np.ndarray | list[str] | None
"""A real matrix, or the rows of a text or the texts in a cell array. None is anything else."""

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _CHAR, _NUMERIC = 1, 2, 4, range(6, 16)
_COMPLEX = 0x800
_NUMBER_WIDTHS = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}
_TEXT_TYPES = (1, 2, 4, 16, 17, 18)
_MOST_PARTS = 2 * bounds.PARAMETERS
_LONGEST_TEXT = 2_000_000
_HDF5 = b"\x89HDF\r\n\x1a\n"


class MatFile:
    """Versions 5 to 7 of the format. `place` is the line that asks for the file."""

    def __init__(self, data: bytes, name: str, place: Place | None = None) -> None:
        self.name, self._place = name, place
        self._header = data[:_HEADER]
        self._order = self._byte_order(data)
        self._stored: dict[str, tuple[int, memoryview, int]] = {}
        self._found: dict[str, memoryview] = {}
        self._fields: dict[str, list[str]] = {}
        with self._reading():
            self._list_variables(memoryview(data))

    @classmethod
    def open(cls, path: Path, place: Place | None = None) -> "MatFile":
        return cls(read_bytes(path, bounds.MAT_BYTES + 1, place), path.name, place)

    @property
    def variables(self) -> list[str]:
        return list(self._stored)

    def fields(self, path: str) -> list[str]:
        """The fields of a single struct, such as `oo_.dr`. Anything else has none."""
        if path not in self._fields:
            with self._reading():
                found = self._members(self._array(path))
            self._fields[path] = list(found)
            self._found |= {f"{path}.{field}": array for field, array in found.items()}
        return self._fields[path]

    def get(self, path: str, most: int = bounds.NAMES**2) -> Entry:
        """A variable or a field, such as `M_.params`, if it has at most `most` elements."""
        with self._reading():
            kind, shape, parts = self._opened(self._array(path))
            if kind != _CELL:
                return self._plain(kind, shape, parts) if math.prod(shape) <= most else None
            texts = []
            for _, cell in islice(parts, min(most, _MOST_PARTS)):
                inner = self._opened(cell)
                text = self._plain(*inner) if math.prod(inner[1]) <= 1000 else None
                if not isinstance(text, list) or len(text) != 1:
                    return None
                texts += text
            return texts if len(texts) == math.prod(shape) else None

    def _error(self, problem: str) -> ModelError:
        return ModelError(f"{self.name} {problem}", self._place)

    def _too_large(self, verb: str) -> LimitError:
        return LimitError(
            f"{self.name} {verb} more than {bounds.MAT_BYTES / 1e6:.0f} MB, which is the limit. "
            "Save it without long simulations, as by `stoch_simul(periods=0)`.",
            self._place,
        )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, TypeError, OSError, StopIteration, struct.error, zlib.error):
            raise self._error("is cut short or damaged. Copy it again, or make it anew.") from None

    def _byte_order(self, data: bytes) -> str:
        if len(data) > bounds.MAT_BYTES:
            raise self._too_large("takes")
        mark = data[_HEADER - 4 : _HEADER]
        if mark in (b"\0\2IM", b"\2\0MI") or data.startswith((b"MATLAB 7.3", _HDF5)):
            raise self._error(
                "is in MATLAB's 7.3 format (HDF5), which is not read. In MATLAB, `load` it and "
                "save it again with `save(name, '-v7')`."
            )
        if len(data) <= _HEADER and b"MATLAB".startswith(data[:6]):
            raise self._error("is empty or cut short. Copy it again, or make it anew.")
        if mark not in (b"\0\1IM", b"\1\0MI"):
            raise self._error(
                "is not a MATLAB .mat file of version 5 to 7, as `save(name, '-v7')` writes."
            )
        return "<" if mark.endswith(b"IM") else ">"

    def _list_variables(self, data: memoryview) -> None:
        """Each states its size in its first bytes, so nothing is unpacked yet."""
        at, total = _HEADER, 0
        for _ in range(_MOST_PARTS):
            if at == len(data):
                return
            kind, size = struct.unpack_from(self._order + "II", data, at)
            head = body = data[at + 8 : at + 8 + size]
            at += 8 + size
            if len(body) < size or kind not in (_MATRIX, _COMPRESSED):
                raise ValueError
            if kind == _COMPRESSED:
                start = zlib.decompressobj().decompress(body[:4096], 1024)
                size, head = struct.unpack_from(self._order + "II", start)[1], memoryview(start)[8:]
            if (total := total + size) > bounds.MAT_BYTES:
                raise self._too_large("unpacks to")
            name = list(islice(self._parts(head), 3))[-1:]
            self._stored[bytes(name[0][1][:64]).decode("latin-1") if name else ""] = (
                kind,
                body,
                size,
            )
        raise LimitError(f"{self.name} has {_MOST_PARTS:,} variables or more.", self._place)

    def _array(self, path: str) -> memoryview:
        """The bytes of an array, or none if the file does not have it."""
        if "." in path:
            self.fields(path.rpartition(".")[0])
        elif path in self._stored and path not in self._found:
            kind, body, size = self._stored[path]
            if kind == _COMPRESSED:
                unpacker = zlib.decompressobj()
                body = memoryview(unpacker.decompress(body, size + 16))[8:]
                if not unpacker.eof:
                    raise ValueError
            self._found[path] = body
        return self._found.get(path, memoryview(b""))

    def _parts(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        """The type and the bytes of each element. One of up to 4 bytes shares its tag's 8."""
        at = 0
        while at < len(data):
            kind, size = struct.unpack_from(self._order + "II", data, at)
            start = at + 8
            if kind >> 16:
                kind, size, start = kind & 0xFFFF, kind >> 16, at + 4
            if start + size > len(data):
                raise ValueError
            yield kind, data[start : start + size]
            at = (start + size + 7) // 8 * 8

    def _opened(self, array: memoryview) -> tuple[int, list[int], Iterator[tuple[int, memoryview]]]:
        """An array's class (0 for one that is not read), its shape, and the elements left."""
        parts = self._parts(array)
        flags = struct.unpack_from(self._order + "I", next(parts)[1])[0] if array else 0
        kind = flags & 0xFF
        if flags & _COMPLEX or kind not in (_CELL, _STRUCT, _CHAR, *_NUMERIC):
            return 0, [], parts
        shape = np.frombuffer(next(parts)[1][:12], self._order + "u4").tolist()
        next(parts)
        return kind if len(shape) == 2 else 0, shape, parts

    def _members(self, array: memoryview) -> dict[str, memoryview]:
        kind, shape, parts = self._opened(array)
        if kind != _STRUCT or shape != [1, 1]:
            return {}
        (width,) = struct.unpack(self._order + "I", next(parts)[1])
        names = next(parts)[1]
        starts = range(0, len(names), width or 1)[:_MOST_PARTS]
        padded = (bytes(names[start : start + min(width, 64)]) for start in starts)
        return {
            name.partition(b"\0")[0].decode("latin-1"): member
            for name, (_, member) in zip(padded, parts)
        }

    def _plain(self, kind: int, shape: list[int], parts: Iterator[tuple[int, memoryview]]) -> Entry:
        from scipy.io import loadmat

        count = math.prod(shape)
        if kind != _CHAR and kind not in _NUMERIC:
            return None
        if not count:
            return [] if kind == _CHAR else np.zeros((0, 0))
        code, content = next(parts)
        if kind == _CHAR:
            is_sound = code in _TEXT_TYPES and count <= len(content) <= _LONGEST_TEXT
        else:
            is_sound = len(content) == count * _NUMBER_WIDTHS.get(code, -1)
        if not is_sound:
            raise ValueError
        padded = bytes(content) + bytes(-len(content) % 8)
        tags = (_MATRIX, 56 + len(padded), 6, 8, kind, 0, 5, 8, *shape, 1, 1)
        head = struct.pack(self._order + "12I8sII", *tags, b"x", code, len(content))
        file = io.BytesIO(b"MATLAB".ljust(_HEADER - 4) + self._header[-4:] + head + padded)
        value = loadmat(file)["x"]
        return [str(row).rstrip() for row in value] if kind == _CHAR else value.astype(float)

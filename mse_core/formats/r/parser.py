"""The parser of the `rdata` package, with limits, and with the parts of R's format that it lacks.

Import this module late, because `rdata` loads pandas and xarray. The format is that of section 1.8
of R Internals (R Core Team 2022).
"""

from typing import Any

import numpy as np
import numpy.typing as npt
from rdata.parser import DEFAULT_ALTREP_MAP, RObject, RObjectInfo, RObjectType
from rdata.parser._ascii import ParserASCII
from rdata.parser._binary import ParserBinary
from rdata.parser._parser import Parser, get_altrep_name, parse_r_object_info
from rdata.parser._xdr import ParserXDR

MAX_OBJECTS = 300_000
MAX_DEPTH = 200
# Texts in vectors, and the numbers of sequences such as 1:n, which a file holds by their ends
MAX_ITEMS = 20_000_000

_NAMED = (247, 248, 249)  # a persistent name, a package, a namespace
_MARKERS = (241, 242, 250, 251, 252, 253)  # R's own environments, and two kinds of no value
_PAIRS = (2, 3, 5, 6, 17)  # a pair list, a function, a promise, a call, dots
_CODE_PAIRS = (2, 6, 239, 240)
_CODE_PAIRS_WITH_ATTRIBUTES = (239, 240)
_NULL, _REPEAT, _FIRST_OF_REPEATS = 254, 243, 244
_BYTECODE, _WEAK_REFERENCE, _RAW, _TEXTS = 21, 23, 24, 16
_HAS_ATTRIBUTES, _HAS_TAG = 1 << 9, 1 << 10
_NOTHING = RObject(parse_r_object_info(_NULL), None, None)


class TooMuchError(Exception):
    """The file holds, or says that it holds, more than the limits allow."""


class _Limited(Parser):
    """Code is stepped over, and never kept. A vector of texts is a list of bytes, or None."""

    def __init__(self, data: memoryview) -> None:
        super().__init__(data, expand_altrep=True, altrep_constructor_dict={})  # type: ignore[arg-type, misc]
        self._objects, self._items, self._depth = MAX_OBJECTS, MAX_ITEMS, 0
        self._unread: int | None = None

    def parse_int(self) -> int:
        unread, self._unread = self._unread, None
        return self._next_int() if unread is None else unread

    def _next_int(self) -> int:
        return super().parse_int()

    def _parse_array(self, dtype: npt.DTypeLike) -> npt.NDArray[Any]:
        length = self._length()
        values = self._parse_array_values(dtype, length)
        if len(values) < length:
            raise EOFError
        return values

    def _length(self) -> int:
        length = self.parse_int()
        if length < 0:
            # -1 leads the length of a vector with over 2^31 items.
            raise TooMuchError if length == -1 else ValueError
        return length

    def _spend(self, objects: int = 0, items: int = 0) -> None:
        self._objects -= objects
        self._items -= items
        if min(self._objects, self._items) < 0:
            raise TooMuchError

    def _parse_vector_value(
        self, reference_list: list[RObject] | None, bytecode_rep_list: Any = None
    ) -> list[RObject]:
        if (length := self._length()) > self._objects:
            raise TooMuchError
        return [self.parse_R_object(reference_list) for _ in range(length)]

    def parse_R_object(  # noqa: N802 (rdata's name)
        self,
        reference_list: list[RObject] | None = None,
        bytecode_rep_list: Any = None,
        info_int: int | None = None,
    ) -> RObject:
        known = [] if reference_list is None else reference_list
        self._spend(objects=1)
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise RecursionError
        flags = self.parse_int()
        kind, found = flags & 255, _NOTHING
        if kind in _PAIRS:
            found = self._pairs(flags, known)
        elif kind in _NAMED:
            self.parse_int()
            self._texts()
            known.append(found)
        elif kind in (_TEXTS, _BYTECODE, _WEAK_REFERENCE, _RAW):
            found = self._other(flags, known)
        elif flags & _HAS_TAG and kind != RObjectType.REF.value:
            raise ValueError
        elif kind != _NULL and kind not in _MARKERS:
            self._unread = flags
            found = super().parse_R_object(known)
        self._depth -= 1
        return found.referenced_object or found

    def _pairs(self, flags: int, known: list[RObject]) -> RObject:
        """In a loop, where `rdata` goes one call deeper for each item."""
        cells = []
        while flags & 255 in _PAIRS:
            attributes = self.parse_R_object(known) if flags & _HAS_ATTRIBUTES else None
            tag = self.parse_R_object(known) if flags & _HAS_TAG else None
            head = self.parse_R_object(known)
            cells.append(RObject(parse_r_object_info(flags), head, attributes, tag))
            flags = self.parse_int()
        self._unread = flags
        rest = self.parse_R_object(known)
        for cell in reversed(cells):
            cell.value, rest = (cell.value, rest), cell
        return rest

    def _other(self, flags: int, known: list[RObject]) -> RObject:
        kind, value = flags & 255, None
        if kind == _TEXTS:
            value = self._texts()
        elif kind == _RAW:
            self._skip_bytes(self._length())
        elif kind == _WEAK_REFERENCE:
            known.append(_NOTHING)
        else:
            # The size of its table of repeats. A function among its constants has its own.
            self.parse_int()
            self._skip_bytecode(known)
        attributes = self.parse_R_object(known) if flags & _HAS_ATTRIBUTES else None
        return RObject(parse_r_object_info(flags), value, attributes)

    def _texts(self) -> list[bytes | None]:
        count = self._length()
        # A text takes as long to read as several numbers of a sequence take to make.
        self._spend(items=5 * count)
        texts: list[bytes | None] = []
        for _ in range(count):
            if self._next_int() & 255 != RObjectType.CHAR.value:
                raise ValueError
            length = self._next_int()
            texts.append(None if length < 0 else self.parse_string(length))
            if len(texts[-1] or b"") < length:
                raise EOFError
        return texts

    def _skip_bytes(self, count: int) -> None:
        self._parse_array_values(np.uint8, count)

    def _skip_bytecode(self, known: list[RObject]) -> None:
        self.parse_R_object(known)
        for _ in range(self._length()):
            if (kind := self.parse_int()) == _BYTECODE:
                self._skip_bytecode(known)
            else:
                self._skip_call(kind, known)

    def _skip_call(self, kind: int, known: list[RObject]) -> None:
        while kind in (*_CODE_PAIRS, _FIRST_OF_REPEATS):
            if kind == _FIRST_OF_REPEATS:
                self.parse_int()
                kind = self.parse_int()
            if kind in _CODE_PAIRS_WITH_ATTRIBUTES:
                self.parse_R_object(known)
            self.parse_R_object(known)
            self._skip_call(self.parse_int(), known)
            kind = self.parse_int()
        if kind == _REPEAT:
            self._spend(objects=1)
            self.parse_int()
        else:
            self.parse_R_object(known)

    def expand_altrep_to_object(self, info: RObject, state: RObject) -> tuple[RObjectInfo, Any]:
        """A vector that R holds in a short form. One of a package's own making is left empty."""
        name = get_altrep_name(info)
        if name in (b"compact_intseq", b"compact_realseq"):
            self._spend(items=abs(int(state.value[0])))
            return DEFAULT_ALTREP_MAP[name](state)
        # Deferred texts stay the numbers that they stand for.
        held = state.value[0] if name.startswith((b"wrap_", b"deferred_string")) else _NOTHING
        return parse_r_object_info(held.info.type.value), held.value


class _Portable(_Limited, ParserXDR):
    def _next_int(self) -> int:
        if len(word := self.file.read(4)) < 4:
            raise EOFError
        return int.from_bytes(word, signed=True)


class _Native(_Limited, ParserBinary):
    pass


class _Text(_Limited, ParserASCII):
    def _skip_bytes(self, count: int) -> None:
        if not all(self._readline() for _ in range(count)):
            raise EOFError


_PARSERS: dict[bytes, type[_Limited]] = {b"X": _Portable, b"B": _Native, b"A": _Text}


def parse(content: memoryview) -> RObject:
    """The object in a stream that starts with its format's letter and a line end."""
    line = bytes(content[:3]).partition(b"\n")[0]
    parser = _PARSERS[line.strip()]
    return parser(content[len(line) + 1 :]).parse_all().object

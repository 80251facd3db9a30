"""Groups of arrays and numbers that kernels are handed by address, as a C struct would be.

Numba passes a named tuple field by field, so each call of a kernel would copy some two hundred
words, and most of the compiler's time would go into those calls. Nor can it index a list of tuples
without counting references, which kernels are compiled without.

A struct is a row of 8-byte words, which Python writes once. This uses Numba's interface for new
types, as in the "Extending Numba" chapter of its manual, and the names of an array's members.
"""

# mypy: disable-error-code="misc, untyped-decorator"

import hashlib
from dataclasses import dataclass, fields
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

_WORD_BYTES = 8


@dataclass(frozen=True)
class Struct:
    """The base of frozen dataclasses whose fields kernels read.

    A field is a number, a contiguous array, a record, a struct, or a tuple of structs of one type.
    Arrays and records stay shared with Python, so both sides see each other's changes to them.
    """

    def __post_init__(self) -> None:
        layout, words, lists = {}, list[Any](), []
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, tuple):
                (item_type,) = set(map(numba.typeof, value))
                lists.append(np.array(list(map(_address, value)), np.intp))
                kind, own = numba.types.CPointer(item_type), [_address(lists[-1])]
            else:
                kind, own = numba.typeof(value), _words(value)
            layout[field.name] = kind, len(words)
            words += own
        row = b"".join(np.array(word).tobytes().ljust(_WORD_BYTES, b"\0") for word in words)
        kind = _StructType(type(self).__name__, layout)
        vars(self).update(_type=kind, _row=row, _lists=lists, _address=_address(row))

    def __reduce__(self) -> tuple[Any, ...]:
        """Have a copy write a row of its own, since this one points at the original's arrays."""
        return type(self), tuple(getattr(self, field.name) for field in fields(self))


def _words(value: Any) -> list[Any]:
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise TypeError("A struct's arrays must be contiguous.")
        return [_address(value), *value.shape]
    return [_address(value) if isinstance(value, Struct | np.void) else value]


def _address(value: Any) -> int:
    if isinstance(value, Struct):
        return int(vars(value)["_address"])
    array = value if isinstance(value, np.ndarray) else np.frombuffer(value, np.uint8)
    return array.ctypes.data


class _StructType(numba.types.Type):
    """In compiled code, a struct is the address of its row."""

    def __init__(self, name: str, layout: dict[str, tuple[Any, int]]) -> None:
        """`layout` has each field's type and its first word."""
        self.layout = layout
        # Numba tells types apart by name, and writes the name into that of every kernel.
        super().__init__(f"{name}_{hashlib.sha256(str(layout).encode()).hexdigest()[:12]}")


register_model(_StructType)(models.OpaqueModel)


@typeof_impl.register(Struct)
def _type_of(struct: Struct, _: Any) -> Any:
    return vars(struct)["_type"]


@unbox(_StructType)
def _unbox(_: Any, struct: Any, boxing: Any) -> Any:
    address = boxing.pyapi.object_getattr_string(struct, "_address")
    native = boxing.pyapi.long_as_voidptr(address)
    boxing.pyapi.decref(address)
    return NativeValue(native)


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _StructType

    def generic_resolve(self, struct_type: _StructType, name: str) -> Any:
        return struct_type.layout[name][0] if name in struct_type.layout else None


@lower_getattr_generic(_StructType)
def _read_field(context: Any, builder: Any, struct_type: _StructType, row: Any, name: str) -> Any:
    kind, first = struct_type.layout[name]

    def read(word: int, word_type: Any) -> Any:
        model = context.data_model_manager[word_type]
        is_record = isinstance(word_type, numba.types.Record)
        stored = model.get_value_type() if is_record else model.get_data_type()
        address = builder.gep(row, [cgutils.intp_t(word * _WORD_BYTES)], inbounds=True)
        value = builder.load(builder.bitcast(address, stored.as_pointer()))
        # A row never changes, so the optimiser need not read it again after each write to an array.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value if is_record else model.from_data(builder, value)

    if not isinstance(kind, numba.types.Array):
        return read(first, kind)
    array = cgutils.create_struct_proxy(kind)(context, builder)
    shape = [read(first + 1 + axis, numba.intp) for axis in range(kind.ndim)]
    item_bytes = cgutils.intp_t(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    strides, items = [item_bytes], shape[0]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
        items = builder.mul(items, length)
    array.data = read(first, numba.types.CPointer(kind.dtype))
    array.itemsize, array.nitems = item_bytes, items
    array.shape = cgutils.pack_array(builder, shape)
    array.strides = cgutils.pack_array(builder, strides)
    return array._getvalue()

"""A list of named tuples of arrays that kernels can index, which is how they reach each day.

Numba's typed list will not do: it counts references, which kernels are compiled without, and it
copies records, so a kernel's changes to one would be lost. A plain tuple would be compiled anew for
each number of days. So the tuples' array headers are copied into a buffer, once, and kernels read
them from there. The arrays themselves stay shared with Python, which keeps them alive.

This uses only Numba's documented interface for new types, as in the "Extending Numba" chapter of
its manual, and assumes nothing of how an array or a tuple is laid out but an upper limit on size.
"""

# mypy: disable-error-code="misc, untyped-decorator"

import operator
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

import numba
import numpy as np
from numba.extending import (
    NativeValue,
    intrinsic,
    lower_builtin,
    models,
    register_model,
    type_callable,
    typeof_impl,
    unbox,
)

from ..jit import entry_point

Item = TypeVar("Item", bound=tuple[Any, ...])

_MOST_BYTES_OF_A_HEADER = 256  # An array of three dimensions takes 88.


class TupleList(Generic[Item]):
    """The items must have one Numba type, but their arrays may differ in shape."""

    def __init__(self, items: Sequence[Item]) -> None:
        (item_type,) = {numba.typeof(item) for item in items}
        self._items, self.numba_type = tuple(items), _TupleListType(item_type)
        self._buffer = np.zeros(sum(map(_leaves, items)) * _MOST_BYTES_OF_A_HEADER, np.uint8)
        self.address = self._buffer.ctypes.data
        for index, item in enumerate(items):
            _store_at(self, index, item)

    def __getitem__(self, index: int) -> Item:
        return self._items[index]


def _leaves(item: object) -> int:
    return sum(map(_leaves, item)) if isinstance(item, tuple) else 1


class _TupleListType(numba.types.Type):
    """In compiled code, a list is the address of its buffer."""

    def __init__(self, item_type: Any) -> None:
        self.item_type = item_type
        super().__init__(f"TupleList[{item_type}]")

    def address_of(self, context: Any, builder: Any, buffer: Any, index: Any) -> Any:
        first = builder.bitcast(buffer, context.get_value_type(self.item_type).as_pointer())
        return builder.gep(first, [index])


register_model(_TupleListType)(models.OpaqueModel)


@typeof_impl.register(TupleList)
def _type_of_list(items: TupleList[Any], _: Any) -> Any:
    return items.numba_type


@unbox(_TupleListType)
def _unbox(_: Any, items: Any, boxing: Any) -> Any:
    address = boxing.pyapi.object_getattr_string(items, "address")
    native = boxing.pyapi.long_as_voidptr(address)
    boxing.pyapi.decref(address)
    return NativeValue(native)


@type_callable(operator.getitem)
def _type_of_item(_: Any) -> Any:
    return lambda kind, index: kind.item_type if isinstance(kind, _TupleListType) else None


@lower_builtin(operator.getitem, _TupleListType, numba.types.Integer)
def _item(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    return builder.load(signature.args[0].address_of(context, builder, *given))


@intrinsic
def _store(_: Any, kind: Any, index: Any, item: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, given: Any) -> None:
        builder.store(given[2], kind.address_of(context, builder, *given[:2]))

    return numba.void(kind, index, item), generate


@entry_point
def _store_at(items: TupleList[Any], index: int, item: Any) -> None:
    _store(items, index, item)

"""Shortens the first compile, mainly by having each entry point optimised once, as a whole.

Left alone, Numba optimises and emits each kernel together with all that it calls, which takes
several times as long. This module overrides private methods of Numba's, so `jit.py` uses it only
with the release that it was tested on. With any other, the first compile is slower.

An entry point is a compiled function that Python calls, and a kernel is one that is compiled into
its callers.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite.binding import (  # type: ignore[import-untyped]
    Linkage,
    create_pass_builder,
    create_pipeline_tuning_options,
)
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Only entry points link kernels in, so a kernel needs no machine code of its own."""

    always_inline = False

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.callees: dict[Any, None] = {}  # a set that keeps its order

    def add_linking_library(self, library: Any) -> None:
        self.callees |= {library: None, **getattr(library, "callees", {})}

    def _optimize_final_module(self) -> None:
        self._code = self._final_module.clone()
        for function in _defined(self._code, Linkage.external):
            function.linkage = Linkage.linkonce_odr
            if self.always_inline:
                function.add_function_attribute("alwaysinline")
        for function in _defined(self._final_module, *Linkage):
            function.linkage = Linkage.available_externally

    def _get_module_for_linking(self) -> Any:
        self._ensure_finalized()
        return self._code

    def _verify_declare_only_symbols(self) -> None:
        pass


class _InlineLibrary(_KernelLibrary):
    """The code of a kernel that is copied into each caller."""

    always_inline = True


class _EntryLibrary(JITCodeLibrary):  # type: ignore[misc]
    """The code of an entry point, with every kernel that it reaches linked in."""

    def add_linking_library(self, library: Any) -> None:
        for callee in (library, *getattr(library, "callees", ())):
            super().add_linking_library(callee)

    def _optimize_final_module(self) -> None:
        # Once kernels are private to it, those that were copied into their callers are dropped.
        for function in _defined(self._final_module, Linkage.linkonce_odr):
            function.linkage = Linkage.internal
        # Kernels branch much and loop briefly, so a higher level takes twice as long for no gain.
        options = create_pipeline_tuning_options(speed_level=1)
        options.loop_unrolling = options.loop_vectorization = options.loop_interleaving = False
        passes = create_pass_builder(self._codegen._tm, options)
        passes.getModulePassManager().run(self._final_module, passes)


def _defined(module: Any, *linkages: Linkage) -> list[Any]:
    return [f for f in module.functions if not f.is_declaration and f.linkage in linkages]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The compiler keeps most of what it makes, so garbage is looked for only once, at the end."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
        gc.collect(1)  # Left for later, this would fall on the search's clock.


def _options(library: type) -> dict[str, Any]:
    """The options that have Numba compile a function into this kind of library."""

    class WithLibrary(Compiler):  # type: ignore[misc]
        def compile_extra(self, function: Any) -> Any:
            self.state.library = library(self.state.targetctx.codegen(), function.__name__)
            self.state.library.enable_object_caching()
            with _collector_paused():
                return super().compile_extra(function)

    return {"pipeline_class": WithLibrary}


KERNEL, INLINE, ENTRY_POINT = map(_options, (_KernelLibrary, _InlineLibrary, _EntryLibrary))

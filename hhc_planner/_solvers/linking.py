"""Has Numba optimise each entry point once, as a whole, and not again at every level of kernels.

Left alone, Numba optimises and emits each kernel together with all that it calls, which takes
several times as long. This module overrides private methods of Numba's, so `jit.py` uses it only
with the release that it was tested on. With any other, the first compile is slower.
"""

from typing import Any

from llvmlite.binding import Linkage  # type: ignore[import-untyped]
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
        # Once kernels are private to it, calls can drop the arrays that they never read.
        for function in _defined(self._final_module, Linkage.linkonce_odr):
            function.linkage = Linkage.internal
        super()._optimize_final_module()


def _defined(module: Any, *linkages: Linkage) -> list[Any]:
    return [f for f in module.functions if not f.is_declaration and f.linkage in linkages]


def _options(library: type) -> dict[str, Any]:
    """The options that have Numba compile a function into this kind of library."""

    class WithLibrary(Compiler):  # type: ignore[misc]
        def compile_extra(self, function: Any) -> Any:
            self.state.library = library(self.state.targetctx.codegen(), function.__name__)
            self.state.library.enable_object_caching()
            return super().compile_extra(function)

    return {"pipeline_class": WithLibrary}


KERNEL, INLINE, ENTRY_POINT = map(_options, (_KernelLibrary, _InlineLibrary, _EntryLibrary))

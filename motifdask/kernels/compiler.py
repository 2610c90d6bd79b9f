"""numba's compiler, less the work that kernels do not need. The kernels are as fast, or faster.

numba optimises each helper and makes machine code of it, and does both again in each caller. It also optimises the code
that unpacks the arguments. The classes that are changed here are private to numba.
"""

from types import SimpleNamespace
from typing import Any

from llvmlite.binding import parse_assembly
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_WRAPPER = "_ZN7cpython"
"""Starts the name of the function that unpacks a kernel's arguments."""


class _Kernel(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.name.startswith(_WRAPPER):
                function.add_function_attribute("noinline")
                function.add_function_attribute("optnone")
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)

    def serialize_using_object_code(self) -> tuple[str, str, tuple[bytes, bytes]]:
        """Store the machine code and the name by which Python calls it. numba would add, and read, all of the IR."""
        self._ensure_finalized()
        names = (one.name for one in self._final_module.functions if one.name.startswith(_WRAPPER))
        stubs = parse_assembly("".join(f'define linkonce_odr void @"{name}"() {{ ret void }}\n' for name in names))
        return self.name, "object", (self._get_compiled_object(), stubs.as_bitcode())


class _Helper(_Kernel):
    """Code that is only ever linked into kernels."""

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class QuickCompiler(Compiler):
    """numba's `pipeline_class` for kernels and helpers."""

    def compile_extra(self, function: Any) -> Any:
        """Compile into a library of our own."""
        kind = _Helper if self.state.flags.no_cpython_wrapper else _Kernel
        self.state.library = kind(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)

"""Leaves out the parts of Numba's compilation that cost much and give our kernels nothing."""

from typing import Any

import numba
from numba.core import codegen, compiler

# Numba's type stubs lack what is used of these.
_config: Any = numba.config
_Library: Any = codegen.JITCodeLibrary
_Compiler: Any = compiler.Compiler
# Each of these passes analyses every function anew, for something that kernels do not have.
_NEEDLESS = {
    "with_lifting",  # `with` blocks
    "inline_closure_likes",  # inner functions and comprehensions
    "make_function_op_code_to_jit_function",
    "inline_inlinables",  # Numba's own inlining
    "find_literally",
    "literal_unroll",
    "LiteralPropagation",  # `isinstance`
    "nopython_rewrites",  # arithmetic on whole arrays
    "ir_legalization",  # references to release
}


class PipelineTuning:
    # Above this many basic blocks a kernel is a whole search, whose loops run over two or three
    # products or arcs. SIMD versions of those would double LLVM's work, and run slower.
    most_blocks_for_simd = 500


class _PlainCompiler(_Compiler):
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [step for step in pipeline.passes if step[0].name() not in _NEEDLESS]
        pipeline.finalize()
        return [pipeline]


class HelperCompiler(_PlainCompiler):
    """Stops at LLVM's intermediate code, which each kernel that calls the helper takes in.

    Numba would optimise the helper with all that it calls, and make machine code that nobody runs.
    """

    def compile_extra(self, func: Any) -> Any:
        context = self.state.targetctx
        self.state.library = _HelperLibrary(context.codegen(), func.__qualname__)
        self.state.flags.no_compile = True
        result = super().compile_extra(func)
        # Numba finds a function's code by its entry point: any built-in function that is unique.
        entry_point = object().__dir__
        context.insert_user_function(entry_point, result.fndesc, [result.library])
        return result._replace(entry_point=entry_point)


class KernelCompiler(_PlainCompiler):
    """Optimises a kernel and its helpers together, once."""

    def compile_extra(self, func: Any) -> Any:
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class _HelperLibrary(_Library):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        blocks = sum(1 for function in self._final_module.functions for _ in function.blocks)
        usual = _config.LOOP_VECTORIZE  # safe to change: Numba compiles under a lock
        _config.LOOP_VECTORIZE = usual and blocks <= PipelineTuning.most_blocks_for_simd
        try:
            super()._optimize_final_module()
        finally:
            _config.LOOP_VECTORIZE = usual

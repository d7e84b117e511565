"""Lets kernels call a plain function, which is then compiled as seldom as can be.

Numba's `register_jitable` compiles it anew for each width of whole number that it is given, and for
each kind of caller.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba import extending
from numba.core.typing import templates

# Numba's type stubs lack most of what is used here.
_types: Any = numba.types
_extending: Any = extending
_templates: Any = templates


def call_compiled(function: Callable[..., Any], compiled: Any) -> None:
    """Have compiled code call `compiled` where it names `function`, with positional arguments."""

    class Template(_templates.AbstractTemplate):
        key = function

        def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            widened = tuple(map(_widened, arguments))
            compiled.compile(widened)
            return compiled.overloads[widened].signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = compiled.overloads[signature.args]
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, arguments)

    _templates.infer_global(function, _types.Function(Template))
    _extending.lower_builtin(function, _types.VarArg(_types.Any))(call)


def _widened(kind: Any) -> Any:
    """Once a call is inlined, LLVM still sees that a widened unsigned index is not negative."""
    kind = _types.unliteral(kind)
    return _types.int64 if isinstance(kind, _types.Integer) and kind.bitwidth < 64 else kind

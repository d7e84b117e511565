"""Has kernels pass a named tuple of arrays as one pointer.

Numba spreads such a tuple into seven or more values for each array, at every call of a helper, and
writing those out and optimising them away again is a large part of compiling. Such a tuple comes
from Python. A kernel may read its fields or unpack it, but not slice it, loop over it or return it.
"""

import inspect
import zlib
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import extending
from numba.core import cgutils

# Numba's type stubs lack most of what is used here.
_types: Any = numba.types
_extending: Any = extending


class Reference(_types.NamedTuple):
    """The Numba type of a pointer to the fields of a named tuple."""

    def __init__(self, plain: Any) -> None:
        super().__init__(plain.types, plain.instance_class)
        self.name = f"&{plain}"

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        """A short name for symbols, which every call spells out."""
        return f"{self.instance_class.__name__}{zlib.crc32(self.name.encode()):x}", ()


def pass_by_reference(function: Callable[..., Any]) -> None:
    """Apply to the named tuples in the annotations of a function or a class, at any depth."""
    for kind in inspect.get_annotations(function).values():
        if inspect.isclass(kind) and hasattr(kind, "_fields"):
            _extending.typeof_impl.register(kind, _type_of)
            pass_by_reference(kind)


def _type_of(value: Any, context: Any) -> Any:
    plain = _extending.typeof_impl.dispatch(tuple)(value, context)
    # Tuples of numbers alone may also be made in a kernel, or be constants to it.
    if plain is not None and any(isinstance(kind, _types.Array | Reference) for kind in plain):
        return Reference(plain)
    return plain


def _struct(models: Any, reference: Reference) -> Any:
    """Lay the fields out, those of inner tuples in place: one pointer then vouches for them all."""
    return ir.LiteralStructType(
        _struct(models, kind) if isinstance(kind, Reference) else models[kind].get_value_type()
        for kind in reference
    )


@_extending.register_model(Reference)
class _Model(_extending.models.PrimitiveModel):
    def __init__(self, models: Any, reference: Reference) -> None:
        super().__init__(models, reference, _struct(models, reference).as_pointer())

    def from_argument(self, builder: Any, value: Any) -> Any:
        """Tell LLVM that no array overlaps the fields, so that it may read them outside loops."""
        if "alwaysinline" not in builder.function.attributes:  # else its caller has said so
            value.add_attribute("noalias")
            layout = llvm.create_target_data(builder.module.data_layout)
            value.attributes.dereferenceable = value.type.pointee.get_abi_size(layout)
            value.attributes.align = value.type.pointee.get_abi_alignment(layout)
        return value


@_extending.lower_getattr_generic(Reference)
def _by_name(context: Any, builder: Any, reference: Reference, fields: Any, name: str) -> Any:
    return _read(builder, reference, fields, reference.fields.index(name))


@_extending.lower_builtin("static_getitem", Reference, _types.IntegerLiteral)
def _by_place(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (reference, _), (fields, place) = signature.args, arguments
    return _read(builder, reference, fields, range(len(reference))[place])


def _read(builder: Any, reference: Reference, fields: Any, place: int) -> Any:
    field = cgutils.gep_inbounds(builder, fields, 0, place)
    return field if isinstance(reference[place], Reference) else builder.load(field)


@_extending.unbox(Reference)
def _unbox(reference: Reference, value: Any, boxing: Any) -> Any:
    builder, voidptr = boxing.builder, cgutils.voidptr_t

    def fill(fields: Any, reference: Reference, value: Any) -> Any:
        failed = cgutils.false_bit
        for place, kind in enumerate(reference):
            field = cgutils.gep_inbounds(builder, fields, 0, place)
            item = boxing.pyapi.tuple_getitem(value, place)
            if isinstance(kind, Reference):
                failed = builder.or_(failed, fill(field, kind, item))
            elif isinstance(kind, _types.Array):  # as `unbox` does, without a branch for each
                error = boxing.pyapi.numba_array_adaptor(item, builder.bitcast(field, voidptr))
                failed = builder.or_(failed, cgutils.is_not_null(builder, error))
            else:
                native = boxing.unbox(kind, item)
                builder.store(native.value, field)
                failed = builder.or_(failed, native.is_error)
        return failed

    fields = cgutils.alloca_once(builder, boxing.context.get_value_type(reference).pointee)
    return _extending.NativeValue(fields, is_error=fill(fields, reference, value))

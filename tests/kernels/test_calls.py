"""A helper is compiled once for all widths of whole numbers, and for all its callers."""

import numpy as np
from numba.core import event

from malbp.kernels.compiler import cache
from malbp.kernels.compiler.jit import helper, inlined, kernel


@inlined
def before(values, place):
    return values[place - 1]


@helper
def first_and_last(values):
    return before(values, 1) + before(values, 0)


def add_up(values, signed, unsigned):
    return before(values, signed[0]) + before(values, unsigned[0]) + first_and_last(values)


def test_a_helper_is_compiled_once(patched, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: None)
    places = np.array([-1], dtype=np.int32), np.array([2], dtype=np.uint32)
    with event.install_recorder("numba:compile") as recorder:
        assert kernel(add_up)(np.array([1.0, 10.0, 100.0, 1000.0]), *places) == 1111.0
    compiled = [e.data["dispatcher"].py_func.__name__ for _, e in recorder.buffer if e.is_start]
    assert sorted(compiled) == ["add_up", "before", "first_and_last"]

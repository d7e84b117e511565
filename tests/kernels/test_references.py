"""Named tuples of arrays reach kernels and their helpers whole."""

import gc
from typing import NamedTuple

import numba
import numpy as np

from malbp.kernels.compiler import cache
from malbp.kernels.compiler.jit import helper, inlined, kernel


class Scale(NamedTuple):
    factor: float
    negative: bool


class Sums(NamedTuple):
    flag: bool
    totals: np.ndarray
    scale: Scale


class Table(NamedTuple):
    rows: np.ndarray
    sums: Sums
    offset: int


@inlined
def scaled(scale, value):
    return (-1 if scale.negative else 1) * scale.factor * value


@helper
def add_row(table, sums, row):
    rows, _, offset = table
    for column in range(rows.shape[1]):
        sums.totals[column] += scaled(sums[-1], rows[row, column]) + offset


def add_up(table: Table, other: Sums):
    for row in range(len(table.rows)):
        add_row(table, table.sums if row % 2 else other, row)
    return scaled(Scale(2.0, other.flag), table.sums.totals[0])


def test_a_kernel_reads_nested_tuples_as_python_does(patched, monkeypatch):
    """Also when two of them share an array. The process's own settings are left as they were."""
    monkeypatch.setattr(cache, "cache_folder", lambda: None)

    def run(function):
        totals, rows = np.zeros(3), np.arange(30, dtype=np.int32).reshape(5, 6)[:, ::2]
        table = Table(rows, Sums(False, totals, Scale(0.5, True)), 7)
        return function(table, Sums(True, totals, Scale(3.0, False))), totals.tolist()

    compiled = kernel(add_up)
    assert run(compiled) == run(add_up) == (-262.0, [131.0, 147.0, 163.0])
    assert all(kind.name.startswith("&") for kind in compiled.signatures[0])
    assert gc.isenabled() and numba.config.LOOP_VECTORIZE

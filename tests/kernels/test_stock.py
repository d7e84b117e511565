"""Numba as it comes: when it is chosen, and that it gives the same answers as with the patches."""

import os
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest

from malbp.kernels.compiler import cache, jit, stock

# As if a later Numba had dropped what the patches import.
UNKNOWN_VERSION = """
import sys, numba
numba.__version__ = "0.999.0"
sys.modules["malbp.kernels.compiler.patched"] = None
from malbp.kernels.compiler import jit
from malbp.solving.methods import load_method
load_method("hybrid")
print(jit._compiler.__name__)
"""


def test_an_unknown_version_imports_no_patch():
    env = os.environ | {"MALBP_PATCH_NUMBA": ""}
    command = [sys.executable, "-c", UNKNOWN_VERSION]
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=True)
    assert done.stdout.strip() == stock.__name__
    assert "not tuned for Numba 0.999.0" in done.stderr


@pytest.mark.filterwarnings("ignore:malbp is not tuned")
@pytest.mark.parametrize(
    ("version", "asked", "is_stock"),
    [
        ("0.68.3", "", False),
        ("0.68.0rc1", "", True),
        ("0.680.0", "", True),
        ("1.0.0", "", True),
        ("0.68.1", "0", True),
        ("1.0.0", "1", False),
    ],
)
def test_patches_apply_to_checked_releases(version, asked, is_stock, patched, monkeypatch):
    monkeypatch.setattr(numba, "__version__", version)
    monkeypatch.setenv("MALBP_PATCH_NUMBA", asked)
    assert (jit._chosen_compiler() is stock) == is_stock


def test_both_compilers_give_the_same_answers(compiler, monkeypatch):
    """Left unsigned, 1 - 3 would wrap around. One kernel calls another."""
    monkeypatch.setattr(cache, "cache_folder", lambda: None)

    class Counts(NamedTuple):  # the patches mark a class for good
        small: np.ndarray
        words: np.ndarray

    @jit.inlined
    def less(first, second):
        return first - second

    @jit.kernel
    def lowest_bit(counts: Counts, place):
        return jit.trailing_zeros(counts.words[place])

    @jit.kernel
    def both(counts: Counts):
        return less(counts.small[0], counts.small[1]), lowest_bit(counts, 0), lowest_bit(counts, 1)

    counts = Counts(np.array([1, 3], dtype=np.uint32), np.array([40, -(2**63)], dtype=np.int64))
    assert both(counts) == (-2, 3, 63)


def test_an_option_is_passed_only_if_numba_accepts_it():
    assert stock._if_accepted(nogil=True) == {"nogil": True}
    assert stock._if_accepted(_dropped_by_a_later_release=False) == {}

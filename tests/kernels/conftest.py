import importlib

import pytest

from malbp.kernels.compiler import jit, stock


@pytest.fixture
def patched():
    if jit._compiler is stock:
        pytest.skip("the patches are not applied to this Numba")


@pytest.fixture(params=["patched.decorators", "stock"])
def compiler(request, monkeypatch):
    """Functions that are decorated during the test are compiled this way."""
    if request.param != "stock":
        request.getfixturevalue("patched")
    module = importlib.import_module(f"malbp.kernels.compiler.{request.param}")
    monkeypatch.setattr(jit, "_compiler", module)
    return module

import os
import subprocess
import sys

KERNEL = """
from malbp.kernels.jit import kernel, when_compiling
from malbp.callee import answer

@kernel
def call():
    return answer()

compiled = []
with when_compiling(lambda: compiled.append(True)):
    print(call(), bool(compiled))
"""
CALLEE = "from malbp.kernels.jit import inlined\n\n@inlined\ndef answer():\n    return {}\n"


def test_kernel_cache_is_reused_until_a_callee_in_another_file_changes(tmp_path):
    """Numba's own cache would go on giving the old answer."""
    (tmp_path / "caller.py").write_text(KERNEL)
    start = f"import malbp; malbp.__path__.append({str(tmp_path)!r}); import malbp.caller"
    environment = {**os.environ, "MALBP_CACHE_DIR": str(tmp_path / "cache")}
    printed = []
    for answer in (1, 1, 22):
        (tmp_path / "callee.py").write_text(CALLEE.format(answer))
        command = [sys.executable, "-c", start]
        printed.append(subprocess.check_output(command, env=environment, text=True).strip())
    assert printed == ["1 True", "1 False", "22 True"]

"""Reading and writing lines, results and plans."""

from malbp.io.reading import read, read_plans, read_result
from malbp.io.writing import write_line, write_result

__all__ = ["read", "read_plans", "read_result", "write_line", "write_result"]

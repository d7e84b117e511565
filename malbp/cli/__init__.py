"""The command line. Each command lives in the module of its name."""

from malbp.cli.group import main

__all__ = ["main"]

"""`python -m malbp`, for when the `malbp` command is not on the path."""

from malbp.cli import main

if __name__ == "__main__":
    main(prog_name="malbp")

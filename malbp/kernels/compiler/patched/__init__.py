"""Changes to Numba's internals that shorten compiling. Imported only on a checked version.

Compiled code must allow for them:

- decorators.py: arrays carry no reference counts, so a kernel cannot allocate.
- references.py: a named tuple of arrays is one pointer, which can be read or unpacked, but not
  sliced, looped over or returned.
- calls.py: a helper is compiled once, so all its arguments are passed, by position.
- pipelines.py: there are no inner functions, comprehensions, `with` or `isinstance`. Large kernels
  get no SIMD loops, so a loop over long arrays belongs in a small kernel.
"""

"""Batched optimisers, linear algebra and random streams. Nothing here is about fish.

Each optimiser serves models that evaluate many points for little more than the price of one, which
SciPy's cannot use. Where points come one at a time, as in the posterior's mode, SciPy's are used.

- `least_squares` fits one problem, and tries many steps at once.
- `quasi_newton` fits one problem for each replicate, given only the gradient, inside a kernel.

`compiled` declares kernels, and `lanes` runs eight replicates in each of their instructions.
"""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
